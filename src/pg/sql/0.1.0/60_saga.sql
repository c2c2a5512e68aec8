-- SAGA: the parts that a small query shares with other graphs, and how significant that is

CREATE FUNCTION saga_match(
    query graph, p_gap float8 = 1, top_k int = 20,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    k int = 3, d_max int = 3, max_pair_dist float8 = 3, w_e float8 = 1, w_n float8 = 1, w_g float8 = 1,
    gap_cost float8 = 3, gap_costs jsonb = NULL, min_nodes int = NULL, random_graphs int = 0, seed int = 0,
    max_steps bigint = 5000000)
RETURNS TABLE (
    rank int, graph_id text, distance float8, struct_dist float8, node_mismatches float8, node_gaps float8,
    matched_nodes int, optimal bool, p_value float8, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000 ROWS 20;
COMMENT ON FUNCTION saga_match(
    graph, float8, int, regclass, regclass, bool, int, int, float8, float8, float8, float8, float8, jsonb,
    int, int, int, bigint) IS 'the graphs of a collection that match the query most closely, with gaps';

CREATE FUNCTION saga_match(
    query text, p_gap float8 = 1, top_k int = 20,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    k int = 3, d_max int = 3, max_pair_dist float8 = 3, w_e float8 = 1, w_n float8 = 1, w_g float8 = 1,
    gap_cost float8 = 3, gap_costs jsonb = NULL, min_nodes int = NULL, random_graphs int = 0, seed int = 0,
    max_steps bigint = 5000000)
RETURNS TABLE (
    rank int, graph_id text, distance float8, struct_dist float8, node_mismatches float8, node_gaps float8,
    matched_nodes int, optimal bool, p_value float8, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000 ROWS 20;
COMMENT ON FUNCTION saga_match(
    text, float8, int, regclass, regclass, bool, int, int, float8, float8, float8, float8, float8, jsonb,
    int, int, int, bigint) IS 'the other graphs of a collection that match the one with this key most closely';

CREATE FUNCTION saga_align(
    query graph, target graph, p_gap float8 = 1, groups regclass = NULL, directed bool = true,
    k int = 3, d_max int = 3, max_pair_dist float8 = 3, w_e float8 = 1, w_n float8 = 1, w_g float8 = 1,
    gap_cost float8 = 3, gap_costs jsonb = NULL, min_nodes int = NULL, random_graphs int = 0, seed int = 0,
    max_steps bigint = 5000000)
RETURNS TABLE (
    distance float8, struct_dist float8, node_mismatches float8, node_gaps float8,
    matched_nodes int, optimal bool, p_value float8, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 10000 ROWS 1;
COMMENT ON FUNCTION saga_align(
    graph, graph, float8, regclass, bool, int, int, float8, float8, float8, float8, float8, jsonb, int,
    int, int, bigint) IS 'the closest match of a query in one graph, with gaps';

CREATE FUNCTION saga_distance(
    query graph, target graph, mapping jsonb, groups regclass = NULL, directed bool = true,
    w_e float8 = 1, w_n float8 = 1, w_g float8 = 1, gap_cost float8 = 3, gap_costs jsonb = NULL)
RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 1000;
COMMENT ON FUNCTION saga_distance(
    graph, graph, jsonb, regclass, bool, float8, float8, float8, float8, jsonb) IS
    'the subgraph distance of any mapping from a query to a graph';

CREATE FUNCTION graph_fragment_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graph_fragment_support(internal) IS 'the support function of graph_fragment_ops';

CREATE OPERATOR CLASS graph_fragment_ops FOR TYPE graph USING graphmatch AS
    FUNCTION 1 graph_fragment_support(internal);

CREATE FUNCTION saga_build_index(collection regclass = NULL, d_max int = 3) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION saga_build_index(regclass, int) IS
    'makes sure that a collection has a fragment index, and returns it';
