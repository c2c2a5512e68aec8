
-- The graphquery type

CREATE TYPE graphquery;

CREATE FUNCTION graphquery_in(cstring) RETURNS graphquery
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION graphquery_out(graphquery) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION graphquery_recv(internal) RETURNS graphquery
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION graphquery_send(graphquery) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

-- Preferred, so that a literal without a type is a pattern where a function takes a graph or a graphquery.
CREATE TYPE graphquery (
    INPUT = graphquery_in, OUTPUT = graphquery_out, RECEIVE = graphquery_recv, SEND = graphquery_send,
    ALIGNMENT = int4, STORAGE = extended, PREFERRED = true
);

COMMENT ON TYPE graphquery IS 'a pattern with conditions: (a:C|N)-[t WHERE t.amount > 9000]->(b {charge: 1})';
COMMENT ON FUNCTION graphquery_in(cstring) IS 'reads a pattern from its text form';
COMMENT ON FUNCTION graphquery_out(graphquery) IS 'writes a pattern in its text form';
COMMENT ON FUNCTION graphquery_recv(internal) IS 'reads a pattern from its binary form';
COMMENT ON FUNCTION graphquery_send(graphquery) IS 'writes a pattern in its binary form';

CREATE FUNCTION graphquery(pattern text, parameters jsonb = '{}') RETURNS graphquery
    AS 'MODULE_PATHNAME', 'graphquery_bind' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION graphquery(text, jsonb) IS 'reads a pattern, and gives each $name in it a value';

-- Equality. Like a graph, a pattern is compared by its bytes.

CREATE FUNCTION graphquery_eq(graphquery, graphquery) RETURNS bool
    AS 'MODULE_PATHNAME', 'graph_eq' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR = (LEFTARG = graphquery, RIGHTARG = graphquery, FUNCTION = graphquery_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES);
COMMENT ON FUNCTION graphquery_eq(graphquery, graphquery) IS 'implements =: the two print the same';
COMMENT ON OPERATOR = (graphquery, graphquery) IS 'prints the same as';

CREATE FUNCTION graphquery_ne(graphquery, graphquery) RETURNS bool
    AS 'MODULE_PATHNAME', 'graph_ne' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR <> (LEFTARG = graphquery, RIGHTARG = graphquery, FUNCTION = graphquery_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel);
COMMENT ON FUNCTION graphquery_ne(graphquery, graphquery) IS 'implements <>';
COMMENT ON OPERATOR <> (graphquery, graphquery) IS 'does not print the same as';

CREATE FUNCTION graphquery_hash(graphquery) RETURNS int
    AS 'MODULE_PATHNAME', 'graph_hash' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graphquery_hash(graphquery) IS 'hashes a pattern';

CREATE OPERATOR CLASS graphquery_ops DEFAULT FOR TYPE graphquery USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 graphquery_hash(graphquery);

-- graph @@ graphquery

CREATE FUNCTION graph_matches(target graph, query graphquery) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION graph_matches(graph, graphquery) IS 'implementation of the @@ operator';

CREATE FUNCTION graph_matches_sel(internal, oid, internal, int) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_matches_sel(internal, oid, internal, int) IS 'the restriction selectivity of @@';

CREATE OPERATOR @@ (
    LEFTARG = graph, RIGHTARG = graphquery, FUNCTION = graph_matches, COMMUTATOR = @@,
    RESTRICT = graph_matches_sel, JOIN = contjoinsel);
COMMENT ON OPERATOR @@ (graph, graphquery) IS 'has a match of';

CREATE FUNCTION graph_matched(query graphquery, target graph) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION graph_matched(graphquery, graph) IS 'implementation of the @@ operator with the pattern first';

CREATE OPERATOR @@ (
    LEFTARG = graphquery, RIGHTARG = graph, FUNCTION = graph_matched, COMMUTATOR = @@,
    RESTRICT = graph_matches_sel, JOIN = contjoinsel);
COMMENT ON OPERATOR @@ (graphquery, graph) IS 'has a match in';

ALTER OPERATOR FAMILY graph_path_ops USING graphmatch ADD OPERATOR 3 @@ (graph, graphquery);

-- Exact search with a pattern

CREATE FUNCTION sing_match(
    query graphquery, max_per_graph bigint = 1,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (graph_id text, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sing_match(graphquery, bigint, regclass, regclass, bool, bool, bool) IS
    'where the pattern occurs in the graphs of a collection';

CREATE FUNCTION sing_count(
    query graphquery, max_per_graph bigint = NULL,
    collection regclass = NULL, groups regclass = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (graph_id text, occurrences bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION sing_count(graphquery, bigint, regclass, regclass, bool, bool, bool) IS
    'how often the pattern occurs in each graph of a collection';

CREATE FUNCTION sing_align(
    query graphquery, target graph, max_matches bigint = 1, groups regclass = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 200 ROWS 1 SUPPORT graphmatch_groups_support;
COMMENT ON FUNCTION sing_align(graphquery, graph, bigint, regclass, bool, bool, bool) IS
    'where the pattern occurs in one graph';
