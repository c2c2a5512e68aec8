# Kills a backend or the whole server during a build, an insert, a merge and a VACUUM.
use strict;
use warnings;
use GraphmatchTest;
use List::Util 'max';
use Test::More;
use Time::HiRes 'usleep';

my $rounds = $ENV{GRAPHMATCH_CRASHES} // 8;
srand(1);

my $node = new_server('crashes');
$node->append_conf('postgresql.conf', "maintenance_work_mem = 1MB\nautovacuum = off");
$node->restart;
add_collection($node, 1000);
query($node, q{
	CREATE TABLE stock AS SELECT i, random_graph(i) AS graph FROM generate_series(0, 99) i;
	CREATE UNLOGGED TABLE fleeting AS SELECT * FROM graphs LIMIT 100;
	CALL build_indexes('fleeting');
});

# Each statement commits 100 rows and prints their batch.
sub inserts
{
	my ($first, $between) = @_;
	return join '', map {
		"INSERT INTO graphs SELECT $_ * 100 + i, graph, $_ FROM stock; SELECT $_;\n$between"
	} $first .. $first + 5000;
}

my $holds_lock = "SELECT FROM pg_locks WHERE locktype = 'object' AND classid = 'pg_class'::regclass AND objsubid =";
my @moments = (
	[ 'a build', 'REINDEX TABLE graphs;', 'SELECT FROM pg_stat_progress_create_index WHERE tuples_done > 0' ],
	[ 'an insert', '', "$holds_lock 1" ],
	[ 'a merge', '', "$holds_lock 2" ],
	[
		'a VACUUM', 'UPDATE graphs SET graph = random_graph(graph_id * txid_current()) WHERE graph_id < 600; VACUUM graphs;',
		"SELECT FROM pg_stat_progress_vacuum WHERE EXISTS ($holds_lock 2)"
	]);

for my $round (0 .. $rounds - 1)
{
	my ($moment, $between, $sign) = @{ $moments[ $round % 4 ] };
	my $whole_server = int($round / 4) % 2;
	my $first = 10000 * ($round + 1);
	my $work = start_sql($node, inserts($first, "$between\n"), \my $output);
	$work->pump until ($output // '') =~ /^\d+\n/;
	usleep(rand(50_000));

	# The watcher is connected and the victim known beforehand, so that the kill follows the sign closely.
	my $victim = query($node, "SELECT pid FROM pg_stat_activity WHERE application_name = 'background'");
	my $watcher = $node->background_psql('postgres');
	$watcher->query_until(qr/seen/,
		"DO \$\$ BEGIN WHILE NOT EXISTS ($sign) LOOP PERFORM pg_stat_clear_snapshot(); END LOOP; END \$\$;\n\\echo seen\n");
	kill 'STOP', $victim;
	$watcher->quit;
	my $log_start = -s $node->logfile;
	if ($whole_server)
	{
		# An immediate stop writes nothing: it has every process exit at once.
		kill 'QUIT', $victim;
		kill 'CONT', $victim;
		$node->stop('immediate');
		$node->start;
	}
	else
	{
		kill 'KILL', $victim;
		$node->wait_for_log(qr/ready to accept connections/, $log_start);
	}
	$work->finish;

	my $name = ($whole_server ? 'server' : 'backend') . " killed during $moment";
	my $last = max($output =~ /^(\d+)$/mg);
	is(query($node, "SELECT count(*) FROM graphs WHERE note BETWEEN $first AND $last"),
		100 * ($last - $first + 1), "$name: no committed row is lost");
	is(query($node, "SELECT sound('graphs')"), 't', "$name: the indexes are sound");
	query($node, 'DELETE FROM graphs WHERE note IS NOT NULL');
}

is(query($node, "VACUUM graphs; SELECT sound('graphs')"), 't', 'VACUUM tidies up after all that');
is(query($node, "INSERT INTO fleeting SELECT * FROM graphs LIMIT 300; SELECT sound('fleeting'), count(*) FROM fleeting"),
	't|300', 'an unlogged table starts again with working indexes');

done_testing();
