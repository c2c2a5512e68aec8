# Kills a backend or the whole server during a build, an insert, a merge, a VACUUM, and inserts that fail.
use strict;
use warnings;
use GraphmatchTest;
use List::Util 'max';
use Test::More;
use Time::HiRes 'usleep';

my $rounds = $ENV{GRAPHMATCH_CRASHES} // 10;
srand(1);

my $node = new_server('crashes');
$node->append_conf('postgresql.conf', "maintenance_work_mem = 1MB\nautovacuum = off\njit = off");
$node->restart;
add_collection($node, 400);
query($node, q{
	CREATE TABLE stock AS SELECT i, random_graph(i) AS graph FROM generate_series(0, 99) i;
	CREATE TABLE large AS SELECT graph_build(array_agg(i::text), array_agg('g' || i), '{}', '{}') AS graph
		FROM generate_series(1, 15000) i;
	CREATE UNLOGGED TABLE fleeting AS SELECT * FROM graphs LIMIT 100;
	CALL build_indexes('fleeting');
});

# Two inserts that leave a large dead row pending: one runs out of memory, and the other out of time. If that one
# is quick enough, it is rolled back instead.
sub failures
{
	my $timeout = 1 + int(rand(8));
	return join "\n", '\set ON_ERROR_STOP 0', (map { "BEGIN; SET LOCAL $_;\nINSERT INTO graphs SELECT 0, graph FROM large;\nROLLBACK;" }
		"graphmatch.work_mem = '64kB'", "statement_timeout = $timeout"),
	  # The timeout may have struck the ROLLBACK itself.
	  'ROLLBACK;', '\set ON_ERROR_STOP 1';
}

# Each statement commits 100 rows and prints their batch. Any error in one ends the script.
sub inserts
{
	my ($first, $between) = @_;
	return failures() . "\n" . join '', map {
		"INSERT INTO graphs SELECT $_ * 100 + i, graph, $_ FROM stock; SELECT $_;\n$between\n"
	} $first .. $first + 2000;
}

my $holds_lock = "SELECT FROM pg_locks WHERE locktype = 'object' AND classid = 'pg_class'::regclass AND objsubid =";
my @moments = (
	[ 'a build', 'REINDEX TABLE graphs;', 'SELECT FROM pg_stat_progress_create_index WHERE tuples_done > 0' ],
	[ 'an insert', '', "$holds_lock 1" ],
	[ 'a merge', '', "$holds_lock 2" ],
	[
		'a VACUUM',
		'UPDATE graphs SET graph = random_graph(graph_id * txid_current()) WHERE graph_id < 120; VACUUM graphs;',
		"SELECT FROM pg_stat_progress_vacuum WHERE EXISTS ($holds_lock 2)"
	],
	[
		'an insert that fails', failures(),
		"SELECT FROM pg_stat_activity WHERE application_name = 'background' AND query LIKE '%FROM large%' "
		  . "AND EXISTS ($holds_lock ANY ('{1, 2}'))"
	]);

# Freezes the worker when the sign shows. The watcher is connected and the victim known beforehand, so that this
# follows the sign closely.
sub freeze_at
{
	my ($sign) = @_;
	my $watcher = $node->background_psql('postgres');
	my $victim = $watcher->query_safe("SELECT pid FROM pg_stat_activity WHERE application_name = 'background'")
	  or die 'the worker has ended';
	$watcher->query_until(qr/seen/,
		"DO \$\$ BEGIN WHILE NOT EXISTS ($sign) LOOP PERFORM pg_stat_clear_snapshot(); END LOOP; END \$\$;\n\\echo seen\n");
	kill 'STOP', $victim;
	$watcher->quit;
	return $victim;
}

for my $round (0 .. $rounds - 1)
{
	my ($moment, $between, $sign) = @{ $moments[ $round % @moments ] };
	my $whole_server = int($round / @moments) % 2;
	my $first = 10000 * ($round + 1);
	my $work = start_sql($node, inserts($first, $between), \my $output);
	$work->pump until ($output // '') =~ /^\d+\n/;
	usleep(rand(30_000));

	my $victim = freeze_at($sign);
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

	my $last = max($output =~ /^(\d+)$/mg);
	# Most rounds start on the dead rows and the drafts that the one before has left.
	my $tidy = $round % 3 == 2 ? 'VACUUM graphs;' : '';
	my ($committed, $sound) = split /\n/, query($node, qq{
		SELECT count(*) FROM graphs WHERE note BETWEEN $first AND $last OR graph_id = 0;
		SELECT bool_and(graphmatch_index_check(i)) AND (SELECT agreed('graphs', $round)) <> '' FROM indexes_of('graphs') i;
		DELETE FROM graphs WHERE note IS NOT NULL;
		$tidy
	});
	my $name = ($whole_server ? 'server' : 'backend') . " killed during $moment";
	is($committed, 100 * ($last - $first + 1), "$name: no committed row is lost, and no failed one is there");
	is($sound, 't', "$name: the indexes are sound");
}

ok($node->log_contains(qr/more memory than graphmatch.work_mem/), 'some inserts failed');
ok($node->log_contains(qr/statement timeout\n.*INSERT/), 'and some were cancelled');
is(query($node, "VACUUM graphs; SELECT sound('graphs'), sum(pending) FROM indexes_of('graphs') i, graphmatch_index_info(i)"),
	't|0', 'VACUUM tidies up after all that');
is(query($node, "INSERT INTO fleeting SELECT * FROM graphs LIMIT 300; SELECT sound('fleeting'), count(*) FROM fleeting"),
	't|300', 'an unlogged table starts again with working indexes');

done_testing();
