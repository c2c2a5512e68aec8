# A database of each release works under this library, before ALTER EXTENSION UPDATE and after it, and then has the
# catalog of a fresh install.
#
# A release's folder of fixtures has usage.sql, which makes tables, grants and two views, in a schema named for the
# release. The view `exact` must give what that release gave, of which answers.txt has a digest. Later versions may
# improve on the view `approximate`, but the update itself must not change it.
use strict;
use warnings;
use GraphmatchTest;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = new_server('update', no_data_checksums => 1);
$node->append_conf('postgresql.conf', 'autovacuum = off');
query($node, 'CREATE ROLE reader IN ROLE pg_read_all_data');
sub in_old { return $node->safe_psql('old', $_[0]); }
sub notices { return ($node->psql('old', $_[0], on_error_die => 1))[2]; }

my @releases = map { s|.*/||r } glob 'fixtures/*';
cmp_ok(@releases, '>=', 2, 'there are releases to update from');

# Each member of the extension and of its operator families, with its definition and its comment.
my $catalog = q{
	WITH members AS (
		SELECT classid, objid FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
		WHERE deptype = 'e' AND extname = 'graphmatch'
		UNION SELECT tableoid, oid FROM pg_amop WHERE oid >= 16384
		UNION SELECT tableoid, oid FROM pg_amproc WHERE oid >= 16384)
	SELECT concat_ws(' ', pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::text),
		(SELECT pg_get_functiondef(oid) FROM pg_proc WHERE oid = objid AND prokind = 'f'),
		(SELECT (oprcode, oprcom::regoperator, oprnegate::regoperator, oprrest, oprjoin, oprcanhash, oprcanmerge)
			FROM pg_operator WHERE oid = objid),
		(SELECT (typinput, typoutput, typreceive, typsend, typstorage, typalign) FROM pg_type WHERE oid = objid),
		(SELECT (castfunc::regprocedure, castcontext, castmethod) FROM pg_cast WHERE oid = objid),
		(SELECT extversion FROM pg_extension WHERE extname = 'graphmatch'))
	FROM members ORDER BY 1};
my $fresh = query($node, $catalog);
like($fresh, qr/FUNCTION public\.tale_search.*operator 2 \(graph, graph\)/s, 'the catalog is described');

# The table and its indexes, with dead and pending rows, are the files that the release wrote.
sub install
{
	my ($release) = @_;
	query($node, 'DROP DATABASE IF EXISTS old; CREATE DATABASE old');
	in_old("CREATE EXTENSION graphmatch VERSION '$release';\n" . slurp_file('agreement.sql'));
	in_old('CREATE TABLE stored_values (release text, type text, bytes bytea)');
	for my $each (@releases)
	{
		in_old(join '', map { /^(\w+)\|.*\|(.*)\|.*$/; "INSERT INTO stored_values VALUES ('$each', '$1', '$2');" }
			  split /\n/, slurp_file("fixtures/$each/values.txt"));
	}
	restore_table($node, 'old', "fixtures/$release");
}

sub add_usage
{
	my ($release) = @_;
	my $types = in_old("SELECT DISTINCT type FROM stored_values WHERE release = '$release'");
	my @casts = map { "CAST (bytea AS $_)" } split /\n/, $types;
	in_old(qq{CREATE SCHEMA "$release"; SET search_path = "$release", public;\n}
		  . join('', map { "CREATE $_ WITHOUT FUNCTION;\n" } @casts)
		  . slurp_file("fixtures/$release/usage.sql")
		  . join('', map { "DROP $_;\n" } @casts));
}

sub digest
{
	my ($release, $view) = @_;
	return in_old(qq{
		SET ROLE reader;
		SET enable_seqscan = off;
		SELECT count(*), md5(string_agg(m, ' ' ORDER BY m)) FROM "$release".$view rows (m)}) . "\n";
}

sub check_answers
{
	my ($when, @used) = @_;
	is(digest($_, 'exact'), slurp_file("fixtures/$_/answers.txt"), "$when: the answers of $_") for @used;
	is(in_old(q{
		INSERT INTO graphs SELECT i, random_graph(i) FROM generate_series(1000, 1600) i;
		SELECT sound('graphs');
		DELETE FROM graphs WHERE graph_id >= 1000;
		VACUUM graphs;
		SELECT sound('graphs');
	}), "t\nt", "$when: the indexes take changes, and agree with a scan");
}

my $grants = q{
	SELECT oid::regprocedure, proacl FROM pg_proc
	WHERE pronamespace = 'public'::regnamespace AND proacl IS NOT NULL ORDER BY oid};
my $nearest = "SET enable_seqscan = off; EXPLAIN SELECT graph_id FROM graphs ORDER BY graph <-> '(a:A)' LIMIT 1";

for my $number (0 .. $#releases)
{
	my $release = $releases[$number];
	my @used = @releases[ 0 .. $number ];
	my $approximate = sub { join '', map { digest($_, 'approximate') } @used };
	# The NH-Index of 0.1.0 has no features.
	my $outdated = $release eq '0.1.0';

	install($release);
	add_usage($_) for @used;
	my ($approximated, $granted) = ($approximate->(), in_old($grants));
	like($granted, qr/tale_align.*reader=X/, "$release: there are grants");
	is(scalar(notices("SELECT count(*) FROM tale_match('1')") =~ /REINDEX INDEX graphs_nh_idx/), $outdated,
		"$release: a notice names REINDEX just if that is needed");
	is(in_old('SELECT bool_and(amvalidate(oid)) FROM pg_opclass WHERE oid >= 16384'), 't', "$release: its operator classes are valid");
	check_answers("$release before the update", @used);

	in_old('ALTER EXTENSION graphmatch UPDATE');
	is(in_old($catalog), $fresh, "$release: the update leaves the catalog of a fresh install");
	is(in_old($grants), $granted, "$release: grants stay");
	is($approximate->(), $approximated, "$release: TALE answers as before the update");
	add_usage($_) for @releases[ $number + 1 .. $#releases ];
	check_answers("$release after the update", @releases);

	my $edits = "SET enable_seqscan = off; SELECT count(*) FROM graphs WHERE graph_edit_within(graph, '(a:A)', 9)";
	like(notices($edits), qr/built by graphmatch $release.*REINDEX INDEX graphs_nh_idx/s,
		"$release: a search by edits names REINDEX") if $release lt '0.3.0';
	if ($outdated)
	{
		unlike(in_old($nearest), qr/graphs_nh_idx/, "$release: its index does not order by distance");
		like(notices($nearest), qr/REINDEX INDEX graphs_nh_idx/, "$release: and a notice says why");
		in_old('REINDEX INDEX graphs_nh_idx');
		is($approximate->(), $approximated, "$release: REINDEX changes no answer");
	}
	like(in_old($nearest), qr/graphs_(nh|feature)_idx/, "$release: in the end the index orders by distance");
	is(notices("$nearest; SELECT count(*) FROM tale_search('1')"), '', "$release: without a notice");
}

done_testing();
