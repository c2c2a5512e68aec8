# An ordered scan gives the rows of its snapshot in order, whatever happens to the index while it is open.

setup
{
    CREATE TABLE graphs (graph_id int PRIMARY KEY, graph graph);
    INSERT INTO graphs VALUES (1, '(:A)--(:B)--(:C)'), (2, '(:A)--(:B)'), (3, '(:A)'), (4, '(:X)'), (5, NULL),
                              (6, '(:A)--(:B)--(:C)--(:D)');
    CREATE INDEX ON graphs USING graphmatch (graph);
    DELETE FROM graphs WHERE graph_id = 6;
    CREATE VIEW nearest AS SELECT graph_id FROM graphs ORDER BY graph <-> '(:A)--(:B)--(:C)';
}

teardown
{
    DROP VIEW nearest;
    DROP TABLE graphs;
}

session reader
setup { SET enable_seqscan = off; }
step plan { EXPLAIN (COSTS off) SELECT * FROM nearest; }
step open { BEGIN; DECLARE near CURSOR FOR SELECT * FROM nearest; FETCH 1 FROM near; }
step rest { FETCH ALL FROM near; }
step serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step search { SELECT * FROM nearest; }
step first { SELECT * FROM nearest LIMIT 1; }
step add { INSERT INTO graphs VALUES (9, '(:Y)'); }
step commit { COMMIT; }

session writer
setup { SET enable_seqscan = off; }
step w_begin { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step w_first { SELECT * FROM nearest LIMIT 1; }
step w_vacuum { VACUUM graphs; }
step w_change {
    INSERT INTO graphs VALUES (7, '(:A)--(:B)--(:D)'), (8, NULL);
    UPDATE graphs SET graph = '(:A)--(:B)--(:C)' WHERE graph_id = 5;
    DELETE FROM graphs WHERE graph_id < 3;
}
step w_add { INSERT INTO graphs VALUES (8, '(:Z)'); }
step w_commit { COMMIT; }

# The first VACUUM frees a TID that the open scan still holds, and a new row takes it.
permutation plan open w_vacuum w_change w_vacuum rest commit w_vacuum search

# Each misses the row that the other adds, so one must fail.
permutation serializable w_begin first w_first add w_add commit w_commit
