-- Text
SELECT '(a:C)--(b:O), (b)-[:double]-(c:N), (d:Cl)'::graph;
SELECT '(a)-->(b)<-[:binds]-(c), (c)--(d), (d)-->(d)'::graph;
SELECT '(:C)--(:C), (_1:O)'::graph;
SELECT '(`a b`:`x``y`)-[:`<&>`]-(é:``)'::graph;
SELECT '(a)-[:x]-(b), (b)-[:y]-(a), (b)-[:x]-(a), (a)--(b)'::graph;
SELECT ''::graph = graph_build('{}', '{}', '{}', '{}') AS empty;
SELECT '(a:C)-(b)'::graph;
SELECT '(a:C:D)'::graph;
SELECT '(a:C), (a:c)'::graph;
SELECT '(a),'::graph;
SELECT '(`a)'::graph;

-- Equality is not isomorphism
CREATE TABLE few (graph graph);
INSERT INTO few VALUES ('(a:C)--(b:O)'), ('(b:O)--(a:C), (a)--(b)'), ('(x:C)--(y:O)'), ('(a:C)-->(b:O)');
SET enable_sort = off;
SELECT count(*) FROM (SELECT DISTINCT graph FROM few) hashed;
RESET enable_sort;
SET enable_hashagg = off;
SELECT count(*) FROM (SELECT graph FROM few UNION SELECT '(z)') sorted;
RESET enable_hashagg;
DROP TABLE few;

-- Accessors
SELECT * FROM graph_nodes('(10:A)--(2:B)--(x)');
SELECT * FROM graph_edges('(b)-[:x]-(a)--(a)');
SELECT graph_node_count(g), graph_edge_count(g), graph_is_directed(g)
FROM unnest(ARRAY['(a)--(b)', '(a)--(b)-->(c)', '(a)']::graph[]) g;

-- From arrays
SELECT graph_build('{a,b,c}', '{C,NULL,O}', '{a,b}', '{b,c}', '{NULL,double}', directed => true);
SELECT graph_build('{a,b}', NULL, NULL, NULL);
SELECT graph_build('{a,b}', '{C,O}', '{a}', '{z}');
SELECT graph_build('{a,b}', '{C}', '{}', '{}');
SELECT graph_build('{a,NULL}', NULL, '{}', '{}');
SELECT graph_build('{a,a}', '{C,O}', '{}', '{}');
SELECT graph_build('{{a},{b}}', NULL, '{}', '{}');

-- From tables
CREATE TABLE atoms (molecule int, id int, element text);
CREATE TABLE bonds (molecule int, a int, b int, bond_order numeric);
INSERT INTO atoms VALUES (1, 1, 'C'), (1, 2, 'O'), (2, 1, 'N'), (2, 2, NULL), (3, 1, 'He');
INSERT INTO bonds VALUES (1, 1, 2, 2), (2, 2, 1, NULL);
SELECT * FROM graph_from_sql('SELECT element AS label, id, molecule AS graph_id FROM atoms',
                             'SELECT molecule AS graph_id, a AS source, b AS target, bond_order AS label FROM bonds');
SELECT * FROM graph_from_sql('SELECT id FROM atoms', 'SELECT a AS source, b AS target FROM bonds', true);
SELECT * FROM graph_from_sql('SELECT element FROM atoms', 'SELECT 1');
SELECT * FROM graph_from_sql('SELECT id FROM atoms', 'SELECT 1 AS graph_id, 1 AS source, 2 AS target');
SELECT * FROM graph_from_sql('SELECT 1 AS graph_id, 1 AS id', 'SELECT 1 AS graph_id, 1 AS source, 2 AS target');
SELECT * FROM graph_from_sql('DELETE FROM atoms RETURNING id', 'SELECT 1');
SELECT * FROM graph_from_sql($$SELECT true AS graph_id, 'a'::char(3) AS id, 'C'::char(2) AS label$$,
                             $$SELECT 'true' AS graph_id, 'a' AS source, 'a' AS target$$);
DROP TABLE atoms, bonds;

-- Every function is described
SELECT proname FROM pg_proc JOIN pg_depend ON objid = pg_proc.oid AND deptype = 'e'
JOIN pg_extension ON pg_extension.oid = refobjid AND extname = 'graphmatch'
WHERE obj_description(pg_proc.oid, 'pg_proc') IS NULL;
