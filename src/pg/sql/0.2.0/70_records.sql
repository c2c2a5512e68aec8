
-- Reading files with the rest of each record

CREATE FUNCTION graph_read_records(content text, format text = 'auto', options jsonb = '{}')
RETURNS TABLE (graph_id text, graph graph, fields jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION graph_read_records(text, text, jsonb) IS
    'reads the graphs in the text of a file, each with the other fields of its record';

CREATE FUNCTION graph_read_records(content bytea, format text = 'auto', options jsonb = '{}')
RETURNS TABLE (graph_id text, graph graph, fields jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION graph_read_records(bytea, text, jsonb) IS
    'reads the graphs in the bytes of a file, each with the other fields of its record';

CREATE FUNCTION graph_read_parts(parts text[], contents bytea[], options jsonb = '{}')
RETURNS TABLE (graph_id text, graph graph, fields jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION graph_read_parts(text[], bytea[], jsonb) IS
    'reads a table of nodes with a table of edges, or the files of a TUDataset';
