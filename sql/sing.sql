CREATE TABLE graphs (graph_id text PRIMARY KEY, species text, graph graph);
INSERT INTO graphs VALUES
    ('triangle', 'mouse', '(a:C)--(b:C)--(c:O)--(a)'),
    ('chain', 'mouse', '(a:C)--(b:C)-[:double]-(c:O)'),
    ('apart', 'fly', '(a:C)--(b:C), (c:C)--(d:O)'),
    ('arrows', 'fly', '(a:C)-->(b:C)<--(c:S)');
SELECT sing_build_index();

-- Mappings and counts
SELECT * FROM sing_match('(x:C)--(y:C)--(z:O)'::graph, NULL) ORDER BY graph_id, mapping::text;
SELECT * FROM sing_count('(x:C)--(y:C)--(z:O)'::graph, induced => true);
SELECT * FROM sing_count('(x:C)--(y:C)'::graph, unique_subgraphs => true);
SELECT * FROM sing_count('(x)-[:double]-(y:O)'::graph);

-- Direction and groups
SELECT * FROM sing_count('(x:C)-->(y:S)'::graph);
SELECT * FROM sing_count('(x:C)-->(y:S)'::graph, directed => false);
CREATE TABLE kin (label, group_id) AS VALUES ('O', 'chalcogen'), ('S', 'chalcogen');
SELECT * FROM sing_count('(x:C)--(y:C)--(z:O)'::graph, groups => 'kin');

-- The filter, and the operators
SELECT * FROM sing_filter('(x:C)--(y:C)--(z:O)'::graph);
SET enable_seqscan = off;
EXPLAIN (COSTS OFF) SELECT graph_id FROM graphs WHERE '(x:C)--(y:O)' <@ graph AND species = 'mouse';
SELECT graph_id FROM graphs WHERE '(x:C)--(y:O)' <@ graph AND species = 'mouse';
RESET enable_seqscan;

DROP TABLE graphs, kin;
