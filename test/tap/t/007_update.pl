# A database of version 0.1.0 works under this library, before ALTER EXTENSION UPDATE and after it, and then has the
# catalog of a fresh install.
use strict;
use warnings;
use GraphmatchTest;
use IO::Uncompress::Gunzip 'gunzip';
use PostgreSQL::Test::Utils;
use Test::More;

my $node = new_server('update', no_data_checksums => 1);
$node->append_conf('postgresql.conf', 'autovacuum = off');
$node->safe_psql('postgres', 'CREATE DATABASE old; CREATE ROLE reader');
sub in_old { return $node->safe_psql('old', $_[0]); }
sub notices { return ($node->psql('old', $_[0], on_error_die => 1))[2]; }

# The table and its indexes, with dead and pending rows, are the files that 0.1.0 wrote.
in_old("CREATE EXTENSION graphmatch VERSION '0.1.0';\n" . slurp_file('agreement.sql') . q{
	CREATE UNLOGGED TABLE graphs (graph_id int, graph graph);
	CALL build_indexes('graphs');
	CREATE VIEW queries AS SELECT random_graph(i, 4) AS q FROM generate_series(1, 12) i;
	CREATE VIEW exact AS
		SELECT m::text FROM queries, sing_count(q, collection => 'graphs') m UNION ALL
		SELECT (graph_id, deletions)::text FROM queries, sigma_match(q, 1, 'graphs') UNION ALL
		SELECT (graph_id, distance)::text FROM queries, saga_match(q, collection => 'graphs') UNION ALL
		SELECT (graph_id, graph_hash(graph))::text FROM queries JOIN graphs ON graph @> q UNION ALL
		SELECT m::text FROM queries, tale_match(q, refine => false, collection => 'graphs') m;
	CREATE VIEW approximate AS
		SELECT m::text FROM queries, tale_match(q, collection => 'graphs') m UNION ALL
		SELECT m::text FROM queries, tale_align(q, random_graph(1)) m;
	REVOKE ALL ON FUNCTION tale_align FROM PUBLIC;
	GRANT EXECUTE ON FUNCTION tale_align TO reader;
	GRANT SELECT ON graphs, queries, exact, approximate TO reader;
});
my %file = map { $_ => $node->data_dir . '/' . in_old("SELECT pg_relation_filepath('$_')") }
  qw(graphs graphs_nh_idx graphs_path_idx graphs_fragment_idx);
$node->stop;
gunzip("fixtures/0.1.0/$_.gz", $file{$_}) or die "cannot unpack $_" for keys %file;
$node->start;

sub digest { return in_old("SET ROLE reader; SELECT count(*), md5(string_agg(m, ' ' ORDER BY m)) FROM $_[0] rows (m)"); }
my $released_answers = slurp_file('fixtures/0.1.0/answers.txt') =~ s/\n//r;
my $grants = "SELECT proacl FROM pg_proc WHERE proname = 'tale_align'";
my $insert = 'INSERT INTO graphs SELECT i, random_graph(i) FROM generate_series(1000, 1600) i';
my $undo = "DELETE FROM graphs WHERE graph_id >= 1000; VACUUM graphs";

is(digest('exact'), $released_answers, 'the old SQL gives the answers of 0.1.0');
my ($approximate, $granted) = (digest('approximate'), in_old($grants));
like(notices("SELECT count(*) FROM tale_match('1')"), qr/REINDEX INDEX graphs_nh_idx/, 'a notice names REINDEX');
is(in_old("$insert; SELECT sound('graphs'); $undo; SELECT sound('graphs')"), "t\nt", 'the old indexes take changes');

in_old('ALTER EXTENSION graphmatch UPDATE');
is(digest('exact'), $released_answers, 'so does the new SQL');
is(digest('approximate'), $approximate, 'and TALE answers as before the update');
is(in_old($grants), $granted, 'grants stay');
is(in_old("$insert; SELECT sound('graphs'); $undo; SELECT sound('graphs')"), "t\nt", 'the new searches are right too');

my $nearest = "SET enable_seqscan = off; EXPLAIN SELECT graph_id FROM graphs ORDER BY graph <-> '(a:A)' LIMIT 1";
unlike(in_old($nearest), qr/graphs_nh_idx/, 'an old index does not order by distance');
like(notices($nearest), qr/REINDEX INDEX graphs_nh_idx/, 'and says why');
in_old('REINDEX INDEX graphs_nh_idx');
like(in_old($nearest), qr/graphs_nh_idx/, 'after REINDEX it does');
is(notices("$nearest; SELECT count(*) FROM tale_search('1')"), '', 'without a notice');
is(digest('approximate'), $approximate, 'and with the same answers');

# Each member of the extension and of its operator families, with its definition and its comment.
my $catalog = q{
	WITH members AS (
		SELECT classid, objid FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
		WHERE deptype = 'e' AND extname = 'graphmatch'
		UNION SELECT tableoid, oid FROM pg_amop WHERE oid >= 16384
		UNION SELECT tableoid, oid FROM pg_amproc WHERE oid >= 16384)
	SELECT concat_ws(' ', pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::text),
		(SELECT pg_get_functiondef(oid) FROM pg_proc WHERE oid = objid AND prokind = 'f'),
		(SELECT (oprcode, oprcom::regoperator, oprnegate::regoperator, oprrest, oprjoin) FROM pg_operator WHERE oid = objid),
		(SELECT (typinput, typoutput, typreceive, typsend, typstorage, typalign) FROM pg_type WHERE oid = objid),
		(SELECT extversion FROM pg_extension WHERE extname = 'graphmatch'))
	FROM members ORDER BY 1};
my $fresh = query($node, $catalog);
like($fresh, qr/FUNCTION public\.tale_search.*operator 2 \(graph, graph\)/s, 'the catalog is described');
is(in_old($catalog), $fresh, 'it is that of a fresh install');

done_testing();
