# An index that is built over broken HOT chains lacks the old versions of rows. A transaction that can still
# see those must not use it (indcheckxmin), and nobody may use one that is being built concurrently.

setup
{
    CREATE TABLE graphs (graph_id int PRIMARY KEY, graph graph) WITH (fillfactor = 50);
    INSERT INTO graphs VALUES (1, '(a:A)--(b:B)--(c:C)'), (2, '(x:X)');
    CREATE VIEW found AS
        SELECT ARRAY(SELECT graph_id FROM tale_match(q)) AS tale, ARRAY(SELECT graph_id FROM sing_match(q)) AS sing,
               ARRAY(SELECT graph_id FROM saga_match(q)) AS saga
        FROM CAST('(a:A)--(b:B)--(c:C)' AS graph) q;
}

teardown
{
    DROP VIEW found;
    DROP TABLE graphs;
}

session reader
step begin { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step add { INSERT INTO graphs VALUES (3, '(a:A)--(b:B)--(c:C)'); }
step search { SELECT * FROM found; SELECT used_index FROM graphmatch_last_search(); }
step commit { COMMIT; }

session builder
step swap { UPDATE graphs g SET graph = (SELECT graph FROM graphs WHERE graph_id = 3 - g.graph_id); }
step build { SELECT tale_build_index(), sing_build_index(), saga_build_index(); }
step build_concurrently { CREATE INDEX CONCURRENTLY ON graphs USING graphmatch (graph graph_fragment_ops); }

permutation begin swap build search commit search
permutation begin add build_concurrently search commit search
