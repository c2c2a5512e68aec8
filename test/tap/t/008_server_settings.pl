# Searches heed old_snapshot_threshold, and show to an audit extension.
use strict;
use warnings;
use GraphmatchTest;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = new_server('settings');
my $has_threshold = query($node, "SELECT count(*) FROM pg_settings WHERE name = 'old_snapshot_threshold'");
my $has_audit = query($node, "SELECT count(*) FROM pg_available_extensions WHERE name = 'pgaudit'");
$node->append_conf('postgresql.conf', 'autovacuum = off');
$node->append_conf('postgresql.conf', 'old_snapshot_threshold = 0') if $has_threshold;
$node->append_conf('postgresql.conf', 'shared_preload_libraries = pgaudit') if $has_audit;
$node->restart;

my $pattern = "'(a:A)--(b:B)--(c:C)'::graph";
my @searches = map { "SELECT count(*) FROM ${_}_match($pattern)" } qw(tale sing sigma saga);

SKIP:
{
	skip 'this PostgreSQL has no old_snapshot_threshold', 5 unless $has_threshold;
	add_collection($node, 100);
	query($node, 'DELETE FROM graphs WHERE graph_id = 1; CREATE TABLE canary AS SELECT 1 AS n');
	my $connection = $node->connstr('postgres') =~ s/'/''/gr;
	my @looks = (@searches, "SELECT count(*) FROM graphs WHERE graph @> $pattern");

	# A threshold of 0 makes a snapshot old within seconds, which the canary tells. VACUUM only marks a row.
	my (undef, undef, $errors) = $node->psql('postgres', qq{
		CREATE EXTENSION dblink;
		SELECT dblink_connect('$connection');
		SET enable_seqscan = off;
		\\set ON_ERROR_ROLLBACK on
		BEGIN ISOLATION LEVEL REPEATABLE READ;
		DO \$\$ BEGIN
			FOR attempt IN 1 .. 600 LOOP
				PERFORM pg_sleep(0.1), dblink_exec('UPDATE canary SET n = 2'), dblink_exec('VACUUM graphs') FROM canary;
			END LOOP;
		END \$\$;
	} . join('', map { "\\warn look $_\n$looks[$_];\n" } 0 .. $#looks), on_error_stop => 0);
	like($errors, qr/look $_\n.*snapshot too old/, "too old: $looks[$_]") for 0 .. $#looks;
	query($node, 'DROP TABLE graphs');
}

SKIP:
{
	skip 'pgaudit is not installed', 9 unless $has_audit;
	add_collection($node, 10);
	query($node, 'CREATE EXTENSION pgaudit; CREATE ROLE auditor; GRANT SELECT (graph) ON graphs TO auditor');
	my @reads = ((map { ($_, "SET graphmatch.enable_index = off; $_") } @searches),
		"SELECT count(*) FROM tale_index_entries('graphs_nh_idx')");
	for my $read (@reads)
	{
		my (undef, undef, $log) = $node->psql('postgres',
			"SET pgaudit.role = auditor; SET pgaudit.log_client = on; SET pgaudit.log_level = notice; $read");
		like($log, qr/AUDIT: OBJECT,.*,READ,SELECT,TABLE,public\.graphs,/, "audited: $read");
	}
}

done_testing();
