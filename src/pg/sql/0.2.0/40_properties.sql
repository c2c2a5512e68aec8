
-- Properties

CREATE FUNCTION graph_node_properties(graph) RETURNS TABLE (id text, label text, properties jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_node_properties(graph) IS 'lists the nodes of a graph with their properties';

CREATE FUNCTION graph_edge_properties(graph)
RETURNS TABLE (source text, target text, label text, properties jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_edge_properties(graph) IS 'lists the edges of a graph with their properties';

CREATE FUNCTION graph_without_properties(graph) RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_without_properties(graph) IS
    'drops the properties of a graph; edges that differed only in them become one';
