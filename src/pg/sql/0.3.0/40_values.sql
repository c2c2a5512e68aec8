
-- Casts

CREATE FUNCTION graph_from_jsonb(jsonb) RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION graph_from_jsonb(jsonb) IS 'implements the cast of node-link JSON to a graph';
CREATE CAST (jsonb AS graph) WITH FUNCTION graph_from_jsonb(jsonb) AS ASSIGNMENT;
COMMENT ON CAST (jsonb AS graph) IS 'reads node-link JSON';

CREATE FUNCTION graph_to_jsonb(graph) RETURNS jsonb
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION graph_to_jsonb(graph) IS 'implements the cast of a graph to node-link JSON';
CREATE CAST (graph AS jsonb) WITH FUNCTION graph_to_jsonb(graph) AS ASSIGNMENT;
COMMENT ON CAST (graph AS jsonb) IS 'writes node-link JSON';

CREATE FUNCTION graph_to_graphquery(graph) RETURNS graphquery
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION graph_to_graphquery(graph) IS 'implements the cast of a graph to a pattern';
CREATE CAST (graph AS graphquery) WITH FUNCTION graph_to_graphquery(graph) AS ASSIGNMENT;
COMMENT ON CAST (graph AS graphquery) IS 'the pattern that asks for the graph''s labels and properties';

-- Graphs made from a graph

CREATE FUNCTION graph_subgraph(graph graph, ids text[], hops int = 0) RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION graph_subgraph(graph, text[], int) IS
    'the nodes with these ids, those within hops edges of them, and all edges among those';

CREATE FUNCTION graph_components(graph graph) RETURNS graph[]
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION graph_components(graph) IS 'the connected components, those with the most nodes first';

CREATE FUNCTION graph_relabel(graph graph, node_keys text[] = '{}', edge_keys text[] = '{}', keep_labels bool = true)
RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION graph_relabel(graph, text[], text[], bool) IS
    'the graph with the named properties folded into its labels';

-- Either query may now be NULL.
ALTER FUNCTION graph_from_sql(text, text, bool) CALLED ON NULL INPUT;
