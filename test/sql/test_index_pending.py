"""No row stops VACUUM or another row's insert, and an insert that waits still meets serializable readers."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from psycopg2 import errors

from bench.database import Database

DIRECTORY, MAINTENANCE = 1, 2
LITTLE_MEMORY = "SET graphmatch.work_mem = '2MB'; SET maintenance_work_mem = '1MB'"
MOST_LISTS = 32


@pytest.fixture(scope="module", autouse=True)
def stock(checked_db):
    checked_db.rows("""
        CREATE TABLE large AS SELECT graph_build(array_agg(i::text), array_agg('g' || i), '{}', '{}') AS graph
        FROM generate_series(1, 60000) i;
        CREATE TABLE bulky AS SELECT graph_build(ARRAY[repeat('x', 300000)], '{A}', '{}', '{}') AS graph""")


@pytest.fixture
def connect(db):
    sessions = []
    yield lambda: sessions.append(Database(db.name)) or sessions[-1]
    for session in sessions:
        session.close()


@pytest.fixture(params=["tale", "sing", "saga"])
def paper(request, db):
    db.rows(f"""RESET ALL; DROP TABLE IF EXISTS graphs;
                CREATE TABLE graphs (graph_id serial PRIMARY KEY, graph graph) WITH (autovacuum_enabled = off);
                SELECT {request.param}_build_index()""")
    return request.param


def add(db, table, copies=1):
    db.rows(f"INSERT INTO graphs (graph) SELECT graph FROM {table}, generate_series(1, {copies})")


def add_small(db, count):
    db.rows("INSERT INTO graphs (graph) SELECT random_graph(i) FROM generate_series(1, %s) i", count)


def info(db, columns):
    return db.rows(f"SELECT {columns} FROM indexes_of('graphs') i, graphmatch_index_info(i)")[0]


def assert_found(db, paper, label, count):
    db.rows("RESET ALL")
    top_k = "" if paper == "sing" else ", top_k => NULL"
    assert db.value(f"SELECT count(*) FROM {paper}_match('(a:{label})'::graph {top_k})") == count
    assert db.value("SELECT used_index FROM graphmatch_last_search()")
    assert db.value("SELECT graphmatch_index_check(indexes_of('graphs'))")


@contextmanager
def lock_held(db, session, purpose):
    """A VACUUM that is stopped in one of its pauses, while it holds this lock of the index and not the other."""
    pid = session.value("SELECT pg_backend_pid()")
    session.rows("SET vacuum_cost_delay = 2; SET vacuum_cost_limit = 1")
    wanted = {DIRECTORY: [DIRECTORY, MAINTENANCE], MAINTENANCE: [MAINTENANCE]}[purpose]

    def is_there():
        return db.value("SELECT wait_event = 'VacuumDelay' FROM pg_stat_activity WHERE pid = %s", pid) and (
            db.column("SELECT objsubid FROM pg_locks WHERE pid = %s AND locktype = 'object' ORDER BY 1", pid) == wanted)

    def is_stopped():
        with open(f"/proc/{pid}/stat") as stat:
            return stat.read().rsplit(")", 1)[1].split()[0] == "T"

    with ThreadPoolExecutor() as pool:
        vacuum = None
        try:
            while True:
                if vacuum is None or vacuum.done():
                    vacuum = pool.submit(session.rows, "VACUUM (PROCESS_TOAST false) graphs")
                if not is_there():
                    continue
                os.kill(pid, signal.SIGSTOP)
                while not is_stopped():
                    time.sleep(0.001)
                if is_there():
                    break
                os.kill(pid, signal.SIGCONT)
            yield
        finally:
            # It ends here, so that the rows that came meanwhile stay pending.
            db.rows("SELECT pg_cancel_backend(%s)", pid)
            os.kill(pid, signal.SIGCONT)


@pytest.mark.parametrize("then", ["VACUUM", "insert"])
def test_a_row_whose_insert_failed_is_dropped(db, paper, then):
    db.rows(LITTLE_MEMORY)
    with pytest.raises(errors.ConfigurationLimitExceeded):
        add(db, "large")
    assert info(db, "pending") == (1,)
    db.rows("VACUUM graphs") if then == "VACUUM" else add_small(db, 256)
    assert info(db, "graphs, pending, dead") == (0 if then == "VACUUM" else 256, 0, 0)


def test_rows_that_were_rolled_back_are_not_indexed(db, paper):
    db.rows("BEGIN; SAVEPOINT s")
    add_small(db, 100)
    db.rows("ROLLBACK TO s")
    add_small(db, 156)
    db.rows("COMMIT")
    assert info(db, "graphs, pending") == (156, 0)


def test_a_live_row_that_cannot_be_indexed_stays_a_candidate(db, connect, paper):
    with lock_held(db, connect(), MAINTENANCE):
        add_small(db, 10)
        add(db, "large")
    db.rows(LITTLE_MEMORY)
    add_small(db, 256)
    assert info(db, "pending") == (11,), "a small insert leaves a large graph to VACUUM"
    db.rows("VACUUM graphs")
    assert info(db, "graphs, pending") == (267, 1)
    assert_found(db, paper, "g77", 1)

    db.rows(LITTLE_MEMORY)
    db.rows("VACUUM FULL graphs")
    assert "could not take in 1 graph" in db.connection.notices.pop()
    assert_found(db, paper, "g77", 1)

    db.rows("DELETE FROM graphs WHERE graph_id = 11")
    db.rows("VACUUM graphs")
    assert info(db, "graphs, pending, dead") == (266, 0, 0)


def test_a_small_insert_finds_room_among_lists_of_large_graphs(db, connect, paper):
    with lock_held(db, connect(), MAINTENANCE):
        add(db, "bulky", MOST_LISTS)
    db.rows("INSERT INTO graphs (graph) SELECT '(a:B)' FROM generate_series(1, 600)")
    assert_found(db, paper, "A", MOST_LISTS)
    db.rows("VACUUM graphs")
    assert info(db, "pending") == (1,)
    assert_found(db, paper, "A", MOST_LISTS)


def test_a_segment_too_large_to_rewrite_stays(db, paper):
    add_small(db, 2)
    add(db, "large")
    db.rows(f"DELETE FROM graphs WHERE graph_id < 3; {LITTLE_MEMORY}")
    db.rows("VACUUM graphs")
    assert info(db, "graphs, pending") == (1, 0)
    assert_found(db, paper, "g77", 1)


def test_an_insert_that_waits_meets_a_reader_that_came_meanwhile(db, connect, paper):
    first, second = connect(), connect()
    search = f"BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT count(*) FROM {paper}_match('(a:X)'::graph)"
    assert first.value(search) == 0
    with ThreadPoolExecutor() as pool:
        with lock_held(db, connect(), DIRECTORY):
            insert = pool.submit(first.rows, "INSERT INTO graphs VALUES (1, '(a:X)')")
            while not db.rows("SELECT pid FROM pg_locks WHERE NOT granted"):
                time.sleep(0.001)
            assert second.value(search) == 0
        insert.result()
    with pytest.raises(errors.SerializationFailure):
        second.rows("INSERT INTO graphs VALUES (2, '(a:X)')")
        first.rows("COMMIT")
        second.rows("COMMIT")
