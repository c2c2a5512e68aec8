# A collection spread over three servers with PL/Proxy, and one behind postgres_fdw.
use strict;
use warnings;
use GraphmatchTest;
use PostgreSQL::Test::Utils;
use Test::More;

my @shards = map { new_server("shard$_") } 0 .. 2;
my $hub = new_server('hub');
for my $node ($hub, @shards)
{
	add_collection($node, 600);
	query($node, "CREATE TABLE kin AS SELECT unnest('{A,B}'::text[]) AS label, 'g' AS group_id");
}
query($shards[$_], "DELETE FROM graphs WHERE graph_id % 3 <> $_; VACUUM ANALYZE graphs") for 0 .. 2;

my $partitions = join ', ', map { sprintf "p$_ 'host=%s port=%d dbname=postgres'", $shards[$_]->host, $shards[$_]->port } 0 .. 2;
query($hub, slurp_file('shards.sql') . qq{
	CREATE SERVER graph_shards FOREIGN DATA WRAPPER plproxy OPTIONS (modular_mapping '1', $partitions);
	CREATE USER MAPPING FOR PUBLIC SERVER graph_shards;
});

my $small = "'(a:A)--(b:B)--(c:C)'::graph";
my @searches = (
	'tale_match(random_graph(7), max_candidates => NULL)',
	"tale_match($small, top_k => 50, per_graph => 2, groups => 'kin', max_candidates => NULL)",
	'tale_search(random_graph(7), max_candidates => NULL)',
	"tale_search($small, 4, among => '{3, 4, 6, 7, 9, 10}', rank_by => 'similarity', ordered => true)",
	"saga_match(random_graph(7), collection => 'graphs')",
	"saga_match($small, top_k => NULL, gap_costs => '{\"a\": 1}', directed => false)",
	"sing_match($small, NULL)", "sing_count($small, induced => true)", "sigma_match($small, 1, groups => 'kin')");
for my $search (@searches)
{
	my $alone = query($hub, "SELECT m FROM $search m ORDER BY m");
	ok($alone ne '' && $alone eq query($hub, "SELECT m FROM shards.$search m ORDER BY m"), "as on one server: $search");
}

my $remote = $shards[0];
query($remote, 'ALTER SYSTEM SET enable_seqscan = off; SELECT pg_reload_conf()');
query($hub, sprintf q{
	CREATE EXTENSION postgres_fdw;
	CREATE SERVER elsewhere FOREIGN DATA WRAPPER postgres_fdw
		OPTIONS (host '%s', port '%d', dbname 'postgres', extensions 'graphmatch');
	CREATE USER MAPPING FOR PUBLIC SERVER elsewhere;
	CREATE FOREIGN TABLE far (graph_id bigint, graph graph) SERVER elsewhere OPTIONS (table_name 'graphs');
}, $remote->host, $remote->port);
query($remote, 'SELECT pg_stat_reset()');
my $contains = "SELECT graph_id FROM far WHERE graph @> $small ORDER BY 1";
like(query($hub, "EXPLAIN VERBOSE $contains"), qr/Remote SQL: .* WHERE .*@>/, 'postgres_fdw sends @> to the remote server');
is(query($hub, $contains), query($hub, $contains =~ s/far WHERE/graphs WHERE graph_id % 3 = 0 AND/r), 'with the right answer');
ok($remote->poll_query_until('postgres', "SELECT pg_stat_get_numscans('graphs_path_idx'::regclass) > 0"),
	'from the remote index');
is(query($hub, "SELECT agreed('far', by_index => false)"), query($remote, "SELECT agreed('graphs')"),
	'a foreign table is a collection');

$shards[1]->stop('immediate');
for my $search (@searches)
{
	my ($status, $rows, $errors) = $hub->psql('postgres', "SELECT * FROM shards.$search");
	ok($status != 0 && $rows eq '' && $errors =~ /ERROR: .*PL\/Proxy/, "a dead shard is an error: $search");
}

done_testing();
