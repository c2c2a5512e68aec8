
-- Matches with their edges

CREATE FUNCTION pattern_matches(
    query graphquery, target graph, max_matches bigint = NULL, groups regclass = NULL, directed bool = true)
RETURNS TABLE (mapping jsonb, edges jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 200 SUPPORT graphmatch_groups_support;
COMMENT ON FUNCTION pattern_matches(graphquery, graph, bigint, regclass, bool) IS
    'each match of the pattern in one graph, with the partners of its named edges';
