
-- Whole graphs: distance, and sameness but for ids

CREATE FUNCTION graph_distance(a graph, b graph) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION graph_distance(graph, graph) IS 'how unlike two graphs are, from 0 to 1';

CREATE OPERATOR <-> (LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_distance, COMMUTATOR = <->);
COMMENT ON OPERATOR <-> (graph, graph) IS 'distance';

ALTER OPERATOR FAMILY graph_nh_ops USING graphmatch
    ADD OPERATOR 2 <-> (graph, graph) FOR ORDER BY pg_catalog.float_ops;

CREATE FUNCTION graph_invariant(graph graph) RETURNS uuid
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION graph_invariant(graph) IS 'a hash that is equal for isomorphic graphs';

CREATE FUNCTION graph_isomorphic(a graph, b graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION graph_isomorphic(graph, graph) IS 'whether two graphs are the same but for their ids';
