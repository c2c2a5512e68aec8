"""Cancellation, the memory limit, leaks and progress. bench/operations.py times how soon a cancel lands."""

import threading
import time
from pathlib import Path

import pytest
from psycopg2 import errors

from bench.database import Database
from bench.operations import ENDLESS, prepare_endless

SEARCHES = ["tale_match", "sing_match", "sigma_match", "saga_match"]


@pytest.fixture(scope="module", autouse=True)
def tables(checked_db):
    prepare_endless(checked_db)
    checked_db.rows("""CREATE TABLE graphs AS SELECT i AS graph_id, random_graph(i) AS graph
                       FROM generate_series(1, 30) i; CALL build_indexes('graphs')""")


@pytest.fixture
def session(db):
    session = Database(db.name)
    session.pid = session.value("SELECT pg_backend_pid()")
    yield session
    session.close()


def status(session, field):
    lines = Path(f"/proc/{session.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field + ":"))


@pytest.mark.parametrize("name", ENDLESS)
def test_statement_timeout_stops_it_and_its_threads(session, name):
    session.rows("SET graphmatch.max_threads = 4; SET statement_timeout = '30ms'")
    with pytest.raises(errors.QueryCanceled):
        session.rows(ENDLESS[name])
    session.rows("RESET statement_timeout")
    assert status(session, "Threads") == 1
    assert session.value("SELECT sound('graphs')")


@pytest.mark.parametrize("stop, error", [("cancel", errors.QueryCanceled), ("terminate", errors.OperationalError)])
def test_a_backend_is_stopped_cleanly_while_its_threads_run(db, session, stop, error):
    def stop_when_threaded():
        while status(session, "Threads") == 1:
            time.sleep(0.001)
        db.rows(f"SELECT pg_{stop}_backend(%s)", session.pid)

    # A first temporary table adds an exit callback of its own, which frees the search's memory.
    session.rows("SELECT count(*) FROM sing_count('1')")
    session.rows("CREATE TEMPORARY TABLE late ()")
    session.rows("SET graphmatch.max_threads = 4; SET statement_timeout = '60s'")
    stopper = threading.Thread(target=stop_when_threaded, daemon=True)
    stopper.start()
    with pytest.raises(error) as raised:
        session.rows(ENDLESS["tale_match"])
    stopper.join()
    assert "timeout" not in str(raised.value)
    assert db.value("SELECT sound('graphs')")  # a crash would have ended this connection too


@pytest.mark.parametrize("name", ["tale_match", "tale_align", "sing_match", "saga_match", "graph_diff", "graph_align",
                                  "graph_read", "graph input"])
def test_work_mem_holds(session, name):
    session.rows("SET graphmatch.work_mem = '1MB'; SET statement_timeout = '60s'")
    with pytest.raises(errors.ConfigurationLimitExceeded, match="graphmatch.work_mem"):
        session.rows(ENDLESS[name])
    assert session.value("SELECT count(*) FROM tale_match('1')") > 0


@pytest.mark.long
def test_ten_thousand_searches_leave_memory_flat(session):
    def run(rounds):
        for turn in range(rounds):
            for search in SEARCHES:
                session.rows(f"SELECT * FROM {search}('(a:A)--(b:B)--(c:C)'::graph)")
            with pytest.raises(errors.UndefinedObject):
                session.rows(f"SELECT * FROM {SEARCHES[turn % 4]}('0')")
            if turn % 20 == 0:
                with pytest.raises(errors.QueryCanceled):
                    session.rows("SET LOCAL statement_timeout = 2;" + ENDLESS["sing_count"])
                with pytest.raises(errors.ConfigurationLimitExceeded):
                    session.rows("SET LOCAL graphmatch.work_mem = 256;" + ENDLESS["tale_align"])
        return status(session, "RssAnon")

    warm = run(200)
    assert run(2000) <= warm + 2048
    # Any count of the core's memory that had leaked would now be in the way.
    session.rows("SET graphmatch.work_mem = '1MB'")
    assert session.value("SELECT count(*) FROM tale_match('1')") > 0


def test_searches_within_one_statement_do_not_pile_up(session):
    def peak(searches):
        session.rows("SELECT count(*) FROM generate_series(1, %s) i, sing_count((1 + i %% 30)::text)", searches)
        return status(session, "VmHWM")

    session.rows("SET jit = off")
    warm = peak(300)
    assert peak(5000) <= warm + 4096


def test_builds_report_progress(db, session):
    def build():
        with pytest.raises(errors.QueryCanceled):
            session.rows(ENDLESS["sing_build_index"])

    builder = threading.Thread(target=build)
    builder.start()
    progress = []
    while builder.is_alive() and not progress:
        progress = db.rows("SELECT phase, blocks_total > 0 FROM pg_stat_progress_create_index WHERE tuples_done > 0")
    session.connection.cancel()
    builder.join()
    assert progress == [("building index: indexing graphs", True)]


def test_the_last_search_is_on_record_and_a_large_scan_gets_a_hint(session):
    session.rows("""CREATE TEMPORARY TABLE large AS SELECT i AS graph_id,
                    (CASE WHEN i <= 7 THEN '(a:A)--(b:B)' ELSE '(a:A)--(b:C)' END)::graph AS graph
                    FROM generate_series(1, 1500) i""")
    search = "SELECT * FROM sing_count('(a:A)--(b:B)'::graph, collection => 'large')"
    record = "SELECT function, used_index, graphs, filtered, verified, returned FROM graphmatch_last_search()"
    session.rows(search)
    assert session.rows(record) == [("sing_count", False, 1500, 0, 1500, 7)]
    assert "Run SELECT sing_build_index('large');" in session.connection.notices.pop()
    session.rows("SELECT sing_build_index('large')")
    session.rows(search)
    assert session.rows(record) == [("sing_count", True, 1500, 1493, 7, 7)]
    assert session.connection.notices == []


def test_a_view_may_search_and_change_settings_in_the_middle_of_a_search(session):
    session.rows("""CREATE TEMPORARY VIEW meddling AS
                    SELECT i AS graph_id, graph FROM generate_series(1, 5000) i JOIN graphs ON graph_id = i % 30
                    WHERE set_config('graphmatch.max_threads', (1 + i / 500)::text, false) <> ''
                      AND (i % 1000 > 0 OR EXISTS (SELECT FROM sing_match(graph)))""")
    search = "SELECT count(*) FROM sing_match('(a)'::graph, collection => 'meddling')"
    assert session.value(search) == session.value("SELECT count(*) FROM meddling")


@pytest.mark.parametrize("command, kept", [("DISCARD ALL", 0), ("SET graphmatch.work_mem = '100MB'", 0),
                                           ("SET graphmatch.work_mem = '2GB'", 1), ("DISCARD PLANS", 1)])
def test_what_drops_the_kept_graph(db, command, kept):
    db.rows("""CREATE TABLE IF NOT EXISTS long_chain AS SELECT string_agg(format('(%s)--(%s)', n, n + 1), ',')::graph
               AS graph FROM generate_series(1, 120000) n""")
    count = "SELECT count(*) FROM pg_backend_memory_contexts WHERE name = 'graphmatch kept graph'"
    search = "SELECT graph_node_count(graph_subgraph(graph, '{7}', 1)) FROM long_chain"
    assert (db.value(search), db.value(count)) == (3, 1)
    db.rows(command)
    assert (db.value(count), db.value(search)) == (kept, 3)
    db.rows("RESET graphmatch.work_mem")
