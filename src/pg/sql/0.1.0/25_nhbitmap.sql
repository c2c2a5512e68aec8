-- The nhbitmap type

CREATE TYPE nhbitmap;

CREATE FUNCTION nhbitmap_in(cstring) RETURNS nhbitmap
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION nhbitmap_out(nhbitmap) RETURNS cstring
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION nhbitmap_recv(internal) RETURNS nhbitmap
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE FUNCTION nhbitmap_send(nhbitmap) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE TYPE nhbitmap (
    INPUT = nhbitmap_in, OUTPUT = nhbitmap_out, RECEIVE = nhbitmap_recv, SEND = nhbitmap_send,
    ALIGNMENT = int4, STORAGE = external
);

COMMENT ON TYPE nhbitmap IS 'bit arrays of one length, stored as bit slices: {1001,1100}';
COMMENT ON FUNCTION nhbitmap_in(cstring) IS 'reads an nhbitmap from its text form';
COMMENT ON FUNCTION nhbitmap_out(nhbitmap) IS 'writes an nhbitmap in its text form';
COMMENT ON FUNCTION nhbitmap_recv(internal) IS 'reads an nhbitmap from its binary form';
COMMENT ON FUNCTION nhbitmap_send(nhbitmap) IS 'writes an nhbitmap in its binary form';

CREATE FUNCTION nhbitmap_agg_add(internal, varbit) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
CREATE FUNCTION nhbitmap_agg_finish(internal) RETURNS nhbitmap
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE AGGREGATE nhbitmap_agg(varbit) (
    SFUNC = nhbitmap_agg_add, STYPE = internal, FINALFUNC = nhbitmap_agg_finish, PARALLEL = SAFE
);
COMMENT ON FUNCTION nhbitmap_agg_add(internal, varbit) IS 'the transition function of nhbitmap_agg';
COMMENT ON FUNCTION nhbitmap_agg_finish(internal) IS 'the final function of nhbitmap_agg';
COMMENT ON AGGREGATE nhbitmap_agg(varbit) IS 'gathers bit arrays into an nhbitmap, skipping nulls';

CREATE FUNCTION nhbitmap_probe(bitmap nhbitmap, query varbit, max_misses int) RETURNS int[]
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION nhbitmap_probe(nhbitmap, varbit, int) IS
    'the rows, from 1, that lack at most max_misses of the query''s bits';

CREATE TYPE nhprobe AS (query varbit, max_misses int);
CREATE FUNCTION nhprobe(query varbit, max_misses int) RETURNS nhprobe
    LANGUAGE SQL IMMUTABLE PARALLEL SAFE
    RETURN ROW(query, max_misses)::nhprobe;
COMMENT ON TYPE nhprobe IS 'the right side of @~';
COMMENT ON FUNCTION nhprobe(varbit, int) IS 'makes the right side of @~';

CREATE FUNCTION nhbitmap_within(nhbitmap, nhprobe) RETURNS int[]
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
CREATE OPERATOR @~ (LEFTARG = nhbitmap, RIGHTARG = nhprobe, FUNCTION = nhbitmap_within);
COMMENT ON FUNCTION nhbitmap_within(nhbitmap, nhprobe) IS
    'implements @~, which is nhbitmap_probe as an operator';

