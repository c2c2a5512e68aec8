
-- Reading files

-- An untyped literal goes to this one, because PostgreSQL prefers a string type.
CREATE FUNCTION graph_read(content text, format text = 'auto', options jsonb = '{}')
RETURNS TABLE (graph_id text, graph graph)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION graph_read(text, text, jsonb) IS 'reads the graphs in the text of a file';

CREATE FUNCTION graph_read(content bytea, format text = 'auto', options jsonb = '{}')
RETURNS TABLE (graph_id text, graph graph)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION graph_read(bytea, text, jsonb) IS
    'reads the graphs in the bytes of a file, gzipped or not, in any encoding';
