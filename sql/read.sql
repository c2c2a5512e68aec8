-- An untyped literal is text.
SELECT * FROM graph_read('a b');
SELECT * FROM graph_read(E'CCO ethanol\nC=O\nCC ethanol', options => '{"bond_labels": true}');
SELECT * FROM graph_read('\x2367 0a32 0a43 0a4f 0a31 0a3020310a'::bytea, 'gfd');
SELECT * FROM graph_read(E'x;y;p\na;b;0,9\nb;c;0,1', 'csv', '{"source": 2, "target": "X", "weight": "p", "min_weight": 0.5}');
SELECT * FROM graph_read('{"nodes": [{"id": 1, "label": "a\tb", "x": NaN}, {"id": "\u0041"}], "links": [{"source": 1, "target": "A"}]}');

-- NULL content gives no rows, and any other NULL stands for the default.
SELECT * FROM graph_read(NULL);
SELECT * FROM graph_read('a b', NULL, '{"directed": null}');

-- Errors
SELECT * FROM graph_read('');
SELECT * FROM graph_read('a b', 'excel');
SELECT * FROM graph_read('a b', 'sif', '{"direction": true}');
SELECT * FROM graph_read('a b', options => '[]');
SELECT * FROM graph_read('a b', options => '{"encoding": "latin1"}');
SELECT * FROM graph_read(E'CCO\nC1CC');
SELECT * FROM graph_read(E'{"nodes":\n[tru]}');
SELECT * FROM graph_read(E'{"nodes":\n["a');
SELECT * FROM graph_read('{"nodes": [{"id": "\u0000"}], "links": []}');
SELECT * FROM graph_read('{"nodes": [{"id": 1, "kind": "x"}], "links": []}', options => '{"label": "type"}');
