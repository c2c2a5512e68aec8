-- SING: the graphs that contain a query exactly

CREATE FUNCTION sing_match(
    query graph, max_per_graph bigint = 1,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (graph_id text, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sing_match(graph, bigint, regclass, regclass, bool, bool, bool) IS
    'where the query occurs in the graphs of a collection';

CREATE FUNCTION sing_match(
    query text, max_per_graph bigint = 1,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (graph_id text, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sing_match(text, bigint, regclass, regclass, bool, bool, bool) IS
    'where the graph with this key occurs in the other graphs of a collection';

CREATE FUNCTION sing_count(
    query graph, max_per_graph bigint = NULL,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (graph_id text, occurrences bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sing_count(graph, bigint, regclass, regclass, bool, bool, bool) IS
    'how often the query occurs in each graph of a collection';

CREATE FUNCTION sing_count(
    query text, max_per_graph bigint = NULL,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (graph_id text, occurrences bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sing_count(text, bigint, regclass, regclass, bool, bool, bool) IS
    'how often the graph with this key occurs in each other graph of a collection';

CREATE FUNCTION sing_filter(
    query graph,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    method text = 'starts')
RETURNS TABLE (graph_id text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sing_filter(graph, regclass, regclass, bool, text) IS
    'the graphs of a collection whose paths allow that they contain the query';

CREATE FUNCTION sing_filter(
    query text,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    method text = 'starts')
RETURNS TABLE (graph_id text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sing_filter(text, regclass, regclass, bool, text) IS
    'the other graphs of a collection whose paths allow that they contain the one with this key';

CREATE FUNCTION graph_contains(target graph, query graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION graph_contains(graph, graph) IS 'implementation of the @> operator';

CREATE FUNCTION graph_contains_sel(internal, oid, internal, int) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_contains_sel(internal, oid, internal, int) IS 'the restriction selectivity of @>';

CREATE OPERATOR @> (
    LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_contains, COMMUTATOR = <@,
    RESTRICT = graph_contains_sel, JOIN = contjoinsel);
COMMENT ON OPERATOR @> (graph, graph) IS 'contains';

CREATE FUNCTION graph_contained(query graph, target graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION graph_contained(graph, graph) IS 'implementation of the <@ operator';

CREATE FUNCTION graph_contained_sel(internal, oid, internal, int) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_contained_sel(internal, oid, internal, int) IS 'the restriction selectivity of <@';

CREATE OPERATOR <@ (
    LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_contained, COMMUTATOR = @>,
    RESTRICT = graph_contained_sel, JOIN = contjoinsel);
COMMENT ON OPERATOR <@ (graph, graph) IS 'is contained in';

CREATE FUNCTION graph_path_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graph_path_support(internal) IS 'the support function of graph_path_ops';

CREATE OPERATOR CLASS graph_path_ops FOR TYPE graph USING graphmatch AS
    OPERATOR 1 @>,
    FUNCTION 1 graph_path_support(internal);

CREATE FUNCTION sing_build_index(collection regclass = NULL, path_length int = 4) RETURNS regclass
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION sing_build_index(regclass, int) IS
    'makes sure that a collection has a path index, and returns it';
