# The values, tables and indexes that each release stored open whole.
# For a new release, GRAPHMATCH_NEW_FIXTURES names a folder to write its fixtures into.
use strict;
use warnings;
use GraphmatchTest;
use IO::Compress::Gzip 'gzip';
use PostgreSQL::Test::Utils;
use Test::More;

# The fixtures' pages have no checksums of PostgreSQL's, which are on by default from 18.
my $node = new_server('formats', no_data_checksums => 1);
$node->append_conf('postgresql.conf', 'autovacuum = off');
$node->restart;
query($node, join '',
	map { "CREATE CAST ($_ AS bytea) WITHOUT FUNCTION; CREATE CAST (bytea AS $_) WITHOUT FUNCTION;" } qw(graph graphquery nhbitmap));

my $digest = "SELECT count(*), md5(string_agg(graph::text, ' ' ORDER BY graph_id)) FROM graphs";

if (my $folder = $ENV{GRAPHMATCH_NEW_FIXTURES})
{
	# With dead and pending rows.
	query($node, q{
		CREATE UNLOGGED TABLE graphs AS SELECT i AS graph_id, random_graph(i) AS graph FROM generate_series(1, 150) i;
		CALL build_indexes('graphs');
		CREATE INDEX graphs_feature_idx ON graphs USING graphmatch (graph graph_feature_ops);
		DELETE FROM graphs WHERE graph_id % 20 = 0;
		VACUUM graphs;
		INSERT INTO graphs SELECT i, random_graph(i) FROM generate_series(151, 160) i;
		VACUUM (FREEZE, INDEX_CLEANUP off) graphs;
	});
	append_to_file("$folder/digest.txt", query($node, $digest) . "\n");
	append_to_file("$folder/values.txt", query($node, q{
		SELECT 'graph', g, g::bytea, graph_send(g) FROM unnest(ARRAY['', '(0:C)--(1:O), (2)', '(300:A)--(7:B)',
			'(4000000000:A)--(7:B)', '(a:X)-[:p]->(b)-[:q]->(a)-->(b), (b)-[:r]->(b), (`c d`:é)',
			'(a:N {charge: -1, ok: true, name: "é", w: 0.5})-[:p {n: 1}]->(b {w: "x"})<-[:p {n: 9000000000}]-(a)--(a)',
			(SELECT string_agg(format('(%s {n: %s, rare: %s})-[{n: %s}]-(%s)', i, i % 7, coalesce(nullif(i = 5, false)::text, 'null'),
				i * 300, i + 1), ', ') FROM generate_series(1, 300) i),
			graph_molecule('C/C=C/[C@H](N)C(=O)[O-]')]::graph[]) g;
		SELECT 'graphquery', q, q::bytea, graphquery_send(q) FROM unnest(ARRAY[
			'(a:C)-[e:p WHERE e.n > 9000]->(b:!N {w: "é"})--(a)'::graphquery,
			graphquery('(a {n: $n})<--(b WHERE degree(b) = 1 OR b.w IS NULL)', '{"n": 1.5}'),
			smarts_query('[$(C=O);R0][NH2+]'), molecule_query('c1ccccc1O'),
			'(a {n: 1})-[e]-(b)-[*1..2]-(c) WHERE e.n / 300 + 1 > c.n * 2 AND NOT (a)--(c)',
			'(a)-->(b) WHERE EXISTS { (a)-[e]->(b) WHERE e.n > a.w }',
			molecule_query('C[C@H](N)C=O', stereo => true), smarts_query('C/C=C/C', false, stereo => true)]) q;
		SELECT 'nhbitmap', b, b::bytea, nhbitmap_send(b) FROM (
			SELECT '{}'::nhbitmap UNION ALL SELECT '{1001,1100,0111}'
			UNION ALL SELECT nhbitmap_agg(i::bit(3)::varbit) FROM generate_series(1, 70) i) bitmaps (b);
	}) . "\n");
	my %file = split /[|\n]/, query($node, "SELECT relname, pg_relation_filepath(oid) FROM pg_class WHERE relname ~ '^graphs'");
	$node->stop;
	gzip($node->data_dir . "/$file{$_}", "$folder/$_.gz", Minimal => 1) for keys %file;
	$node->start;
}

my @releases = glob 'fixtures/*';
ok(@releases > 0, 'there are fixtures');
for my $release (@releases)
{
	for (split /\n/, slurp_file("$release/values.txt"))
	{
		# A pattern's text may hold the separator.
		my ($type, $text, $stored, $sent) = /^(\w+)\|(.*)\|(.*)\|(.*)$/;
		is(query($node, "SELECT '$stored'::bytea::$type"), $text, "$release: the stored $type " . substr($text, 0, 60));
		my $copy = $node->basedir . '/value';
		is(query($node, qq{
			COPY (SELECT '$sent'::bytea) TO '$copy' (FORMAT binary);
			CREATE TEMPORARY TABLE received (value $type);
			COPY received FROM '$copy' (FORMAT binary);
			TABLE received
		}), $text, "$release: and its binary form");
	}

	query($node, 'DROP TABLE IF EXISTS graphs');
	restore_table($node, 'postgres', $release);
	is(query($node, $digest) . "\n", slurp_file("$release/digest.txt"), "$release: the table");
	is(query($node, "SELECT sound('graphs'), count(agreed('graphs', seed)) FROM generate_series(1, 20) seed"),
		't|20', "$release: its indexes");
	is(query($node, "UPDATE graphs SET graph_id = -graph_id, graph = '(a:A)' WHERE graph_id < 80; VACUUM graphs; SELECT sound('graphs')"),
		't', "$release: which take changes");
}

done_testing();
