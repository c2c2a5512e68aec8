\pset format unaligned
\pset tuples_only on
SET client_min_messages = warning;

CREATE TABLE rings (graph_id text PRIMARY KEY, graph graph);
INSERT INTO rings VALUES
    ('whole', '(1:A)--(2:B)--(3:C)--(1), (3)--(4:D)'),
    ('open', '(1:A)--(2:B)--(3:C)--(4:D)'),
    ('bare', '(1:A)--(2:B)--(3:C)--(1)'),
    ('apart', '(1:A)--(2:B), (3:C)--(4:D)'),
    ('other', '(1:A)--(2:B)--(3:C)--(1), (3)--(4:E)');
\set query '''(a:A)--(b:B)--(c:C)--(a), (c)--(d:D)''::graph'

SELECT * FROM sigma_match(:query, 2, 'rings');
SELECT sigma_build_index('rings') = sing_build_index('rings');
SELECT * FROM sigma_match(:query, 2, 'rings');
SELECT graph_id, deletions FROM sigma_match(:query, 2, 'rings', keep_isolated => true);
SELECT graph_id, deletions FROM sigma_match('whole', collection => 'rings');

SELECT method, string_agg(graph_id || ':' || min_deletions, ' ')
FROM unnest('{multiset,mom,grafil,edge}'::text[]) method, sigma_filter(:query, 1, 'rings', method => method)
GROUP BY 1 ORDER BY 1;

-- Groups, and nodes without labels
CREATE TABLE ring_groups (label text, group_id text);
INSERT INTO ring_groups VALUES ('D', 'tail'), ('E', 'tail');
SELECT graph_id FROM sigma_match(:query, 0, 'rings', 'ring_groups');
SELECT graph_id, deletions FROM sigma_match('(a:A)--(b:B)--(c:C)--(a), (c)--(d)'::graph, 1, 'rings');

-- Direction, edge labels and loops. A missing edge is written the way the query has it.
TRUNCATE rings;
INSERT INTO rings VALUES ('g', '(1:A)-[:x]->(2:B)-[:y]->(3:C)');
SELECT * FROM sigma_match('(a:A)-[:x]->(b:B)<--(c:C)'::graph, 1, 'rings');
SELECT * FROM sigma_match('(a:A)-[:x]->(b:B)<--(c:C)'::graph, 1, 'rings', directed => false);
SELECT * FROM sigma_match('(a:A)-[:x]->(b:B)<-[:x]-(c:C)'::graph, 1, 'rings', directed => false);
SELECT * FROM sigma_match('(`"`:A)--(`"`)-[:x]-(b:B), (`"`)-[:y]-(b)'::graph, 2, 'rings');

-- Bad arguments
SELECT count(*) FROM sigma_match(NULL::graph, 1, 'rings');
SELECT * FROM sigma_match(:query, -1, 'rings');
SELECT * FROM sigma_filter(:query, -1, 'rings');
SELECT * FROM sigma_match(:query, NULL, 'rings');
SELECT * FROM sigma_match(:query, 4, 'rings');
SELECT * FROM sigma_filter('(a)--(b)'::graph, 1, 'rings');
SELECT * FROM sigma_filter(:query, 1, 'rings', method => 'best');
SELECT * FROM sigma_match(''::graph, 0, 'rings');

DROP TABLE rings, ring_groups;
