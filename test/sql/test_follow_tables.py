"""The triggers of examples/follow_tables.sql keep each graph equal to its rows, whatever writers do at once."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import psycopg2.errors
import pytest

from bench.database import Database
from rounds import rounds

LEVELS = ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"]
RETRIED = (psycopg2.errors.SerializationFailure, psycopg2.errors.DeadlockDetected)


@pytest.fixture(scope="module")
def recipe(db):
    db.rows((Path(__file__).parents[2] / "examples" / "follow_tables.sql").read_text())
    db.rows("CREATE INDEX ON workflow_graphs USING graphmatch (graph graph_feature_ops)")
    return db


@pytest.fixture
def tables(recipe):
    recipe.rows("""TRUNCATE workflows CASCADE;
                   INSERT INTO workflows VALUES (1), (2);
                   INSERT INTO steps SELECT id, step, upper(step) FROM workflows, unnest('{a,b,c}'::text[]) step;
                   INSERT INTO links VALUES (1, 'a', 'b'), (2, 'a', 'b')""")
    return recipe


def stale(db):
    """The workflows whose graph differs from what graph_from_sql makes of the rows, which the recipe does not use."""
    return db.column("""
        SELECT id FROM workflows LEFT JOIN workflow_graphs kept ON workflow_id = id LEFT JOIN graph_from_sql(
            'SELECT workflow_id AS graph_id, id, kind AS label FROM steps',
            'SELECT workflow_id AS graph_id, source, target, jsonb_build_object(''port'', port) AS properties
             FROM links', true) made ON graph_id = id::text
        WHERE kept.graph IS DISTINCT FROM coalesce(made.graph, '')""")


def begin(db, level):
    """A connection in a transaction that has taken its snapshot."""
    writer = Database(db.name)
    writer.rows(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
    return writer


def commit_with_retries(writer, level, statements):
    """Goes on with the open transaction. Returns how often it had to start again."""
    for retries in range(1000):
        try:
            for statement in [*statements, "COMMIT"]:
                writer.rows(statement)
            return retries
        except RETRIED:
            writer.rows(f"ROLLBACK; BEGIN ISOLATION LEVEL {level}")
    raise AssertionError("the transaction never got through")


@pytest.mark.parametrize("statement, rebuilds", [
    ("INSERT INTO workflows VALUES (3)", 1),
    ("INSERT INTO steps SELECT 1, i, 'N' FROM generate_series(1, 50) i", 1),
    ("INSERT INTO links SELECT id, 'b', 'c', port FROM workflows, generate_series(1, 20) port", 2),
    ("UPDATE steps SET kind = 'X' WHERE workflow_id = 1", 1),
    ("UPDATE steps SET note = 'seen'", 0),
    ("UPDATE steps SET kind = kind", 0),
    ("UPDATE workflows SET name = 'renamed'", 0),
    ("UPDATE links SET workflow_id = 2, port = 1 WHERE workflow_id = 1", 2),
    ("DELETE FROM links WHERE workflow_id = 2", 1),
    ("DELETE FROM links WHERE false", 0),
    ("DELETE FROM workflows WHERE id = 1", 0),
    ("TRUNCATE links", 2),
    ("TRUNCATE steps CASCADE", 2),
    # These change two tables or more, and each table's trigger rebuilds.
    ("DELETE FROM steps WHERE workflow_id = 1", 2),
    ("UPDATE steps SET id = id || '2' WHERE workflow_id = 1", 2),
    ("UPDATE workflows SET id = 7 WHERE id = 1", 2),
    ("""WITH w AS (INSERT INTO workflows VALUES (3)), s AS (INSERT INTO steps VALUES (3, 'a', 'A'))
        INSERT INTO links VALUES (3, 'a', 'a')""", 3),
])
def test_one_rebuild_for_a_statement(tables, statement, rebuilds):
    writer = Database(tables.name)
    writer.rows("SET track_functions = 'all'; BEGIN; " + statement)
    calls = writer.value("SELECT coalesce(pg_stat_get_xact_function_calls('workflow_graph'::regproc), 0)")
    writer.rows("COMMIT")
    writer.close()
    assert (stale(tables), calls) == ([], rebuilds)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("waits", [True, False])
def test_two_writers_each_add_an_edge(tables, level, waits):
    first, second = begin(tables, "READ COMMITTED"), begin(tables, level)
    first.rows("INSERT INTO links VALUES (1, 'b', 'c')" + ("" if waits else "; COMMIT"))
    second_pid = second.connection.get_backend_pid()
    with ThreadPoolExecutor() as pool:
        retries = pool.submit(commit_with_retries, second, level, ["INSERT INTO links VALUES (1, 'c', 'a')"])
        while not retries.done() and not tables.value("SELECT pg_blocking_pids(%s)", second_pid):
            time.sleep(0.01)
        assert retries.done() != waits
        first.rows("COMMIT")
        assert retries.result() == (0 if level == "READ COMMITTED" else 1)
    assert tables.value("SELECT graph_without_properties(graph) FROM workflow_graphs WHERE workflow_id = 1") == (
        "(a:A)-->(b:B)-->(c:C)-->(a)")
    first.close()
    second.close()


@pytest.mark.parametrize("level", LEVELS)
def test_a_key_that_is_used_again_keeps_nothing_of_its_old_graph(tables, level):
    writer = begin(tables, level)
    tables.rows("DELETE FROM workflows WHERE id = 1")
    commit_with_retries(writer, level, ["INSERT INTO workflows VALUES (1)"])
    writer.close()
    assert tables.column("SELECT graph FROM workflow_graphs WHERE workflow_id = 1") == [""]


@pytest.mark.parametrize("level", LEVELS)
def test_truncate_loses_no_workflow_that_came_later(tables, level):
    writer = begin(tables, level)
    tables.rows("INSERT INTO workflows VALUES (3); INSERT INTO steps VALUES (3, 'a', 'A');"
                "INSERT INTO links VALUES (3, 'a', 'a')")
    if level == "READ COMMITTED":
        writer.rows("TRUNCATE links; COMMIT")
    else:
        with pytest.raises(psycopg2.errors.FeatureNotSupported, match="READ COMMITTED"):
            writer.rows("TRUNCATE links")
    writer.close()
    assert stale(tables) == []


def random_change(random):
    workflow, a, b = random.randint(1, 3), random.choice("abcd"), random.choice("abcd")
    return random.choices([
        f"INSERT INTO links VALUES ({workflow}, '{a}', '{b}', {random.randrange(3)})",
        f"INSERT INTO steps VALUES ({workflow}, '{a}', 'new') ON CONFLICT DO NOTHING",
        f"UPDATE steps SET kind = '{b}' WHERE id = '{a}'",
        f"UPDATE steps SET note = '{b}' WHERE workflow_id = {workflow}",
        f"UPDATE links SET workflow_id = {workflow} WHERE source = '{a}' AND target = '{b}'",
        f"DELETE FROM links WHERE workflow_id = {workflow} AND source = '{a}'",
        f"DELETE FROM steps WHERE workflow_id = {workflow} AND id = '{a}'",
        f"INSERT INTO workflows VALUES ({workflow}) ON CONFLICT DO NOTHING",
        "DELETE FROM workflows WHERE id = 3"], [10, 6, 2, 1, 1, 2, 1, 2, 1])[0]


@pytest.mark.parametrize("levels", [*([level] * 3 for level in LEVELS), LEVELS], ids=[*LEVELS, "mixed"])
def test_random_writers(tables, levels):
    def write(seed, level):
        random, writer, committed = Random(seed), Database(tables.name), 0
        writer.rows("SET deadlock_timeout = 10")
        for _ in range(rounds(40, 600)):
            writer.rows(f"BEGIN ISOLATION LEVEL {level}")
            try:
                commit_with_retries(writer, level, [random_change(random) for _ in range(random.randint(1, 2))])
                committed += 1
            except psycopg2.IntegrityError:
                writer.rows("ROLLBACK")
            # A later rebuild would hide a lost change, so each commit is checked.
            assert stale(writer) == []
        writer.close()
        return committed

    with ThreadPoolExecutor(len(levels)) as pool:
        assert sum(pool.map(write, range(len(levels)), levels)) >= 10
