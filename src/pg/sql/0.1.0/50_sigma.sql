-- SIGMA: the graphs that contain a query but for a few edges

CREATE FUNCTION sigma_match(
    query graph, max_deletions int = 1,
    collection regclass = NULL, groups regclass = NULL, directed bool = true, keep_isolated bool = false)
RETURNS TABLE (graph_id text, deletions int, missing_edges jsonb, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sigma_match(graph, int, regclass, regclass, bool, bool) IS
    'the graphs of a collection that contain the query but for a few edges';

CREATE FUNCTION sigma_match(
    query text, max_deletions int = 1,
    collection regclass = NULL, groups regclass = NULL, directed bool = true, keep_isolated bool = false)
RETURNS TABLE (graph_id text, deletions int, missing_edges jsonb, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sigma_match(text, int, regclass, regclass, bool, bool) IS
    'the other graphs of a collection that contain the one with this key but for a few edges';

CREATE FUNCTION sigma_filter(
    query graph, max_deletions int = 1,
    collection regclass = NULL, groups regclass = NULL, directed bool = true, method text = 'multiset')
RETURNS TABLE (graph_id text, min_deletions int)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sigma_filter(graph, int, regclass, regclass, bool, text) IS
    'the graphs of a collection whose paths allow a match, with a lower bound on the deletions';

CREATE FUNCTION sigma_filter(
    query text, max_deletions int = 1,
    collection regclass = NULL, groups regclass = NULL, directed bool = true, method text = 'multiset')
RETURNS TABLE (graph_id text, min_deletions int)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sigma_filter(text, int, regclass, regclass, bool, text) IS
    'the other graphs of a collection whose paths allow a match of the one with this key';

CREATE FUNCTION sigma_build_index(collection regclass = NULL, path_length int = 4) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION sigma_build_index(regclass, int) IS
    'makes sure that a collection has a path index, and returns it';
