-- The access method

CREATE FUNCTION graphmatch_handler(internal) RETURNS index_am_handler
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graphmatch_handler(internal) IS 'the handler of the graphmatch access method';

CREATE ACCESS METHOD graphmatch TYPE INDEX HANDLER graphmatch_handler;
COMMENT ON ACCESS METHOD graphmatch IS 'indexes for graph search';

CREATE FUNCTION graphmatch_index_info(index regclass)
RETURNS TABLE (
    index_name regclass, collection regclass, operator_class text, options jsonb, format_version int,
    segments int, graphs bigint, pending bigint, dead bigint, bytes bigint, free_bytes bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT ROWS 1;
COMMENT ON FUNCTION graphmatch_index_info(regclass) IS
    'describes an index, or each leaf of a partitioned one';

CREATE FUNCTION graphmatch_index_check(index regclass) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION graphmatch_index_check(regclass) IS
    'checks an index''s pages and that it has every row; returns true or raises an error';

CREATE FUNCTION graphmatch_last_search()
RETURNS TABLE (
    function text, collection regclass, used_index bool, indexes regclass[],
    graphs bigint, filtered bigint, verified bigint, returned bigint)
    AS 'MODULE_PATHNAME' LANGUAGE C ROWS 1;
COMMENT ON FUNCTION graphmatch_last_search() IS 'tells what the last search of this session did';

