
-- Network alignment

CREATE FUNCTION graph_align(
    a graph, b graph, scores regclass = NULL, structure float8 = 0.5, weight text = NULL, seeds jsonb = NULL,
    directed bool = true, effort float8 = 1, seed int = 0)
RETURNS TABLE (
    score float8, conserved_edges int, edge_correctness float8, s3 float8, node_score float8, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000 ROWS 1 SUPPORT graphmatch_groups_support;
COMMENT ON FUNCTION graph_align(graph, graph, regclass, float8, text, jsonb, bool, float8, int) IS
    'pairs the nodes of two networks, so that like nodes are partners and many edges are conserved';
