# Damaged pages and values give errors, and never crash the server.
use strict;
use warnings;
use GraphmatchTest;
use PostgreSQL::Test::Utils;
use Test::More;

my $page_size = 8192;
srand(1);

# PostgreSQL's own checksums, which are on by default from 18, would find the damage first.
my $node = new_server('damage', no_data_checksums => 1);
$node->append_conf('postgresql.conf', "autovacuum = off\nrestart_after_crash = off");
$node->restart;
add_collection($node, 1000);
query($node, q{
	INSERT INTO graphs SELECT i, random_graph(i) FROM generate_series(2001, 2050) i;
	CREATE TABLE single AS SELECT 1 AS graph_id, '(a:needle)--(b:B)--(c:C)'::graph AS graph;
});
my @indexes = split /\n/, query($node, "SELECT indexes_of('graphs')");
my %file = map { $_ => $node->data_dir . '/' . query($node, "SELECT pg_relation_filepath('$_')") } @indexes, 'single';
$node->stop;
my %intact = map { $_ => slurp_file($file{$_}) } keys %file;

sub store
{
	my ($relation, $bytes) = @_;
	open my $out, '>:raw', $file{$relation} or die $!;
	print $out $bytes;
	close $out;
}

sub sqlstate_of
{
	my ($sql) = @_;
	my (undef, undef, $errors) = $node->psql('postgres', "\\set VERBOSITY sqlstate\n$sql");
	return $errors =~ /ERROR:  (\w{5})/ ? $1 : $errors;
}

# Each takes a file's bytes and a page's offset. Bytes 24 to 55 are in use on every page.
my %damages = (
	'a flipped bit' => sub { substr($_[0], $_[1] + 24 + int(rand(32)), 1) ^= chr(1 << int(rand(8))) },
	'a zeroed page' => sub { substr($_[0], $_[1], $page_size) = "\0" x $page_size },
	'noise' => sub { substr($_[0], $_[1] + 24, 8000) = pack 'C*', map { rand(256) } 1 .. 8000 },
	'a misplaced page' => sub { substr($_[0], $_[1], $page_size) = substr($_[0], $_[1] ? 0 : $page_size, $page_size) });

for my $damage (sort keys %damages)
{
	for my $where ('the meta page', 'any page')
	{
		for my $index (@indexes)
		{
			my $bytes = $intact{$index};
			my $page = $where eq 'any page' ? 1 + int(rand(length($bytes) / $page_size - 1)) : 0;
			$damages{$damage}->($bytes, $page * $page_size);
			store($index, $bytes);
		}
		$node->start;
		is(sqlstate_of("SELECT graphmatch_index_check('$_')"), 'XX002', "the check finds $damage in $where of $_")
		  for @indexes;
		like(sqlstate_of("SELECT agreed('graphs')"), qr/^(XX002)?$/, 'a search fails, or else is right');
		$node->stop;
	}
}

store('single', $intact{single} =~ s/needle/noodle/r);
$node->start;
is(sqlstate_of($_), 'XX001', "a damaged value is an error: $_")
  for 'SELECT graph::text FROM single', "SELECT tale_build_index('single')",
  "SELECT * FROM sing_match('(a:B)'::graph, collection => 'single')";
is(query($node, "REINDEX TABLE graphs; SELECT sound('graphs')"), 't', 'REINDEX mends the indexes');

# An index that is sound in itself, but older than its table.
my $index = $indexes[0];
$file{$index} = $node->data_dir . '/' . query($node, "SELECT pg_relation_filepath('$index')");
query($node, 'CHECKPOINT');
my $outdated = slurp_file($file{$index});
query($node, 'INSERT INTO graphs VALUES (0, random_graph(0))');
$node->stop;
store($index, $outdated);
$node->start;
is(sqlstate_of("SELECT graphmatch_index_check('$index')"), 'XX002', 'the check finds a missing row');

done_testing();
