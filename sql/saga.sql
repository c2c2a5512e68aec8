CREATE TABLE routes (graph_id text PRIMARY KEY, graph graph);
INSERT INTO routes VALUES
    ('same', '(1:A)--(2:B)--(3:C)--(4:D)'),
    ('longer', '(1:A)--(2:B)--(3:C)--(4:X)--(5:D)'),
    ('shorter', '(1:A)--(2:B)--(3:C)'),
    ('cousin', '(1:A)--(2:Beta)--(3:C)--(4:D)'),
    ('apart', '(1:A)--(2:B), (3:C)--(4:D)');
CREATE TABLE kin AS SELECT unnest('{B,Beta}'::text[]) AS label, 'b' AS group_id, 0.5::float8 AS cost;
SELECT saga_build_index('routes');

\set query '''(a:A)--(b:B)--(c:C)--(d:D)''::graph'
SELECT * FROM saga_match(:query, collection => 'routes', groups => 'kin');
SELECT graph_id, distance FROM saga_match('same', 0, collection => 'routes');
SELECT graph_id, distance FROM saga_match('same', collection => 'routes', k => 2, gap_cost => 1);
SELECT graph_id, p_value FROM saga_match('same', collection => 'routes', random_graphs => 6, seed => 1);

SELECT * FROM saga_align(:query, '(1:B)--(2:C)--(3:D)', gap_costs => '{"a": 0.25}');
SELECT saga_distance(:query, '(1:A)--(2:C)', '{"a": "1", "c": "2"}', w_e => 10);

SELECT * FROM saga_match(:query, collection => 'routes', w_n => -1);
SELECT * FROM saga_match(:query, collection => 'routes', gap_cost => 0);
SELECT * FROM saga_match(:query, collection => 'routes', gap_costs => '{"e": 1}');

DROP TABLE routes, kin;
