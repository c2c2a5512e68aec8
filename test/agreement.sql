-- The test throughout: with any of the indexes, a search answers as a scan of the same rows does.

CREATE FUNCTION draw(seed bigint, purpose int, below int) RETURNS int
    LANGUAGE SQL IMMUTABLE
    RETURN (hashint8extended(seed, purpose) & 2147483647) % below;

-- Some are directed, and some have edge labels, loops, parallel edges or unlabelled nodes.
CREATE FUNCTION random_graph(seed bigint, most_nodes int = 10) RETURNS graph
    LANGUAGE SQL IMMUTABLE
    RETURN (
        SELECT graph_build(ids, labels, sources, targets, edge_labels, draw(seed, 1, 3) = 0)
        FROM (SELECT 3 + draw(seed, 0, most_nodes - 2) AS n) size,
        LATERAL (
            SELECT array_agg(i::text) AS ids,
                   array_agg(nullif(chr(65 + draw(seed, 10 * i + 2, 13) / 2), 'G')) AS labels
            FROM generate_series(0, n - 1) i) nodes,
        LATERAL (
            SELECT array_agg((i % n)::text) AS sources,
                   array_agg(draw(seed, 10 * i + 3, CASE WHEN i < n THEN i ELSE n END)::text) AS targets,
                   array_agg(CASE WHEN draw(seed, 10 * i + 4, 8) = 0 THEN 'x' END) AS edge_labels
            FROM generate_series(1, n + n / 4) i) edges);

CREATE PROCEDURE build_indexes(collection regclass)
    LANGUAGE SQL
    AS 'SELECT tale_build_index(collection), sing_build_index(collection), saga_build_index(collection)';

CREATE FUNCTION indexes_of(collection regclass) RETURNS SETOF regclass
    LANGUAGE SQL STABLE
    AS $$
        SELECT indexrelid::regclass
        FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid JOIN pg_am ON pg_am.oid = relam
        WHERE indrelid = collection AND amname = 'graphmatch' ORDER BY relname
    $$;

CREATE FUNCTION answers(collection regclass, query graph) RETURNS text
    LANGUAGE plpgsql STABLE
    SET client_min_messages = warning
    AS $$
DECLARE
    contained text;
    nearest text;
    related text;
    selected text;
BEGIN
    EXECUTE format('SELECT string_agg(graph_id::text, '' '' ORDER BY graph_id) FROM %s WHERE graph @> $1', collection)
        INTO contained USING query;
    -- The SQL of version 0.1.0 has neither of these.
    IF to_regproc('graph_distance') IS NOT NULL THEN
        EXECUTE format('SELECT array(SELECT graph <-> $1 FROM %s ORDER BY 1)', collection) INTO nearest USING query;
        related := array(SELECT m FROM tale_search(query, 2, collection, max_candidates => 2) m);
    END IF;
    -- Nor has that of 0.2.0 these.
    IF to_regproc('graph_within') IS NOT NULL THEN
        EXECUTE format($sql$
            SELECT concat(array(SELECT graph_id FROM %1$s WHERE graph <-> $1 < 0.75 ORDER BY 1),
                          array(SELECT graph <-> $1 FROM %1$s WHERE graph_within(graph, $1, 0.8) ORDER BY 1),
                          array(SELECT graph_id FROM %1$s WHERE graph_edit_within(graph, $1, 3) ORDER BY 1),
                          array(SELECT graph_id FROM %1$s WHERE graph <@ $2 ORDER BY 1))$sql$, collection)
            INTO selected USING query, random_graph(graph_hash(query), 30);
        -- Now and then a join, with enough rescans for the index to be copied into memory.
        IF graph_hash(query) % 4 = 0 THEN
            EXECUTE format('SELECT $1 || array(SELECT (i, graph_id) FROM (
                                SELECT i, random_graph(i) AS q FROM generate_series(1, 20) i OFFSET 0) queries
                            JOIN %s ON graph <-> q < 0.7 ORDER BY 1)::text', collection)
                INTO selected USING selected;
        END IF;
    END IF;
    RETURN concat_ws(E'\n', contained, nearest, related, selected,
        (SELECT string_agg(m::text, ' ') FROM tale_match(query, top_k => NULL, collection => collection) m),
        (SELECT string_agg(m::text, ' ') FROM sing_match(query, 2, collection) m),
        (SELECT string_agg(m::text, ' ') FROM sigma_match(query, 1, collection) m),
        (SELECT string_agg(m::text, ' ') FROM saga_match(query, top_k => NULL, collection => collection) m));
END
$$;

CREATE FUNCTION indexed_answers(collection regclass, query graph) RETURNS text
    LANGUAGE SQL STABLE SET enable_seqscan = off
    RETURN answers(collection, query);

-- Without bitmap scans, `@>` streams its rows.
CREATE FUNCTION streamed_answers(collection regclass, query graph) RETURNS text
    LANGUAGE SQL STABLE SET enable_seqscan = off SET enable_bitmapscan = off
    RETURN answers(collection, query);

CREATE FUNCTION scanned_answers(collection regclass, query graph) RETURNS text
    LANGUAGE SQL STABLE SET enable_bitmapscan = off SET enable_indexscan = off SET graphmatch.enable_index = off
    RETURN answers(collection, query);

-- Both sides run under one snapshot. It returns a digest of the answers, or raises an error.
CREATE FUNCTION agreed(collection regclass, seed bigint = 0, by_index bool = true) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
DECLARE
    query graph := format('(a:%s)--(b:%s)--(c:%s)', chr(65 + draw(seed, 0, 6)), chr(65 + draw(seed, 1, 6)),
                          chr(65 + draw(seed, 2, 6)));
    indexed text := CASE seed % 2 WHEN 0 THEN indexed_answers(collection, query)
                                  ELSE streamed_answers(collection, query) END;
BEGIN
    ASSERT (SELECT used_index FROM graphmatch_last_search()) = by_index, 'the wrong use of an index';
    ASSERT indexed = scanned_answers(collection, query), format('the answers differ for %s', query);
    RETURN md5(indexed);
END
$$;

CREATE FUNCTION sound(collection regclass) RETURNS bool
    LANGUAGE SQL
    RETURN (SELECT bool_and(graphmatch_index_check(i)) FROM indexes_of(collection) i)
       AND (SELECT count(agreed(collection, seed)) FROM generate_series(1, 2) seed) = 2;
