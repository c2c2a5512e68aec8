SELECT * FROM tale_match('q');
CREATE TABLE graphs (graph_id text PRIMARY KEY, graph graph);
INSERT INTO graphs VALUES
    ('q', '(a:G)--(b:L)--(c:V)--(a), (c)--(d:K)'),
    ('copy', '(1:G)--(2:L)--(3:V)--(1), (3)--(4:K)--(5:G)'),
    ('open', '(1:G)--(2:L)--(3:V)--(4:K)'),
    ('kin', '(1:G)--(2:I)--(3:V)--(1), (3)--(4:R)'),
    ('other', '(1:W)--(2:W)'),
    ('nothing', NULL);
SELECT tale_build_index('graphs');
SELECT * FROM tale_match('q', 0.25, 0.15);
SELECT * FROM tale_match('q', 0.25, 0.15, refine => false);
SELECT rank, graph_id FROM tale_match((SELECT graph FROM graphs WHERE graph_id = 'q'), top_k => 2);
SELECT count(*) FROM tale_match(NULL::graph);
SELECT count(*) FROM tale_match('nothing');

CREATE TABLE alike (label text, group_id text);
INSERT INTO alike VALUES ('L', 'aliphatic'), ('I', 'aliphatic'), ('K', 'basic'), ('R', 'basic');
SELECT graph_id, score FROM tale_match('q', groups => 'alike');

-- Keys of other types
CREATE TABLE padded (code char(8) PRIMARY KEY, graph graph);
CREATE TABLE numbered (id int PRIMARY KEY, graph graph);
INSERT INTO padded TABLE graphs;
INSERT INTO numbered SELECT row_number() OVER (ORDER BY graph_id), graph FROM graphs;
SELECT graph_id, length(graph_id) FROM tale_match('q', collection => 'padded');
SELECT graph_id FROM tale_match('06', collection => 'numbered');
SELECT graph_id FROM tale_match('q', collection => 'numbered');
DROP TABLE padded, numbered;

-- Direction, edge labels and further matches
SELECT * FROM tale_align('(a:A)-->(b:B)-->(c:C)', '(x:A)-->(y:B)<--(z:C)', 0.5);
SELECT * FROM tale_align('(a:A)-->(b:B)-->(c:C)', '(x:A)-->(y:B)<--(z:C)', directed => false);
SELECT * FROM tale_align('(a:A)-[:x]-(b)--(c:C)', '(x:A)-[:y]-(y:B)-[:z]-(z:C)');
SELECT * FROM tale_align('(a:A)--(b:B)', '(1:A)--(2:B)--(3:A)--(4:B), (5:A)', per_graph => 5);

-- The index
SELECT * FROM graph_neighborhoods('(a:G)--(b:L)--(c:V)--(a), (c)--(d)', 8);
SELECT tale_build_index('graphs', 8);
SELECT * FROM tale_index_entries('graphs_nh_idx') WHERE label = 'G';
SELECT operator_class, options, format_version, segments, graphs, pending FROM graphmatch_index_info('graphs_nh_idx');

-- Bad input
SELECT * FROM tale_match('q', 1.5);
SELECT * FROM tale_match('q', 'NaN');
SELECT * FROM tale_match('q', NULL);
SELECT * FROM tale_match('q', p_imp => 0);
SELECT * FROM tale_match('q', top_k => -1);
SELECT * FROM tale_match('q', per_graph => 0);
SELECT * FROM tale_match('q', importance => 'fame');
SELECT * FROM tale_match('(a:G)--(b:L)');
SELECT * FROM tale_match(''::graph);
SELECT * FROM tale_match('q', collection => 'alike');
SELECT * FROM tale_match('q', collection => 'graphs_pkey');
SELECT * FROM tale_match('q', groups => 'graphs');
CREATE VIEW twice AS SELECT graph_id, graph, graph AS again FROM graphs;
CREATE VIEW keyless AS SELECT graph FROM graphs;
SELECT * FROM tale_match('q', collection => 'twice');
SELECT * FROM tale_match('q', collection => 'keyless');
SELECT tale_build_index('graphs', 0);
CREATE INDEX ON graphs USING graphmatch (graph graph_nh_ops) WITH (path_length = 3);
SELECT * FROM tale_index_entries('graphs_pkey');
SELECT graphmatch_index_check('graphs');

DROP VIEW twice, keyless;
DROP TABLE graphs, alike;
