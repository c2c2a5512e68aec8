
-- Hash partitioning

CREATE FUNCTION graph_hash_extended(graph, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_hash_extended(graph, bigint) IS 'hashes a graph with a seed';

ALTER OPERATOR FAMILY graph_ops USING hash ADD FUNCTION 2 graph_hash_extended(graph, bigint);

-- Functions of one pair of graphs in parallel plans

CREATE FUNCTION graphmatch_groups_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graphmatch_groups_support(internal) IS
    'keeps a call out of parallel plans if a worker could not read its groups';

ALTER FUNCTION tale_align(graph, graph, float8, float8, regclass, bool, text, bool, int)
    PARALLEL SAFE SUPPORT graphmatch_groups_support;
ALTER FUNCTION saga_align(
    graph, graph, float8, regclass, bool, int, int, float8, float8, float8, float8, float8, jsonb,
    int, int, int, bigint)
    PARALLEL SAFE SUPPORT graphmatch_groups_support;
ALTER FUNCTION saga_distance(graph, graph, jsonb, regclass, bool, float8, float8, float8, float8, jsonb)
    PARALLEL SAFE SUPPORT graphmatch_groups_support;
