-- Runs the ranked searches on the shards of a Citus table, each with its own index, and merges their rows.
-- Run this on the coordinator; docs/sharding.md tells the rest.
--
-- `arguments` holds any further named arguments of the search, such as {"rho": 0.1, "groups": "ko_groups"}.

CREATE SCHEMA sharded;

-- A row for each shard: how many graphs it searched, and the rows that the search gave there.
CREATE FUNCTION sharded.search(search name, query graph, collection regclass, arguments jsonb = '{}')
RETURNS TABLE (graphs bigint, matches jsonb)
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    named text := (
        SELECT string_agg(format(', %I => %L', key, CASE
            WHEN key = 'among' AND jsonb_typeof(value) = 'array' THEN array(SELECT jsonb_array_elements_text(value))::text
            ELSE value #>> '{}' END), '')
        FROM jsonb_each(arguments));
    -- Citus puts each shard's name into the command with format(), so any other % is doubled.
    call text := replace(format('%I(%L::graph%s', search, query, named), '%', '%%') || ', collection => %L)';
    shard record;
BEGIN
    FOR shard IN SELECT * FROM run_command_on_shards(collection, $command$
        SELECT jsonb_build_array((SELECT graphs FROM graphmatch_last_search() WHERE matches IS NOT NULL), matches)
        FROM (SELECT coalesce(jsonb_agg(m), '[]') AS matches FROM $command$ || call || ' m) searched')
    LOOP
        IF NOT shard.success THEN
            RAISE 'the search failed on shard %: %', shard.shardid, shard.result;
        END IF;
        graphs := shard.result::jsonb -> 0;
        matches := shard.result::jsonb -> 1;
        RETURN NEXT;
    END LOOP;
END
$$;

CREATE FUNCTION sharded.tale_match(query graph, collection regclass, top_k int = 20, arguments jsonb = '{}')
RETURNS TABLE (rank int, graph_id text, score float8, matched_nodes int, matched_edges int, mapping jsonb)
BEGIN ATOMIC
    SELECT row_number() OVER (ORDER BY m.score DESC, m.graph_id COLLATE "C", m.rank)::int,
           m.graph_id, m.score, m.matched_nodes, m.matched_edges, m.mapping
    FROM sharded.search('tale_match', query, collection, arguments || jsonb_build_object('top_k', top_k)),
         jsonb_to_recordset(matches) m (rank int, graph_id text, score float8, matched_nodes int, matched_edges int,
                                        mapping jsonb)
    ORDER BY 1 LIMIT top_k;
END;

-- An E-value counts the graphs of all shards.
CREATE FUNCTION sharded.tale_search(query graph, collection regclass, top_k int = 20, arguments jsonb = '{}')
RETURNS TABLE (
    rank int, graph_id text, e_value float8, evidence float8, coverage float8, similarity float8,
    matched_nodes int, matched_edges int, mapping jsonb)
BEGIN ATOMIC
    SELECT row_number() OVER (ORDER BY (one ->> coalesce(arguments ->> 'rank_by', 'evidence'))::float8 DESC,
                                       m.graph_id COLLATE "C")::int,
           -- PostgreSQL takes a power that is too small for float8 as an error.
           m.graph_id, CASE WHEN m.evidence < 1000 THEN shard.graphs::float8 * 2 ^ (-m.evidence) ELSE 0 END,
           m.evidence, m.coverage, m.similarity, m.matched_nodes, m.matched_edges, m.mapping
    FROM (SELECT sum(graphs) OVER () AS graphs, matches
          FROM sharded.search('tale_search', query, collection,
                              arguments || jsonb_build_object('top_k', top_k, 'missing_ok', true))) shard,
         jsonb_array_elements(matches) one,
         jsonb_to_record(one) m (graph_id text, evidence float8, coverage float8, similarity float8,
                                 matched_nodes int, matched_edges int, mapping jsonb)
    ORDER BY 1 LIMIT top_k;
END;

CREATE FUNCTION sharded.saga_match(query graph, collection regclass, top_k int = 20, arguments jsonb = '{}')
RETURNS TABLE (
    rank int, graph_id text, distance float8, struct_dist float8, node_mismatches float8, node_gaps float8,
    matched_nodes int, optimal bool, p_value float8, mapping jsonb)
BEGIN ATOMIC
    SELECT row_number() OVER (ORDER BY m.distance, m.graph_id COLLATE "C")::int, m.*
    FROM sharded.search('saga_match', query, collection, arguments || jsonb_build_object('top_k', top_k)),
         jsonb_to_recordset(matches) m (graph_id text, distance float8, struct_dist float8, node_mismatches float8,
                                        node_gaps float8, matched_nodes int, optimal bool, p_value float8,
                                        mapping jsonb)
    ORDER BY 1 LIMIT top_k;
END;
