-- Files and pictures

CREATE FUNCTION graph_write(graph graph, format text, name text = '') RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_write(graph, text, text) IS 'writes a graph as graphml, json, dot, gfu, gfd or geu';

CREATE FUNCTION graph_svg(graph graph) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION graph_svg(graph) IS 'draws a graph as SVG';

CREATE FUNCTION match_svg(
    query graph, target graph, mapping jsonb,
    directed bool = true, query_title text = 'Query', target_title text = 'Target')
RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION match_svg(graph, graph, jsonb, bool, text, text) IS
    'draws a query beside the region of a target that it matches, as SVG';

