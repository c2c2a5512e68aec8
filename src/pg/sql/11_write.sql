-- Files and pictures

CREATE FUNCTION graph_write(graph graph, format text, name text = '') RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graph_write IS 'writes a graph as graphml, json, dot, gfu, gfd or geu';

