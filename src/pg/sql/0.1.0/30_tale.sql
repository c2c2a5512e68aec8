-- TALE: the graphs most like a large, noisy query

CREATE FUNCTION tale_match(
    query graph, rho float8 = 0.25, p_imp float8 = 0.15, top_k int = 20,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    importance text = 'degree', refine bool = true, max_candidates int = 200, per_graph int = 1)
RETURNS TABLE (rank int, graph_id text, score float8, matched_nodes int, matched_edges int, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000 ROWS 20;
COMMENT ON FUNCTION tale_match(graph, float8, float8, int, regclass, regclass, bool, text, bool, int, int) IS
    'the graphs of a collection that are most like the query';

CREATE FUNCTION tale_match(
    query text, rho float8 = 0.25, p_imp float8 = 0.15, top_k int = 20,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    importance text = 'degree', refine bool = true, max_candidates int = 200, per_graph int = 1)
RETURNS TABLE (rank int, graph_id text, score float8, matched_nodes int, matched_edges int, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000 ROWS 20;
COMMENT ON FUNCTION tale_match(text, float8, float8, int, regclass, regclass, bool, text, bool, int, int) IS
    'the other graphs of a collection that are most like the one with this key';

CREATE FUNCTION tale_align(
    query graph, target graph, rho float8 = 0.25, p_imp float8 = 0.15,
    groups regclass = NULL, directed bool = true,
    importance text = 'degree', refine bool = true, per_graph int = 1)
RETURNS TABLE (score float8, matched_nodes int, matched_edges int, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000 ROWS 1;
COMMENT ON FUNCTION tale_align(graph, graph, float8, float8, regclass, bool, text, bool, int) IS
    'matches a query approximately against one graph';

CREATE FUNCTION graph_neighborhoods(graph graph, s_bit int = 64)
RETURNS TABLE (id text, label text, degree int, nb_connection int, nb_array varbit)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_neighborhoods(graph, int) IS 'what the NH-Index records of each node of a graph';

CREATE FUNCTION graph_nh_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graph_nh_support(internal) IS 'the support function of graph_nh_ops';

CREATE OPERATOR CLASS graph_nh_ops DEFAULT FOR TYPE graph USING graphmatch AS
    FUNCTION 1 graph_nh_support(internal);

CREATE FUNCTION tale_build_index(collection regclass = NULL, s_bit int = 64) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION tale_build_index(regclass, int) IS
    'makes sure that a collection has an NH-Index, and returns it';

CREATE FUNCTION tale_index_entries(index regclass)
RETURNS TABLE (label text, degree int, nb_connection int, nodes int, bitmap nhbitmap)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION tale_index_entries(regclass) IS 'lists the entries of an NH-Index';

