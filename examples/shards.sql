-- Searches a collection that is spread over several servers, through PL/Proxy. Run this on the server that
-- clients connect to; docs/sharding.md tells the rest. The shards need graphmatch and nothing else.
--
-- Each shards.NAME takes the arguments of NAME, runs it on every shard of the cluster graph_shards at once,
-- and merges the rows. Tables are named as text, because it is the shards that have them.

CREATE EXTENSION IF NOT EXISTS graphmatch;
CREATE EXTENSION IF NOT EXISTS plproxy;
CREATE SCHEMA shards;

CREATE FUNCTION shards.each_tale_match(
    graph, float8, float8, int, text, text, bool, text, bool, int, int)
RETURNS TABLE (rank int, graph_id text, score float8, matched_nodes int, matched_edges int, mapping jsonb)
LANGUAGE plproxy AS $$
    CLUSTER 'graph_shards'; RUN ON ALL;
    SELECT * FROM tale_match($1, $2, $3, $4, $5::regclass, $6::regclass, $7, $8, $9, $10, $11);
$$;

CREATE FUNCTION shards.tale_match(
    query graph, rho float8 = 0.25, p_imp float8 = 0.15, top_k int = 20,
    collection text = NULL, groups text = NULL, directed bool = true,
    importance text = 'degree', refine bool = true, max_candidates int = 200, per_graph int = 1)
RETURNS TABLE (rank int, graph_id text, score float8, matched_nodes int, matched_edges int, mapping jsonb)
BEGIN ATOMIC
    SELECT row_number() OVER (ORDER BY m.score DESC, m.graph_id COLLATE "C", m.rank)::int,
           m.graph_id, m.score, m.matched_nodes, m.matched_edges, m.mapping
    FROM shards.each_tale_match(query, rho, p_imp, top_k, collection, groups, directed,
                                importance, refine, max_candidates, per_graph) m
    ORDER BY 1 LIMIT top_k;
END;

-- An E-value counts the graphs of all shards, so each gives one row: how many it has searched, and its matches.
CREATE FUNCTION shards.each_tale_search(graph, int, text, text, bool, text[], text, bool, int)
RETURNS TABLE (graphs bigint, matches jsonb)
LANGUAGE plproxy AS $$
    CLUSTER 'graph_shards'; RUN ON ALL;
    SELECT (SELECT graphs FROM graphmatch_last_search() WHERE matches IS NOT NULL) AS graphs, matches
    FROM (SELECT coalesce(jsonb_agg(m), '[]') AS matches
          FROM tale_search($1, $2, $3::regclass, $4::regclass, $5, $6, $7, $8, $9, missing_ok => true) m) searched;
$$;

CREATE FUNCTION shards.tale_search(
    query graph, top_k int = 20, collection text = NULL, groups text = NULL, directed bool = true,
    among text[] = NULL, rank_by text = 'evidence', ordered bool = NULL, max_candidates int = 100)
RETURNS TABLE (
    rank int, graph_id text, e_value float8, evidence float8, coverage float8, similarity float8,
    matched_nodes int, matched_edges int, mapping jsonb)
BEGIN ATOMIC
    WITH shard AS (
        SELECT sum(graphs) OVER () AS graphs, matches
        FROM shards.each_tale_search(query, top_k, collection, groups, directed, among, rank_by, ordered,
                                     max_candidates))
    SELECT row_number() OVER (ORDER BY CASE rank_by WHEN 'coverage' THEN m.coverage WHEN 'similarity' THEN m.similarity
                                       ELSE m.evidence END DESC, m.graph_id COLLATE "C")::int,
           -- PostgreSQL takes a power that is too small for float8 as an error.
           m.graph_id, CASE WHEN m.evidence < 1000 THEN graphs::float8 * 2 ^ (-m.evidence) ELSE 0 END,
           m.evidence, m.coverage, m.similarity, m.matched_nodes, m.matched_edges, m.mapping
    FROM shard, jsonb_to_recordset(matches) m (graph_id text, evidence float8, coverage float8, similarity float8,
                                               matched_nodes int, matched_edges int, mapping jsonb)
    ORDER BY 1 LIMIT top_k;
END;

CREATE FUNCTION shards.each_saga_match(
    graph, float8, int, text, text, bool, int, int, float8, float8, float8, float8, float8, jsonb,
    int, int, int, bigint)
RETURNS TABLE (
    rank int, graph_id text, distance float8, struct_dist float8, node_mismatches float8, node_gaps float8,
    matched_nodes int, optimal bool, p_value float8, mapping jsonb)
LANGUAGE plproxy AS $$
    CLUSTER 'graph_shards'; RUN ON ALL;
    SELECT * FROM saga_match($1, $2, $3, $4::regclass, $5::regclass, $6, $7, $8, $9, $10, $11, $12, $13, $14,
                             $15, $16, $17, $18);
$$;

CREATE FUNCTION shards.saga_match(
    query graph, p_gap float8 = 1, top_k int = 20,
    collection text = NULL, groups text = NULL, directed bool = true,
    k int = 3, d_max int = 3, max_pair_dist float8 = 3, w_e float8 = 1, w_n float8 = 1, w_g float8 = 1,
    gap_cost float8 = 3, gap_costs jsonb = NULL, min_nodes int = NULL, random_graphs int = 0, seed int = 0,
    max_steps bigint = 5000000)
RETURNS TABLE (
    rank int, graph_id text, distance float8, struct_dist float8, node_mismatches float8, node_gaps float8,
    matched_nodes int, optimal bool, p_value float8, mapping jsonb)
BEGIN ATOMIC
    SELECT row_number() OVER (ORDER BY m.distance, m.graph_id COLLATE "C")::int,
           m.graph_id, m.distance, m.struct_dist, m.node_mismatches, m.node_gaps,
           m.matched_nodes, m.optimal, m.p_value, m.mapping
    FROM shards.each_saga_match(query, p_gap, top_k, collection, groups, directed, k, d_max, max_pair_dist,
                                w_e, w_n, w_g, gap_cost, gap_costs, min_nodes, random_graphs, seed, max_steps) m
    ORDER BY 1 LIMIT top_k;
END;

-- The rest rank nothing, so their rows need no merging. They come shard by shard.

CREATE FUNCTION shards.sing_match(
    query graph, max_per_graph bigint = 1, collection text = NULL, groups text = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (graph_id text, mapping jsonb)
LANGUAGE plproxy AS $$
    CLUSTER 'graph_shards'; RUN ON ALL;
    SELECT * FROM sing_match($1, $2, $3::regclass, $4::regclass, $5, $6, $7);
$$;

CREATE FUNCTION shards.sing_count(
    query graph, max_per_graph bigint = NULL, collection text = NULL, groups text = NULL, directed bool = true,
    induced bool = false, unique_subgraphs bool = false)
RETURNS TABLE (graph_id text, occurrences bigint)
LANGUAGE plproxy AS $$
    CLUSTER 'graph_shards'; RUN ON ALL;
    SELECT * FROM sing_count($1, $2, $3::regclass, $4::regclass, $5, $6, $7);
$$;

CREATE FUNCTION shards.sigma_match(
    query graph, max_deletions int = 1, collection text = NULL, groups text = NULL, directed bool = true,
    keep_isolated bool = false)
RETURNS TABLE (graph_id text, deletions int, missing_edges jsonb, mapping jsonb)
LANGUAGE plproxy AS $$
    CLUSTER 'graph_shards'; RUN ON ALL;
    SELECT * FROM sigma_match($1, $2, $3::regclass, $4::regclass, $5, $6);
$$;
