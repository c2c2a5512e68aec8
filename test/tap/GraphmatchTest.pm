# What the TAP tests share.
package GraphmatchTest;

use strict;
use warnings;
use Exporter 'import';
use IO::Uncompress::Gunzip 'gunzip';
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;

our @EXPORT = qw(new_server add_collection restore_table query start_sql);

# A running server that has the extension and the functions of agreement.sql.
sub new_server
{
	my ($name, %options) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name, %options{ grep { $_ eq 'install_path' } keys %options });
	$node->init(extra => [ '--encoding=UTF8', '--no-locale' ], %options);
	$node->append_conf('postgresql.conf', "log_statement = none\nshared_buffers = 16MB\nrestart_after_crash = on");
	$node->start;
	query($node, "CREATE EXTENSION graphmatch;\n" . slurp_file('agreement.sql'));
	return $node;
}

sub query
{
	my ($node, $sql) = @_;
	return $node->safe_psql('postgres', $sql);
}

# The table graphs, with an index of each operator class.
sub add_collection
{
	my ($node, $rows) = @_;
	query($node, qq{
		CREATE TABLE graphs (graph_id bigint PRIMARY KEY, graph graph, note int);
		INSERT INTO graphs SELECT i, random_graph(i) FROM generate_series(1, $rows) i;
		CALL build_indexes('graphs');
		CREATE INDEX graphs_feature_idx ON graphs USING graphmatch (graph graph_feature_ops);
	});
}

# Makes the table graphs and its indexes from the files in a folder of fixtures. An unlogged table's pages have no
# WAL positions, and frozen rows no transactions, so its files can be moved from one cluster into another.
sub restore_table
{
	my ($node, $database, $folder) = @_;
	$node->safe_psql($database, "CREATE UNLOGGED TABLE graphs (graph_id int, graph graph); CALL build_indexes('graphs')");
	$node->safe_psql($database, 'CREATE INDEX graphs_feature_idx ON graphs USING graphmatch (graph graph_feature_ops)')
	  if -e "$folder/graphs_feature_idx.gz";
	my %file = map { $_ => $node->safe_psql($database, "SELECT pg_relation_filepath('" . s|.*/(\w+)\.gz$|$1|r . "')") }
	  glob "$folder/*.gz";
	$node->stop;
	gunzip($_, $node->data_dir . "/$file{$_}") or die "cannot unpack $_" for keys %file;
	$node->start;
}

# Runs SQL in the background, under the application name "background". Its output gathers in $$output.
sub start_sql
{
	my ($node, $sql, $output) = @_;
	my $connection = $node->connstr('postgres') . ' application_name=background';
	my $script = $node->basedir . '/background.sql';
	unlink $script;
	append_to_file($script, $sql);
	return IPC::Run::start([ 'psql', '-XAtq', '-v', 'ON_ERROR_STOP=1', '-d', $connection, '-f', $script ],
		'<', \undef, '>', $output, '2>', \my $errors);
}

1;
