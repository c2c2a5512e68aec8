# Dump and restore, binary COPY, logical replication and pg_upgrade.
use strict;
use warnings;
use GraphmatchTest;
use PostgreSQL::Test::Utils;
use Test::More;

my $source = new_server('source', allows_streaming => 'logical');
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
$source->stop;
my $upgraded = PostgreSQL::Test::Cluster->new('upgraded');
$upgraded->init(extra => [ '--encoding=UTF8', '--no-locale' ]);
my $programs = $source->config_data('--bindir');
chdir $folder;
command_ok(
	[
		'pg_upgrade', '--no-sync', '-b', $programs, '-B', $programs, '-d', $source->data_dir,
		'-D', $upgraded->data_dir, '-s', $upgraded->host, '-p', $source->port, '-P', $upgraded->port
	],
	'pg_upgrade');
chdir '/';
$upgraded->start;
is(query($upgraded, $content), $expected, 'an upgraded cluster is the same');
is(query($upgraded, "UPDATE graphs SET graph = random_graph(graph_id); VACUUM graphs; SELECT sound('graphs')"),
	't', 'and takes writes');

done_testing();
