
-- Conditions on whole graphs that an index serves

CREATE FUNCTION graph_within_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graph_within_support(internal) IS 'the planner support of graph_within and <->';

CREATE FUNCTION graph_within(a graph, b graph, max_distance float8) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300 SUPPORT graph_within_support;
COMMENT ON FUNCTION graph_within(graph, graph, float8) IS 'whether a <-> b is max_distance or less';

-- Calling it makes the planner load the library, which can then put graph_within in the place of a comparison.
ALTER FUNCTION graph_distance(graph, graph) SUPPORT graph_within_support;

CREATE FUNCTION graphmatch_just_below(float8) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION graphmatch_just_below(float8) IS 'the next lower number, with which the planner turns < into <=';

CREATE FUNCTION graph_edit_within_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graph_edit_within_support(internal) IS 'the planner support of graph_edit_within';

ALTER FUNCTION graph_edit_within(graph, graph, int) SUPPORT graph_edit_within_support;

-- An index condition has room for one value, so the planner packs the query and its limit into one of these.

CREATE TYPE graph_distance_ball AS (center graph, max_distance float8);
COMMENT ON TYPE graph_distance_ball IS 'the graphs within a distance of one, as an index condition';

CREATE FUNCTION graph_in_distance_ball(graph graph, ball graph_distance_ball) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION graph_in_distance_ball(graph, graph_distance_ball) IS 'implementation of the <@ operator';

CREATE OPERATOR <@ (
    LEFTARG = graph, RIGHTARG = graph_distance_ball, FUNCTION = graph_in_distance_ball,
    RESTRICT = contsel, JOIN = contjoinsel);
COMMENT ON OPERATOR <@ (graph, graph_distance_ball) IS 'is within the distance of';

CREATE TYPE graph_edit_ball AS (center graph, max_edits int);
COMMENT ON TYPE graph_edit_ball IS 'the graphs within some edits of one, as an index condition';

CREATE FUNCTION graph_in_edit_ball(graph graph, ball graph_edit_ball) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION graph_in_edit_ball(graph, graph_edit_ball) IS 'implementation of the <@ operator';

CREATE OPERATOR <@ (
    LEFTARG = graph, RIGHTARG = graph_edit_ball, FUNCTION = graph_in_edit_ball,
    RESTRICT = contsel, JOIN = contjoinsel);
COMMENT ON OPERATOR <@ (graph, graph_edit_ball) IS 'is within the edits of';

CREATE FUNCTION graph_feature_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graph_feature_support(internal) IS 'the support function of graph_feature_ops';

CREATE OPERATOR CLASS graph_feature_ops FOR TYPE graph USING graphmatch AS
    OPERATOR 2 <-> (graph, graph) FOR ORDER BY pg_catalog.float_ops,
    OPERATOR 4 <@ (graph, graph),
    OPERATOR 5 <@ (graph, graph_distance_ball),
    OPERATOR 6 <@ (graph, graph_edit_ball),
    FUNCTION 1 graph_feature_support(internal);

ALTER OPERATOR FAMILY graph_nh_ops USING graphmatch ADD
    OPERATOR 4 <@ (graph, graph),
    OPERATOR 5 <@ (graph, graph_distance_ball),
    OPERATOR 6 <@ (graph, graph_edit_ball);
