# A search sees what its snapshot sees, whatever happens to the indexes meanwhile.

setup
{
    CREATE TABLE graphs (graph_id int PRIMARY KEY, graph graph);
    INSERT INTO graphs SELECT i, '(a:A)--(b:B)--(c:C)' FROM generate_series(1, 3) i;
    CREATE INDEX ON graphs USING graphmatch (graph graph_nh_ops);
    CREATE INDEX ON graphs USING graphmatch (graph graph_path_ops);
    CREATE INDEX ON graphs USING graphmatch (graph graph_fragment_ops);
    CREATE VIEW found AS
        SELECT ARRAY(SELECT graph_id FROM tale_match(q)) AS tale, ARRAY(SELECT graph_id FROM sing_match(q)) AS sing,
               ARRAY(SELECT graph_id FROM sigma_match(q)) AS sigma, ARRAY(SELECT graph_id FROM saga_match(q)) AS saga
        FROM CAST('(a:A)--(b:B)--(c:C)' AS graph) q;
}

teardown
{
    DROP VIEW found;
    DROP TABLE graphs;
}

session reader
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step search { SELECT * FROM found; }
step add { INSERT INTO graphs VALUES (9, '(a:A)--(b:B)--(c:C)'); }
step commit { COMMIT; }

session writer
step w_begin { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step w_search { SELECT * FROM found; }
step w_change {
    INSERT INTO graphs VALUES (4, '(a:A)--(b:B)--(c:C)');
    UPDATE graphs SET graph = '(x:X)' WHERE graph_id = 2;
    DELETE FROM graphs WHERE graph_id = 1;
}
step w_add { INSERT INTO graphs VALUES (8, '(a:A)--(b:B)--(c:C)'); }
step w_vacuum { VACUUM graphs; }
step w_commit { COMMIT; }
step w_rollback { ROLLBACK; }

permutation repeatable search w_change w_vacuum search commit w_vacuum search
permutation w_begin w_change w_search search w_rollback w_vacuum search

# Each misses the row that the other adds, so one must fail.
permutation serializable w_begin search w_search add w_add commit w_commit
