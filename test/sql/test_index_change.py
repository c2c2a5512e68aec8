"""Indexes stay right through every way in which a table can change."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from bench.database import Database


@pytest.fixture(autouse=True)
def clean_start(checked_db):
    checked_db.rows("RESET ALL; DROP TABLE IF EXISTS graphs, other CASCADE")


def fill(db, first, last, table="graphs"):
    db.rows(f"INSERT INTO {table} (graph_id, graph) SELECT i, CASE WHEN i %% 17 > 0 THEN random_graph(i) END "
            "FROM generate_series(%s, %s) i", first, last)


def create(db, rows=400, kind=""):
    db.rows(f"CREATE {kind} TABLE graphs (spare int, graph_id int PRIMARY KEY, graph graph)")
    fill(db, 1, rows)
    db.rows("CALL build_indexes('graphs')")


def info(db, column):
    return db.column(f"SELECT {column} FROM indexes_of('graphs') i, graphmatch_index_info(i)")


@pytest.mark.parametrize("kind", ["", "UNLOGGED", "TEMPORARY"])
def test_inserts_updates_deletes_and_vacuum(db, kind):
    create(db, kind=kind)
    fill(db, 401, 1100)
    assert all(0 < pending < 256 for pending in info(db, "pending"))
    for change in ("UPDATE graphs SET spare = 1 WHERE graph_id % 2 = 0",
                   "UPDATE graphs SET graph = random_graph(-graph_id) WHERE graph_id % 9 = 0",
                   "DELETE FROM graphs WHERE graph_id % 11 = 0", "VACUUM graphs",
                   "INSERT INTO graphs SELECT 0, -i, random_graph(i) FROM generate_series(1, 100) i",
                   "DELETE FROM graphs WHERE graph_id > 300", "VACUUM graphs"):
        db.rows(change)
        assert db.value("SELECT sound('graphs')"), change
    assert info(db, "pending") == [0, 0, 0]
    assert info(db, "graphs") == [db.value("SELECT count(graph) FROM graphs")] * 3


@pytest.mark.parametrize("change", [
    "REINDEX TABLE graphs", "REINDEX TABLE CONCURRENTLY graphs", "VACUUM FULL graphs",
    "CLUSTER graphs USING graphs_pkey", "ALTER TABLE graphs ALTER graph_id TYPE bigint",
    "ALTER TABLE graphs SET UNLOGGED", "ALTER TABLE graphs DROP spare, ADD extra float8 DEFAULT random()",
    "BEGIN; TRUNCATE graphs; ROLLBACK", "ALTER INDEX graphs_nh_idx SET (s_bit = 8)",
    "BEGIN; SAVEPOINT s; DELETE FROM graphs; ROLLBACK TO s; COMMIT"])
def test_a_change_that_keeps_the_rows_keeps_the_answers(db, change):
    create(db)
    fill(db, 401, 450)
    before = db.value("SELECT agreed('graphs')")
    db.rows(change)
    assert db.rows("SELECT agreed('graphs'), sound('graphs')") == [(before, True)]


def test_emptied_and_refilled(db):
    create(db)
    for emptying in (["TRUNCATE graphs"], ["DELETE FROM graphs", "VACUUM graphs"]):
        for statement in emptying:
            db.rows(statement)
        assert info(db, "segments") == [0, 0, 0]
        assert db.value("SELECT sound('graphs')")
        fill(db, 1, 300)
        assert db.value("SELECT sound('graphs')")


def test_partitions_come_and_go(db):
    db.rows("""CREATE TABLE graphs (graph_id int PRIMARY KEY, graph graph) PARTITION BY RANGE (graph_id);
               CREATE TABLE low PARTITION OF graphs FOR VALUES FROM (0) TO (200);
               CREATE TABLE middle PARTITION OF graphs FOR VALUES FROM (200) TO (400) PARTITION BY HASH (graph_id);
               CREATE TABLE middle0 PARTITION OF middle FOR VALUES WITH (MODULUS 2, REMAINDER 0);
               CREATE TABLE middle1 PARTITION OF middle FOR VALUES WITH (MODULUS 2, REMAINDER 1);
               CREATE TABLE other (graph graph, graph_id int NOT NULL)""")
    fill(db, 1, 399)
    fill(db, 400, 500, "other")
    db.rows("CALL build_indexes('graphs')")
    before = db.value("SELECT agreed('graphs')")
    db.rows("ALTER TABLE graphs ATTACH PARTITION other FOR VALUES FROM (400) TO (600)")
    assert db.value("SELECT sound('graphs') AND agreed('graphs') <> %s", before)
    assert len(info(db, "index_name")) == 3 * 4
    db.rows("ALTER TABLE graphs DETACH PARTITION other CONCURRENTLY")
    assert db.rows("SELECT agreed('graphs'), sound('other')") == [(before, True)]
    db.rows("UPDATE graphs SET graph_id = -graph_id + 399 WHERE graph_id = 399")
    assert db.value("SELECT sound('graphs')")


def test_a_child_table_without_an_index_is_scanned(db):
    create(db, 100)
    db.rows("CREATE TABLE other () INHERITS (graphs)")
    fill(db, 101, 200, "other")
    assert db.value("SELECT count(*) FROM sing_match('(a)'::graph)") == db.value("SELECT count(graph) FROM graphs")
    assert db.value("SELECT sound('graphs')")


def test_a_partial_index_serves_only_the_operator(db):
    db.rows("CREATE TABLE graphs (graph_id int PRIMARY KEY, graph graph)")
    fill(db, 1, 300)
    before = db.value("SELECT agreed('graphs', by_index => false)")
    for kind in ("nh", "path", "fragment"):
        db.rows(f"CREATE INDEX ON graphs USING graphmatch (graph graph_{kind}_ops) WHERE graph_id < 100")
    assert db.value("SELECT agreed('graphs', by_index => false)") == before
    assert db.column("SELECT graphmatch_index_check(i) FROM indexes_of('graphs') i") == [True] * 3
    search = "SELECT graph_id FROM graphs WHERE graph @> '(a:A)--(b:B)' AND graph_id < 100 ORDER BY 1"
    scanned = db.column(search)
    db.rows("ALTER TABLE graphs DROP CONSTRAINT graphs_pkey; SET enable_seqscan = off")
    assert "Bitmap Index Scan" in str(db.rows("EXPLAIN " + search))
    assert db.column(search) == scanned != []


def test_views_and_materialized_views(db):
    create(db)
    db.rows("CREATE VIEW seen AS SELECT * FROM graphs; CREATE MATERIALIZED VIEW kept AS SELECT * FROM graphs")
    db.rows("CALL build_indexes('kept'); REFRESH MATERIALIZED VIEW kept")
    assert db.value("SELECT agreed('graphs') = ALL (ARRAY[agreed('kept'), agreed('seen', by_index => false)])")


def test_little_memory_gives_many_segments_and_the_same_answers(db):
    create(db, 6000)
    before = db.value("SELECT agreed('graphs')")
    db.rows("SET maintenance_work_mem = '1MB'")
    db.rows("REINDEX TABLE graphs")
    assert min(info(db, "segments")) > 1
    assert db.value("SELECT agreed('graphs')") == before
    db.rows("RESET maintenance_work_mem")
    db.rows("VACUUM graphs")
    assert info(db, "segments") == [1, 1, 1]
    db.rows("SET maintenance_work_mem = '1MB'; DELETE FROM graphs WHERE graph_id % 3 = 0")
    db.rows("VACUUM graphs")
    assert db.value("SELECT sound('graphs')")


@pytest.mark.parametrize("slices", [1, 4])
@pytest.mark.long
def test_ten_rounds_of_replacing_every_row_leave_no_bloat(db, slices):
    create(db, 1500)
    for turn in range(1, 11):
        for part in range(slices):
            db.rows("UPDATE graphs SET graph = random_graph(graph_id * %s) WHERE graph_id %% %s = %s",
                    turn + 1, slices, part)
            db.rows("VACUUM graphs")
    assert db.value("SELECT sound('graphs')")
    worn = info(db, "bytes")
    assert max(info(db, "segments")) <= 3
    db.rows("REINDEX TABLE graphs")
    assert all(size <= 2 * fresh for size, fresh in zip(worn, info(db, "bytes"))), (worn, info(db, "bytes"))


def test_build_functions_are_repeatable(db):
    create(db, 10)
    first = db.value("SELECT tale_build_index('graphs')::oid")
    assert db.value("SELECT tale_build_index()::oid") == first
    assert db.value("SELECT tale_build_index('graphs', 32)::text") == "graphs_nh_idx"
    assert info(db, "options") == [{"d_max": 3}, {"s_bit": 32}, {"path_length": 4}]


def test_two_sessions_replace_an_index_at_once(db):
    create(db, 10)
    sessions = [Database(db.name) for _ in range(2)]
    db.rows("BEGIN; LOCK graphs IN ROW EXCLUSIVE MODE")
    with ThreadPoolExecutor() as pool:
        calls = [pool.submit(session.value, "SELECT sing_build_index('graphs', 3)::oid") for session in sessions]
        while db.value("SELECT count(*) FROM pg_locks WHERE NOT granted") < 2:
            time.sleep(0.01)
        db.rows("COMMIT")
    assert calls[0].result() == calls[1].result()
    for session in sessions:
        session.close()


def test_an_insert_logs_little_more_than_its_graph(db):
    create(db, 10)
    fill(db, 11, 12)
    plan = db.value("EXPLAIN (ANALYZE, WAL, FORMAT JSON) "
                    "INSERT INTO graphs SELECT 0, i, '(a)--(b)' FROM generate_series(100, 299) i")[0]["Plan"]
    assert plan["WAL Bytes"] / 200 < 2000


def test_a_new_session_vacuums_a_btree_of_graphs(db):
    db.rows("""CREATE TABLE other (graph graph UNIQUE) WITH (autovacuum_enabled = off);
               INSERT INTO other SELECT format('(%s)', i)::graph FROM generate_series(1, 3000) i""")
    db.rows("DELETE FROM other")
    session = Database(db.name)
    session.rows("VACUUM other")
    assert session.value("SELECT pg_relation_size('other')") == 0
    session.close()
