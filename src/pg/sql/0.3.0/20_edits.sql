
-- Edits and common subgraphs

CREATE FUNCTION graph_diff(
    a graph, b graph, costs jsonb = NULL, groups regclass = NULL, directed bool = true, seeds jsonb = NULL,
    max_steps bigint = 150000000)
RETURNS TABLE (distance float8, lower_bound float8, optimal bool, mapping jsonb, edits jsonb)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000 ROWS 1 SUPPORT graphmatch_groups_support;
COMMENT ON FUNCTION graph_diff(graph, graph, jsonb, regclass, bool, jsonb, bigint) IS
    'the cheapest edits that turn a into b, as far as max_steps can find them';

CREATE FUNCTION graph_edit_distance(a graph, b graph, costs jsonb = NULL, groups regclass = NULL, directed bool = true)
RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000 SUPPORT graphmatch_groups_support;
COMMENT ON FUNCTION graph_edit_distance(graph, graph, jsonb, regclass, bool) IS
    'the least cost of the edits that turn a into b';

CREATE FUNCTION graph_edit_within(a graph, b graph, max_edits int) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION graph_edit_within(graph, graph, int) IS 'whether max_edits edits or fewer turn a into b';

CREATE FUNCTION graph_common(
    a graph, b graph, maximize text = 'edges', connected bool = false, groups regclass = NULL, directed bool = true,
    max_steps bigint = 150000000)
RETURNS TABLE (nodes int, edges int, optimal bool, mapping jsonb, common graph)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000 ROWS 1 SUPPORT graphmatch_groups_support;
COMMENT ON FUNCTION graph_common(graph, graph, text, bool, regclass, bool, bigint) IS
    'the largest subgraph that a and b have in common, as far as max_steps can find it';

-- Pictures of a pattern's match

CREATE FUNCTION match_svg(
    query graphquery, target graph, mapping jsonb,
    directed bool = true, query_title text = 'Query', target_title text = 'Target')
RETURNS text
    AS 'MODULE_PATHNAME', 'match_svg_of_pattern' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION match_svg(graphquery, graph, jsonb, bool, text, text) IS
    'draws a pattern beside the region of a target that it matches, as SVG';

-- A literal without a type prefers text to both. Without this it would become a pattern, where it was a graph.
CREATE FUNCTION match_svg(
    query text, target graph, mapping jsonb,
    directed bool = true, query_title text = 'Query', target_title text = 'Target')
RETURNS text
    AS 'MODULE_PATHNAME', 'match_svg_of_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION match_svg(text, graph, jsonb, bool, text, text) IS
    'draws a graph or a pattern, given as text, beside the region of a target that it matches, as SVG';
