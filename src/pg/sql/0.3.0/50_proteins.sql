
-- Proteins with coordinates

CREATE FUNCTION protein_align(query graph, target graph, mapping jsonb = NULL)
RETURNS TABLE (
    tm_query float8, tm_target float8, rmsd float8, aligned int, identity float8,
    rotation float8[], translation float8[], mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000 ROWS 1;
COMMENT ON FUNCTION protein_align(graph, graph, jsonb) IS
    'aligns and superposes two protein structures, and gives their TM-scores and RMSD';

CREATE FUNCTION protein_search(
    query graph, top_k int = 20, collection regclass = NULL, among text[] = NULL, max_candidates int = 300)
RETURNS TABLE (
    rank int, graph_id text, e_value float8, tm_query float8, tm_target float8, rmsd float8, aligned int,
    identity float8, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000 ROWS 20;
COMMENT ON FUNCTION protein_search(graph, int, regclass, text[], int) IS
    'the structures of a collection that are related to the query, with their TM-scores';

CREATE FUNCTION protein_search(
    query text, top_k int = 20, collection regclass = NULL, among text[] = NULL, max_candidates int = 300)
RETURNS TABLE (
    rank int, graph_id text, e_value float8, tm_query float8, tm_target float8, rmsd float8, aligned int,
    identity float8, mapping jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE COST 100000 ROWS 20;
COMMENT ON FUNCTION protein_search(text, int, regclass, text[], int) IS
    'the other structures of a collection that are related to the one with this key';
