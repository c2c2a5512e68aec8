-- Users keep these values in indexes, so none may ever change.
CREATE TABLE samples (name text, graph graph);
INSERT INTO samples VALUES
    ('empty', ''), ('bare', '(a)'), ('blank', '(a:``)'),
    ('ethanol', '(:C)--(:C)--(:O)'), ('renamed', '(x:O)--(y:C)--(z:C)'), ('amine', '(:C)--(:C)--(:N)'),
    ('aldehyde', '(:C)--(:C)-[:double]-(:O)'), ('arcs', '(:C)-->(:C)-->(:O)'), ('back', '(:C)<--(:C)<--(:O)'),
    ('loops', '(a:C)-[:p]->(a)-[:p]->(b)-[:q]->(a)-[:q]->(b), (b)--(b)'),
    ('hexagon', '(a)--()--()--()--()--()--(a)'), ('triangles', '(a)--()--()--(a), (b)--()--()--(b)'),
    ('tree', '(a:é)--(b:C)--(:C)--(:C)--(:C), (b)--(c:C)--(:C), (c)--(:C)--(:N), (a)--(:C)');
SELECT name, graph <-> '(:C)--(:C)--(:O)' AS distance, graph_invariant(graph) FROM samples;

SELECT a.name, b.name, graph_distance(a.graph, b.graph), graph_isomorphic(a.graph, b.graph)
FROM samples a JOIN samples b ON a.name < b.name
WHERE a.graph <-> b.graph = 0 OR graph_invariant(a.graph) = graph_invariant(b.graph) OR graph_isomorphic(a.graph, b.graph);

-- Properties do not count
SELECT a <-> b, graph_invariant(a) = graph_invariant(b), graph_isomorphic(a, b)
FROM CAST('(a:C {n: 1})-[{n: 1}]-(b:O)-[{n: 2}]-(a)' AS graph) a, CAST('(:C)--(:O)' AS graph) b;

DROP TABLE samples;
