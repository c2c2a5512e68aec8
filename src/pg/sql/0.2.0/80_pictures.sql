
-- Pictures

CREATE FUNCTION contact_map_svg(
    query graph, target graph, mapping jsonb, query_title text = 'Query', target_title text = 'Target')
RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION contact_map_svg(graph, graph, jsonb, text, text) IS
    'draws the contact maps of the chains query and target as SVG, and marks the contacts that mapping conserves';
