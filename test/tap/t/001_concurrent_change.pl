# Inserts, updates, deletes, rollbacks, VACUUM and searches at once, on a primary and its standby.
use strict;
use warnings;
use GraphmatchTest;
use PostgreSQL::Test::Utils;
use Test::More;

my $transactions = $ENV{GRAPHMATCH_TRANSACTIONS} // 100;

my $primary = new_server('primary', allows_streaming => 1);
# Little memory makes for many segments, and so for many merges and reused pages.
$primary->append_conf('postgresql.conf',
	"maintenance_work_mem = 1MB\nmax_standby_streaming_delay = -1\nwal_keep_size = 2GB\n"
	  . "wal_consistency_checking = generic");
$primary->restart;
add_collection($primary, 500);
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

# Each client changes keys of its own, so that clients wait for each other in the indexes alone.
my $keys = "\\set first :client_id * 1000 + random(1, 400)\n\\set seed random(1, 1000000000)\n";
my $range = 'graph_id BETWEEN :first AND :first + 99';
my $insert = 'INSERT INTO graphs SELECT i, CASE WHEN i % 20 > 0 THEN random_graph(i + :seed) END '
  . 'FROM generate_series(:first::int, :first::int + 99) i ON CONFLICT (graph_id) DO UPDATE SET graph = excluded.graph;';
my $search = "\\set seed random(1, 1000)\nSELECT agreed('graphs', :seed);";
my %scripts = (
	'insert@4' => "$keys$insert",
	'rollback@1' => "${keys}BEGIN;\n$insert\nSELECT agreed('graphs', :seed);\nROLLBACK;",
	'hot_update@1' => "${keys}UPDATE graphs SET note = :seed WHERE $range;",
	'delete@3' => "${keys}DELETE FROM graphs WHERE $range;",
	'vacuum@1' => 'VACUUM (SKIP_LOCKED) graphs;',
	'search@1' => $search,
	'repeatable_read@1' => "BEGIN ISOLATION LEVEL REPEATABLE READ;\nSELECT agreed('graphs') AS before \\gset\n"
	  . "\\sleep 20 ms\nSELECT 1 / (agreed('graphs') = ':before')::int;\nCOMMIT;");

my $reader_script = $standby->basedir . '/search.sql';
# Replay may hold the lock of a truncation while it waits for a search's snapshot to end. If that search waits for
# the lock, PostgreSQL sees no deadlock, and this standby never cancels a query. So the search gives way.
append_to_file($reader_script, <<'SQL');
\set seed random(1, 1000)
SET lock_timeout = '2s';
DO $$ BEGIN PERFORM agreed('graphs', :seed); EXCEPTION WHEN lock_not_available THEN NULL; END $$;
SQL
my $reader = IPC::Run::start(
	[ 'pgbench', '-n', '-t', $transactions, '--random-seed=2', '-f', $reader_script, $standby->connstr('postgres') ],
	'>', \my $reader_output, '2>', \my $reader_errors);
$primary->pgbench("-n -c 4 -t $transactions --random-seed=1", 0, [qr/failed transactions: 0 /], [qr/random seed/],
	'searches agree with scans under concurrent change', \%scripts);
ok($reader->finish, 'and on the standby meanwhile') or diag $reader_errors;

is(query($primary, "VACUUM graphs; SELECT sound('graphs')"), 't', "the primary's indexes are sound");
$primary->wait_for_catchup($standby);
is(query($standby, "SELECT sound('graphs')"), 't', "the standby's too");
my $digests = "SELECT agreed('graphs', seed) FROM generate_series(1, 5) seed";
is(query($standby, $digests), query($primary, $digests), 'both give the same answers');

# A concurrent build, while rows keep coming.
query($primary, 'DROP INDEX graphs_nh_idx, graphs_path_idx, graphs_fragment_idx, graphs_feature_idx');
my $writer = start_sql($primary,
	join('', map { "INSERT INTO graphs SELECT i, random_graph(i) FROM generate_series(${_}00, ${_}19) i;\n" } 100 .. 250),
	\my $ignored);
query($primary, "CREATE INDEX CONCURRENTLY ON graphs USING graphmatch (graph graph_${_}_ops)") for qw(nh path fragment feature);
query($primary, 'REINDEX TABLE CONCURRENTLY graphs');
ok($writer->finish, 'writes go on during concurrent builds');
is(query($primary, "SELECT sound('graphs')"), 't', 'which miss none of them');

$primary->wait_for_catchup($standby);
$standby->promote;
is(query($standby, "UPDATE graphs SET graph = random_graph(-graph_id); VACUUM graphs; SELECT sound('graphs')"),
	't', 'a promoted standby takes writes');

done_testing();
