-- Small pairs reach the best score
SELECT * FROM tale_align('(a:A)--(b:A)--(c:A)--(a)', '(x:A)--(y:A)--(z:A)');
SELECT score, matched_nodes FROM tale_align('(0:B)-[:p]->(1:D), (2), (3:A)', '(1:C)-[:q]->(0:D), (2:B), (3:A)');
SELECT score FROM tale_align('(0:A)-[:p]->(1:B)-[:p]->(0)-[:q]->(2:A)',
    '(0:A), (1:A), (2:B), (3:A), (4:B), (5:A), (6:A), (1)-->(0), (1)-->(1), (1)-->(4), (1)-->(6), (2)-[:p]->(5),
     (3)-[:p]->(6), (4)-[:q]->(1), (4)-[:p]->(2), (4)-[:p]->(5), (5)-[:p]->(2), (6)-[:p]->(1)');
SELECT matched_nodes, matched_edges
FROM tale_align('(a:C)--(:C)--(:C)--(:C)--(:C)--(:C)--(a)', '(:C)--(:C)--(:C)--(:C)--(:C)--(:C)');
SELECT matched_nodes, matched_edges FROM tale_align('(h:H)--(:A), (h)--(:B), (h)--(:C)', '(h:H)--(:A), (h)--(:B)');

CREATE TABLE logs (id int PRIMARY KEY, graph graph);
INSERT INTO logs VALUES
    (1, '(1:A)--(2:B)--(3:C)--(4:D)--(5:E)--(6:F)--(7:G)--(8:H)--(9:I)--(10:J)'),
    (2, '(9:A)--(10:B)--(11:C)--(12:D)--(12A:X)--(13:F)--(14:G)--(15:H)--(16:I)--(17:J)'),
    (3, '(1:J)--(2:I)--(3:H)--(4:G)--(5:F)--(6:E)--(7:D)--(8:C)--(9:B)--(10:A)--(11:X)--(12:Y)--(13:Z)--(14:X)'),
    (4, '(1:A)--(2:C)'), (5, '(1:X)'), (6, NULL);
SELECT tale_build_index('logs');
CREATE FUNCTION shown(float8) RETURNS numeric LANGUAGE SQL RETURN round($1::numeric, 2);

SELECT rank, graph_id, shown(e_value * 2 ^ evidence) AS graphs, shown(evidence) AS evidence, shown(coverage) AS coverage,
       shown(similarity) AS similarity, matched_nodes, matched_edges
FROM tale_search('1', collection => 'logs');
SELECT graph_id, mapping FROM tale_search('1', 1, 'logs', ordered => true);
SELECT graph_id, shown(coverage) FROM tale_search('1', collection => 'logs', rank_by => 'coverage');
SELECT graph_id, shown(similarity) FROM tale_search('1', collection => 'logs', rank_by => 'similarity');
SELECT graph_id, shown(e_value * 2 ^ evidence) AS graphs
FROM tale_search('1', collection => 'logs', among => '{1, 02, 2, 4, 6}');
SELECT count(*) FROM tale_search('1', collection => 'logs', among => '{}');
SELECT graph_id FROM tale_search('1', collection => 'logs', among => '{2, 77}', missing_ok => true);
SELECT count(*) FROM tale_search('6', collection => 'logs');

SELECT ordered, shown(evidence), matched_nodes, mapping -> '5' AS fifth
FROM logs q, logs t, unnest('{NULL, true, false}'::bool[]) ordered, tale_compare(q.graph, t.graph, ordered => ordered)
WHERE q.id = 1 AND t.id = 2;
SELECT count(*) FROM tale_compare('(a:A)', '(a:B)');
SELECT count(*) FROM tale_compare('(a:A)', '', ordered => true);
SELECT count(*) FROM tale_compare(NULL, '(a:B)');

-- Bad input
SELECT * FROM tale_search('1', collection => 'logs', rank_by => 'fame');
SELECT * FROM tale_search('77', collection => 'logs');
SELECT * FROM tale_search('1', collection => 'logs', among => '{2, 77}');
SELECT * FROM tale_search('1', collection => 'logs', among => '{2, two}');
SELECT * FROM tale_search('1', collection => 'logs', among => '{2, NULL}');
SELECT * FROM tale_search('1', 0, 'logs');
SELECT * FROM tale_compare('', '(a:B)');
SELECT * FROM tale_compare((SELECT string_agg('()', ',') FROM generate_series(1, 40000))::graph, '(a)', ordered => true);

DROP TABLE logs;
DROP FUNCTION shown;
