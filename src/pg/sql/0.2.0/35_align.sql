
-- Exact and near matches in one graph

CREATE FUNCTION sing_align(
    query graph, target graph, max_matches bigint = 1, groups regclass = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 200 ROWS 1 SUPPORT graphmatch_groups_support;
COMMENT ON FUNCTION sing_align(graph, graph, bigint, regclass, bool, bool, bool) IS
    'where the query occurs in one graph';

CREATE FUNCTION sigma_align(
    query graph, target graph, max_deletions int = 1, groups regclass = NULL, directed bool = true,
    keep_isolated bool = false)
RETURNS TABLE (deletions int, missing_edges jsonb, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 500 ROWS 1 SUPPORT graphmatch_groups_support;
COMMENT ON FUNCTION sigma_align(graph, graph, int, regclass, bool, bool) IS
    'where the query occurs in one graph but for a few edges';
