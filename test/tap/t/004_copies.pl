# Dump and restore, binary COPY, logical replication and pg_upgrade.
# GRAPHMATCH_UPGRADE_FROM makes the source a server of that older major version.
use strict;
use warnings;
use GraphmatchTest;
use PostgreSQL::Test::Utils;
use Test::More;

my $older = $ENV{GRAPHMATCH_UPGRADE_FROM};
my $source = do {
	local $ENV{TEMP_CONFIG} = $older ? 'older.conf' : $ENV{TEMP_CONFIG};
	new_server('source', allows_streaming => 'logical', $older ? (install_path => "/usr/lib/postgresql/$older") : ());
};
like(query($source, 'SHOW server_version_num'), qr/^$older/, "the source is PostgreSQL $older") if $older;
add_collection($source, 300);
query($source, q{
	INSERT INTO graphs VALUES (-1, ''), (-2, NULL), (-3, random_graph(1, 20000)),
		(-4, E'(`a\t\n\\\\b`:`<é>``,`)-[:``]->(`\\\\.`)');
	CREATE TABLE bitmaps AS
		SELECT n, nhbitmap_agg(draw(i, n, 1000)::bit(10)::varbit) AS bitmap
		FROM unnest('{1, 63, 64, 200}'::int[]) n, generate_series(1, n) i GROUP BY n;
});
my $content = q{
	SELECT md5(string_agg(graph::text, ' ' ORDER BY graph_id)), sum(graph_hash(graph)), agreed('graphs'), sound('graphs'),
		(SELECT md5(string_agg(bitmap::text, ' ' ORDER BY n)) FROM bitmaps)
	FROM graphs
};
my $expected = query($source, $content);

my $copy = PostgreSQL::Test::Cluster->new('copy');
$copy->init(extra => [ '--encoding=UTF8', '--no-locale' ]);
$copy->start;
my $folder = $source->basedir;
command_ok([ 'pg_dump', '-Fc', '-f', "$folder/dump", $source->connstr('postgres') ], 'pg_dump');
command_ok([ 'pg_restore', '--exit-on-error', '-d', $copy->connstr('postgres'), "$folder/dump" ], 'pg_restore');
is(query($copy, $content), $expected, 'a restored dump is the same');

for my $table (qw(graphs bitmaps))
{
	query($source, "COPY $table TO '$folder/$table' (FORMAT binary)");
	query($copy, "TRUNCATE $table; COPY $table FROM '$folder/$table' (FORMAT binary)");
}
is(query($copy, $content), $expected, 'a binary copy is the same');

query($source, 'CREATE PUBLICATION everything FOR TABLE graphs, bitmaps');
for my $binary (qw(false true))
{
	my $connection = $source->connstr('postgres') =~ s/'/''/gr;
	query($copy, qq{
		TRUNCATE graphs, bitmaps;
		CREATE SUBSCRIPTION follower CONNECTION '$connection' PUBLICATION everything WITH (binary = $binary);
	});
	$copy->wait_for_subscription_sync($source, 'follower');
	query($source, q{
		UPDATE graphs SET graph = random_graph(graph_id * txid_current()) WHERE graph_id > 0;
		DELETE FROM graphs WHERE graph_id = (SELECT max(graph_id) FROM graphs);
		INSERT INTO bitmaps VALUES (1000 + txid_current(), '{101,011}');
	});
	$source->wait_for_catchup('follower');
	is(query($copy, $content), query($source, $content), "a subscriber with binary = $binary is the same");
	query($copy, 'DROP SUBSCRIPTION follower');
}

$expected = query($source, $content);
# pg_upgrade wants both clusters alike in this, and PostgreSQL 18 changed the default.
my $checksums = query($source, 'SHOW data_checksums') eq 'on';
$source->stop;
my $upgraded = PostgreSQL::Test::Cluster->new('upgraded');
$upgraded->init(extra => [ '--encoding=UTF8', '--no-locale' ], no_data_checksums => !$checksums);
my ($old_programs, $new_programs) = map { scalar $_->config_data('--bindir') } $source, $upgraded;
chdir $folder;
command_ok(
	[
		'pg_upgrade', '--no-sync', '-b', $old_programs, '-B', $new_programs, '-d', $source->data_dir,
		'-D', $upgraded->data_dir, '-s', $upgraded->host, '-p', $source->port, '-P', $upgraded->port
	],
	'pg_upgrade');
chdir '/';
$upgraded->start;
is(query($upgraded, $content), $expected, 'an upgraded cluster is the same');
is(query($upgraded, "UPDATE graphs SET graph = random_graph(graph_id); VACUUM graphs; SELECT sound('graphs')"),
	't', 'and takes writes');

done_testing();
