-- Keeps one graph for each workflow in step with ordinary tables of nodes and edges. docs/applications.md explains
-- it. To adapt it, change the tables, the function workflow_graph(), and the columns that the last triggers name.

CREATE TABLE workflows (id bigint PRIMARY KEY, name text);

CREATE TABLE steps (
    workflow_id bigint REFERENCES workflows ON UPDATE CASCADE ON DELETE CASCADE,
    id text,
    kind text NOT NULL,
    note text,
    PRIMARY KEY (workflow_id, id));

CREATE TABLE links (
    workflow_id bigint,
    source text,
    target text,
    port int DEFAULT 0,
    PRIMARY KEY (workflow_id, source, target, port),
    FOREIGN KEY (workflow_id, source) REFERENCES steps ON UPDATE CASCADE ON DELETE CASCADE,
    FOREIGN KEY (workflow_id, target) REFERENCES steps ON UPDATE CASCADE ON DELETE CASCADE);

-- The graphs have a table of their own, so that an update of a workflow's other columns never reaches their indexes.
CREATE TABLE workflow_graphs (
    workflow_id bigint PRIMARY KEY REFERENCES workflows ON UPDATE CASCADE ON DELETE CASCADE,
    graph graph NOT NULL);

CREATE FUNCTION workflow_graph(workflow bigint) RETURNS graph LANGUAGE sql STABLE
RETURN jsonb_build_object(
    'directed', true,
    'nodes', (SELECT jsonb_agg(jsonb_build_object('id', id, 'label', kind)) FROM steps WHERE workflow_id = workflow),
    'edges', (SELECT jsonb_agg(jsonb_build_object('source', source, 'target', target, 'port', port))
              FROM links WHERE workflow_id = workflow))::graph;

-- It takes two statements, because a statement that waits for a lock goes on with the snapshot that it had before.
CREATE FUNCTION rebuild_graphs(workflow_ids bigint[]) RETURNS void LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    -- Makes the rows that are missing and locks the others, in one order so that two rebuilds do not deadlock.
    -- An old snapshot shows a key twice if another transaction deleted it and this one inserted it again.
    INSERT INTO workflow_graphs
    SELECT id, '' FROM workflows WHERE id = ANY (workflow_ids) GROUP BY id ORDER BY id
    ON CONFLICT (workflow_id) DO UPDATE SET graph = excluded.graph WHERE false;

    -- Under READ COMMITTED, this sees all that the last holder of a lock committed. A stricter transaction keeps its
    -- old snapshot, and has failed above if another wrote the row since. So the row must be written even where the
    -- graph comes out the same.
    UPDATE workflow_graphs SET graph = workflow_graph(workflow_id) WHERE workflow_id = ANY (workflow_ids);
END $$;

-- The arguments are the table's column of the workflow's key, and then its other columns that the graph shows.
CREATE FUNCTION follow_rows() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    shown text := (SELECT string_agg(quote_ident(name), ', ') FROM unnest(TG_ARGV) name);
    changed text := CASE TG_OP
        WHEN 'INSERT' THEN 'TABLE new_rows'
        WHEN 'DELETE' THEN 'TABLE old_rows'
        ELSE format('(SELECT %1$s FROM old_rows EXCEPT ALL SELECT %1$s FROM new_rows) UNION ALL
                     (SELECT %1$s FROM new_rows EXCEPT ALL SELECT %1$s FROM old_rows)', shown) END;
    workflow_ids bigint[];
BEGIN
    EXECUTE format('SELECT array_agg(DISTINCT %I) FROM (%s) changed', TG_ARGV[0], changed) INTO workflow_ids;
    IF workflow_ids IS NOT NULL THEN
        PERFORM rebuild_graphs(workflow_ids);
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION follow_truncate() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    -- TRUNCATE also removes the rows of workflows that an old snapshot cannot see, and so could not rebuild.
    IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
        RAISE feature_not_supported USING MESSAGE = format('%I can be truncated only under READ COMMITTED',
                                                           TG_TABLE_NAME), HINT = 'Use DELETE.';
    END IF;
    PERFORM rebuild_graphs(ARRAY(SELECT id FROM workflows));
    RETURN NULL;
END $$;

-- Each trigger fires once for a statement, however many rows that changes.
CREATE TRIGGER graph_after_insert AFTER INSERT ON workflows REFERENCING NEW TABLE new_rows
    EXECUTE FUNCTION follow_rows('id');

CREATE TRIGGER graph_after_insert AFTER INSERT ON steps REFERENCING NEW TABLE new_rows
    EXECUTE FUNCTION follow_rows('workflow_id');
CREATE TRIGGER graph_after_delete AFTER DELETE ON steps REFERENCING OLD TABLE old_rows
    EXECUTE FUNCTION follow_rows('workflow_id');
CREATE TRIGGER graph_after_update AFTER UPDATE ON steps REFERENCING OLD TABLE old_rows NEW TABLE new_rows
    EXECUTE FUNCTION follow_rows('workflow_id', 'id', 'kind');

CREATE TRIGGER graph_after_insert AFTER INSERT ON links REFERENCING NEW TABLE new_rows
    EXECUTE FUNCTION follow_rows('workflow_id');
CREATE TRIGGER graph_after_delete AFTER DELETE ON links REFERENCING OLD TABLE old_rows
    EXECUTE FUNCTION follow_rows('workflow_id');
CREATE TRIGGER graph_after_update AFTER UPDATE ON links REFERENCING OLD TABLE old_rows NEW TABLE new_rows
    EXECUTE FUNCTION follow_rows('workflow_id', 'source', 'target', 'port');

-- By their foreign keys, steps and workflows can be truncated only together with links.
CREATE TRIGGER graph_after_truncate AFTER TRUNCATE ON links EXECUTE FUNCTION follow_truncate();

-- For tables that already have rows.
SELECT rebuild_graphs(ARRAY(SELECT id FROM workflows));
