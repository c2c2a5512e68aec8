\pset format unaligned
\pset tuples_only on

SELECT graph_write('(a:C)-[:double]->(b:`<b>&"`), (c)', format, 'name')
FROM unnest('{graphml,json,dot}'::text[]) format;
SELECT graph_write('(a:C)--(b:O)', 'gfu');

SELECT graph_write('(a:C)-->(b:O)', 'gfu');
SELECT graph_write('(a)', 'svg');
SELECT graph_write(NULL, 'json') IS NULL, match_svg('(a)', '(b)', NULL) IS NULL;

SELECT graph_svg('(a:C)');
SELECT graph_svg('');

SELECT match_svg('', '(x)', '{}');
SELECT match_svg('(a)', '(x)', '{"a": "y"}');
SELECT match_svg('(a)--(b)', '(x)', '{"a": "x", "b": "x"}');
SELECT match_svg('(a)', '(x)', '[]');
SELECT match_svg('(a)', '', '{}') LIKE '%0 of 1 node and 0 of 0 edges matched%';
