
-- TALE: the graphs that are related to a query

CREATE FUNCTION tale_search(
    query graph, top_k int = 20, collection regclass = NULL, groups regclass = NULL, directed bool = true,
    among text[] = NULL, rank_by text = 'evidence', ordered bool = NULL, max_candidates int = 100,
    missing_ok bool = false)
RETURNS TABLE (
    rank int, graph_id text, e_value float8, evidence float8, coverage float8, similarity float8,
    matched_nodes int, matched_edges int, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000 ROWS 20;
COMMENT ON FUNCTION tale_search(graph, int, regclass, regclass, bool, text[], text, bool, int, bool) IS
    'the graphs of a collection that are related to the query beyond chance';

CREATE FUNCTION tale_search(
    query text, top_k int = 20, collection regclass = NULL, groups regclass = NULL, directed bool = true,
    among text[] = NULL, rank_by text = 'evidence', ordered bool = NULL, max_candidates int = 100,
    missing_ok bool = false)
RETURNS TABLE (
    rank int, graph_id text, e_value float8, evidence float8, coverage float8, similarity float8,
    matched_nodes int, matched_edges int, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000 ROWS 20;
COMMENT ON FUNCTION tale_search(text, int, regclass, regclass, bool, text[], text, bool, int, bool) IS
    'the other graphs of a collection that are related to the one with this key';

CREATE FUNCTION tale_compare(
    query graph, target graph, groups regclass = NULL, directed bool = true, ordered bool = NULL,
    rank_by text = 'evidence')
RETURNS TABLE (
    evidence float8, coverage float8, similarity float8, matched_nodes int, matched_edges int, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE SUPPORT graphmatch_groups_support COST 10000 ROWS 1;
COMMENT ON FUNCTION tale_compare(graph, graph, regclass, bool, bool, text) IS
    'weighs the evidence that two graphs are related';
