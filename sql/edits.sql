CREATE TABLE pair AS SELECT '(1:A {w: 1})-[:x]->(2:B)-->(3:C)-->(3)'::graph AS a, '(1:A {w: 1})-[:y]->(2:D), (4:E)-->(2)'::graph AS b;

SELECT distance, lower_bound, optimal, mapping FROM pair, graph_diff(a, b);
SELECT jsonb_array_elements(edits) FROM pair, graph_diff(a, b, '{"relabel_node": 2.5}', seeds => '{"2": "2"}');
SELECT graph_edit_distance(a, b), graph_edit_distance(a, b, directed => false) AS undirected,
       graph_edit_within(a, b, 4) AS within_4, graph_edit_within(a, b, 5) AS within_5
FROM pair;

SELECT * FROM graph_common('(1:A {w: 1})--(2:B)--(3:C)--(1), (4:D)', '(x:A)--(y:B)--(z:C), (w:D)');
SELECT * FROM graph_common('(1:A {w: 1})--(2:B)--(3:C), (4:D)', '(x:A)--(y:B)--(z:E), (w:D)', 'nodes');

CREATE TABLE hits (a, b, score) AS VALUES ('p', 'z', 30), ('q', 'x', 10), ('q', 'y', 5), ('lost', 'x', 1);
SELECT * FROM graph_align('(p)--(q)--(r)--(p)', '(x)--(y)--(z)', 'hits');

-- Errors
SELECT graph_edit_distance(a, b, '{"insert": 1}') FROM pair;
SELECT graph_edit_distance(a, b, '{"insert_node": -1}') FROM pair;
SELECT graph_edit_distance(a, b, '{"insert_node": 1e80, "delete_node": 0.1}') FROM pair;
SELECT nodes FROM pair, graph_common(a, b, 'bonds');
SELECT score FROM pair, graph_align(a, b, weight => 'w');

DROP TABLE pair, hits;
