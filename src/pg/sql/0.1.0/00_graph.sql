\echo Use "CREATE EXTENSION graphmatch" to load this file. \quit

-- The graph type

CREATE TYPE graph;

CREATE FUNCTION graph_in(cstring) RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION graph_out(graph) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION graph_recv(internal) RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION graph_send(graph) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

-- Uncompressed, so that a search can read a value as it lies.
CREATE TYPE graph (
    INPUT = graph_in, OUTPUT = graph_out, RECEIVE = graph_recv, SEND = graph_send,
    ALIGNMENT = int4, STORAGE = external
);

COMMENT ON TYPE graph IS 'a labelled graph, written as paths: (a:C)--(b:O), (b)-[:double]->(c:N)';
COMMENT ON FUNCTION graph_in(cstring) IS 'reads a graph from its text form';
COMMENT ON FUNCTION graph_out(graph) IS 'writes a graph in its text form';
COMMENT ON FUNCTION graph_recv(internal) IS 'reads a graph from its binary form';
COMMENT ON FUNCTION graph_send(graph) IS 'writes a graph in its binary form';

-- Comparison

CREATE FUNCTION graph_eq(graph, graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR = (LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES);
COMMENT ON FUNCTION graph_eq(graph, graph) IS 'implements =: the same ids, labels and edges; not isomorphism';

CREATE FUNCTION graph_ne(graph, graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR <> (LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel);
COMMENT ON FUNCTION graph_ne(graph, graph) IS 'implements <>';

CREATE FUNCTION graph_lt(graph, graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR < (LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel);
COMMENT ON FUNCTION graph_lt(graph, graph) IS 'implements <';

CREATE FUNCTION graph_le(graph, graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR <= (LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel);
COMMENT ON FUNCTION graph_le(graph, graph) IS 'implements <=';

CREATE FUNCTION graph_gt(graph, graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR > (LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel);
COMMENT ON FUNCTION graph_gt(graph, graph) IS 'implements >';

CREATE FUNCTION graph_ge(graph, graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR >= (LEFTARG = graph, RIGHTARG = graph, FUNCTION = graph_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel);
COMMENT ON FUNCTION graph_ge(graph, graph) IS 'implements >=';

CREATE FUNCTION graph_cmp(graph, graph) RETURNS int
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_cmp(graph, graph) IS 'orders graphs, in a way that is fixed but has no meaning';

CREATE FUNCTION graph_hash(graph) RETURNS int
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_hash(graph) IS 'hashes a graph';

CREATE OPERATOR CLASS graph_ops DEFAULT FOR TYPE graph USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 graph_cmp(graph, graph);

CREATE OPERATOR CLASS graph_ops DEFAULT FOR TYPE graph USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 graph_hash(graph);

-- Making graphs and taking them apart

CREATE FUNCTION graph_build(
    node_ids text[], node_labels text[], sources text[], targets text[],
    edge_labels text[] = NULL, directed bool = false)
RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION graph_build(text[], text[], text[], text[], text[], bool) IS
    'makes a graph from arrays of nodes and edges';

CREATE FUNCTION graph_from_sql(nodes_sql text, edges_sql text, directed bool = false)
RETURNS TABLE (graph_id text, graph graph)
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graph_from_sql(text, text, bool) IS
    'makes graphs from queries for nodes ([graph_id,] id [, label]) and edges ([graph_id,] source, target [, label])';

CREATE FUNCTION graph_nodes(graph) RETURNS TABLE (id text, label text)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_nodes(graph) IS 'lists the nodes of a graph';

CREATE FUNCTION graph_edges(graph) RETURNS TABLE (source text, target text, label text)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_edges(graph) IS 'lists the edges of a graph, each once';

CREATE FUNCTION graph_node_count(graph) RETURNS int
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_node_count(graph) IS 'counts the nodes of a graph';

CREATE FUNCTION graph_edge_count(graph) RETURNS int
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_edge_count(graph) IS 'counts the edges of a graph; in a directed one, the arcs';

CREATE FUNCTION graph_is_directed(graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_is_directed(graph) IS 'tells whether a graph has arrows';

