"""Thresholds on distance and edits, `<@`, joins and streaming: from the index as from a scan."""

import gzip
import random
import re

import psycopg2
import pytest

from bench.database import Database
from random_graphs import random_graph
from rounds import rounds

Q = "'(a:A)--(b:B)--(c:C), (b)--(d:A)'::graph"
NEAR = f"graph <-> {Q} < 0.7"
SCANS = {"index": "enable_seqscan = off; SET enable_bitmapscan = off",
         "bitmap": "enable_seqscan = off; SET enable_indexscan = off",
         "table": "enable_indexscan = off; SET enable_bitmapscan = off"}


@pytest.fixture(scope="module")
def items(checked_db):
    """For each class: several segments, dead rows, pending rows, NULLs, empty graphs and HOT updates."""
    checked_db.rows("""
        CREATE FUNCTION item(i int) RETURNS graph LANGUAGE SQL IMMUTABLE
            RETURN CASE i % 40 WHEN 0 THEN NULL WHEN 1 THEN '' ELSE random_graph(i, 7) END;
        SET maintenance_work_mem = '1MB'""")
    for table, classes in (("items", ["feature", "path"]), ("nh_items", ["nh"])):
        checked_db.rows(f"""
            CREATE TABLE {table} (id int PRIMARY KEY, note int, graph graph)
                WITH (fillfactor = 70, autovacuum_enabled = off);
            INSERT INTO {table} SELECT i, 0, item(i) FROM generate_series(1, 3000) i""")
        for name in classes:
            checked_db.rows(f"CREATE INDEX {table}_{name} ON {table} USING graphmatch (graph graph_{name}_ops)")
        checked_db.rows(f"DELETE FROM {table} WHERE id % 11 = 0")
        checked_db.rows(f"VACUUM ANALYZE {table}")
        checked_db.rows(f"""
            INSERT INTO {table} SELECT i, 0, item(i) FROM generate_series(3001, 3300) i;
            UPDATE {table} SET note = 1 WHERE id % 8 = 0;
            DELETE FROM {table} WHERE id % 13 = 0""")
    return checked_db


def plan(db, sql):
    return "\n".join(db.column("EXPLAIN (COSTS off) " + sql))


def rows_by(db, scan, sql):
    db.rows(f"BEGIN; SET {SCANS[scan]}")
    try:
        assert bool(re.search(r"Index Cond: \(.*(<@|@>|@@)", plan(db, sql))) == (scan != "table")
        return db.rows(sql)
    finally:
        db.rows("ROLLBACK")


def agreed_rows(db, sql):
    expected = rows_by(db, "table", sql)
    assert rows_by(db, "index", sql) == expected
    assert rows_by(db, "bitmap", sql) == expected
    return expected


@pytest.mark.parametrize("table", ["items", "nh_items"])
@pytest.mark.parametrize("condition, most_nodes", [
    ("graph <-> {} < 0.8", 6), ("graph_within({}, graph, 0.85)", 6), ("graph_edit_within(graph, {}, 4)", 5),
    ("graph <@ {}", 40)])
def test_random_queries(items, table, condition, most_nodes):
    found = 0
    for seed in range(rounds(6, 60)):
        query = f"'{random_graph(random.Random(seed), most_nodes, 'ABCDEF')}'::graph"
        found += len(agreed_rows(items, f"SELECT id FROM {table} WHERE {condition.format(query)} ORDER BY id + 0"))
    assert found > 10


@pytest.mark.parametrize("comparison", [
    "{d} < {r}", "{d} <= {r}", "{r} > {d}", "{r} >= {d}", "NOT {d} >= {r}", "{d} < ({r})::float4",
    "{d} < (SELECT {r})", "{d} BETWEEN 0.1 AND {r}", "{d} < {r} OR id = 7"])
def test_each_way_to_write_a_threshold(items, comparison):
    """Some rows lie exactly on the limit. Adding 0 hides the distance from the planner."""
    limit = items.value(f"SELECT graph <-> {Q} FROM items ORDER BY 1 OFFSET 20 LIMIT 1")
    sql = "SELECT id FROM items WHERE " + comparison + " ORDER BY id + 0"
    expected = items.rows(sql.format(d=f"(graph <-> {Q}) + 0", r=f"{limit!r}::float8"))
    for distance in (f"graph <-> {Q}", f"{Q} <-> graph", f"graph_distance(graph, {Q})"):
        written = sql.format(d=distance, r=f"{limit!r}::float8")
        assert "items_feature" in plan(items, written)
        assert items.rows(written) == expected != []


@pytest.mark.parametrize("limit", ["0", "1", "-1", "2", "NaN", "Infinity", "-Infinity"])
@pytest.mark.parametrize("operator", ["<", "<="])
def test_limits_at_the_ends(items, limit, operator):
    sql = "SELECT count(*) FROM items WHERE (graph <-> item(5)){} " + f"{operator} '{limit}'"
    assert agreed_rows(items, sql.format("")) == items.rows(sql.format(" + 0"))


@pytest.mark.parametrize("sql", [
    f"SELECT graph <-> {Q} FROM items WHERE graph <-> {Q} < 0.9 ORDER BY 1",
    f"SELECT graph <-> {Q} FROM items WHERE {NEAR} ORDER BY 1 LIMIT 3",
    f"SELECT graph <-> item(5) FROM items WHERE {NEAR} ORDER BY 1",
    f"SELECT graph <-> item(5), graph <-> item(6) FROM items WHERE {NEAR} ORDER BY 1, 2",
    f"SELECT graph <-> (SELECT NULL::graph) FROM items WHERE {NEAR} ORDER BY 1",
    f"SELECT id FROM items WHERE graph <-> {Q} < 0.8 AND graph_edit_within(graph, {Q}, 4) ORDER BY id + 0",
    "SELECT id FROM items WHERE graph @> '(:A)--(:B)' AND graph @@ '(:C|D)--(:E)' ORDER BY id + 0",
    "SELECT id FROM items WHERE graph <@ ANY (ARRAY[item(5), item(6)]) AND graph <-> item(5) < 1 ORDER BY id + 0"])
def test_conditions_together_and_with_an_order(items, sql):
    assert agreed_rows(items, sql) != []


@pytest.mark.parametrize("condition", [
    "a.graph <-> b.graph < 0.5", "graph_within(b.graph, a.graph, a.id / 200.0)",
    "graph_edit_within(a.graph, b.graph, 2)", "a.graph @> b.graph", "a.graph <@ b.graph"])
def test_joins(items, condition):
    """They have NULLs on both sides, and enough rescans for the index to be copied into memory."""
    sql = (f"SELECT a.id, b.id FROM (SELECT i AS id, item(i) AS graph FROM generate_series(1, 45) i OFFSET 0) a "
           f"LEFT JOIN items b ON {condition} ORDER BY 1, 2")
    assert len(agreed_rows(items, sql)) > 45


def test_an_empty_graph_in_a_row_is_inside_any_other(items):
    for condition in ("graph <@ '(:Z)'", "'(:Z)' @> graph"):
        assert agreed_rows(items, f"SELECT id FROM items WHERE {condition} AND id + 0 < 50") == [(1,), (41,)]


def test_the_planner_takes_the_index_unforced(items):
    for condition in (NEAR, f"graph_within(graph, {Q}, 0.3)", f"graph_edit_within(graph, {Q}, 2)", f"graph <@ {Q}"):
        assert "items_feature" in plan(items, f"SELECT * FROM items WHERE {condition}")
        assert "nh_items_nh" in plan(items, f"SELECT * FROM nh_items WHERE {condition}")
    assert "Index Cond" in plan(items, "SELECT * FROM items a JOIN items b ON a.graph <-> b.graph < 0.3")
    assert "items_pkey" in plan(items, f"SELECT * FROM items WHERE id = 5 AND graph <-> {Q} < 0.9")


@pytest.mark.parametrize("limit", [0.3, 0.7, 0.8, 0.9, 0.95])
def test_the_estimate_is_near_the_count(items, limit):
    """ANALYZE keeps a hundred graphs, so a few hundredths of the table are as near as it can get."""
    sql = f"FROM items WHERE graph <-> {Q} < {limit}"
    estimate = items.value(f"EXPLAIN (FORMAT json) SELECT {sql}")[0]["Plan"]["Plan Rows"]
    assert estimate == pytest.approx(items.value(f"SELECT count(*) {sql}"), rel=0.5, abs=2 + 200 * limit**2)


def test_generic_plans(items):
    items.rows("""
        PREPARE near (graph, float8) AS SELECT count(*) FROM items WHERE graph <-> $1 < $2;
        PREPARE edits (graph, int) AS SELECT count(*) FROM items WHERE graph_edit_within(graph, $1, $2);
        SET plan_cache_mode = force_generic_plan""")
    for name, scanned, limit in (("near", "(graph <-> {}) + 0 < {}", 0.7),
                                 ("edits", "graph_edit_within(graph, {}, {}) IS TRUE", 3)):
        assert "items_feature" in plan(items, f"EXECUTE {name} (NULL, NULL)")
        for arguments in ((Q, limit), ("item(7)", limit), ("NULL::graph", limit), (Q, "NULL"), ("''::graph", 0)):
            assert (items.value(f"EXECUTE {name} ({arguments[0]}, {arguments[1]})")
                    == items.value(f"SELECT count(*) FROM items WHERE {scanned.format(*arguments)}"))
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match="max_edits"):
        items.rows(f"EXECUTE edits ({Q}, -1)")
    items.rows("RESET plan_cache_mode")


def test_partitions_unions_views_and_other_indexes(items):
    items.rows("""
        CREATE TABLE parted (LIKE items) PARTITION BY HASH (id);
        CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1) PARTITION BY HASH (note);
        CREATE TABLE parted_10 PARTITION OF parted_1 FOR VALUES WITH (MODULUS 1, REMAINDER 0);
        INSERT INTO parted TABLE items;
        CREATE INDEX ON parted USING graphmatch (graph graph_feature_ops);
        CREATE TABLE numbers AS SELECT id FROM items WHERE id < 600;
        CREATE INDEX ON numbers USING graphmatch (item(id) graph_feature_ops) WHERE id > 9""")
    for source in ("parted", "(TABLE items UNION ALL TABLE nh_items)", "(SELECT * FROM items ORDER BY note)",
                   "(SELECT id, item(id) AS graph FROM numbers WHERE id > 9)"):
        sql = f"SELECT id FROM {source} s WHERE graph <-> {Q} < 0.8 ORDER BY id + 0"
        assert agreed_rows(items, sql) != []
        assert "Seq Scan" not in plan(items, sql)
    joined = "SELECT a.id, b.id FROM items a JOIN parted b ON a.graph <-> b.graph < 0.5 WHERE a.id < 9 ORDER BY 1, 2"
    assert agreed_rows(items, joined) != []
    assert "Seq Scan" not in plan(items, joined)


def test_a_new_session_plans_its_first_query_with_the_index(items):
    items.rows("CREATE TABLE first AS SELECT graph FROM items WHERE id = 5")
    other = Database(items.name)
    assert "Index Cond" in plan(other, "SELECT id FROM items WHERE graph <-> (TABLE first) < 0.3")
    other.close()


def test_a_user_who_may_only_call_the_distance(items):
    expected = items.value(f"SELECT count(*) FROM items WHERE {NEAR}")
    items.rows("""BEGIN; CREATE ROLE measurer; GRANT SELECT ON items TO measurer;
                  REVOKE ALL ON FUNCTION graph_within, graph_in_distance_ball FROM PUBLIC; SET ROLE measurer""")
    try:
        assert items.value(f"SELECT count(*) FROM items WHERE {NEAR}") == expected
    finally:
        items.rows("ROLLBACK")


def test_the_first_hits_read_little_of_the_index(items):
    def pages(limit):
        items.rows(f"BEGIN; SET {SCANS['index']}")
        sql = f"SELECT FROM many WHERE graph @> '(:A)--(:B)' LIMIT {limit}"
        items.rows(sql)
        before = items.value("SELECT pg_stat_get_xact_blocks_fetched('many_path'::regclass)")
        items.rows(sql)
        after = items.value("SELECT pg_stat_get_xact_blocks_fetched('many_path'::regclass)")
        items.rows("ROLLBACK")
        return after - before

    items.rows("CREATE TABLE many AS SELECT n * 10000 + id AS id, graph FROM items, generate_series(1, 30) n")
    for memory, is_one_segment in (("1GB", True), ("1MB", False)):
        items.rows(f"""DROP INDEX IF EXISTS many_path; SET maintenance_work_mem = '{memory}';
                       CREATE INDEX many_path ON many USING graphmatch (graph graph_path_ops); ANALYZE many""")
        assert items.value("SELECT segments = 1 FROM graphmatch_index_info('many_path')") == is_one_segment
        assert pages(5) < pages(50000) / 2
        assert agreed_rows(items, "SELECT id FROM many WHERE graph @@ '(:A)--(:B|C)--(:D)' ORDER BY id + 0") != []
    assert "Index Scan using many_path" in plan(items, "SELECT FROM many WHERE graph @> '(:A)--(:B)--(:C)' LIMIT 50")


def test_a_query_that_was_read_differently_gets_its_notice_from_the_index_too(db):
    db.rows("""CREATE TABLE bare AS SELECT '(a:C)--(b:C)--(c:O)'::graph AS graph FROM generate_series(1, 500);
               CREATE INDEX ON bare USING graphmatch (graph graph_feature_ops)""")
    for condition in ("graph <-> {} < 0.1", "graph_edit_within(graph, {}, 1)"):
        db.connection.notices.clear()
        labelled = "'(a:C)-[:x]-(b:C)-[:x]-(c:O)'"
        assert rows_by(db, "index", "SELECT FROM bare WHERE " + condition.format(labelled)) == []
        assert "has edge labels" in "".join(db.connection.notices)


@pytest.mark.parametrize("sql", [
    "SELECT id FROM changing WHERE graph @> '(:A)'", f"SELECT id FROM changing WHERE graph <-> {Q} < 0.95",
    f"SELECT id FROM changing ORDER BY graph <-> {Q}"])
def test_a_cursor_gives_each_row_once_while_the_index_is_rewritten(items, sql):
    items.rows("""
        DROP TABLE IF EXISTS changing; CREATE TABLE changing AS SELECT id, graph FROM items WHERE id < 2500;
        CREATE INDEX ON changing USING graphmatch (graph graph_feature_ops);
        CREATE INDEX ON changing USING graphmatch (graph graph_path_ops);
        INSERT INTO changing SELECT i, item(i) FROM generate_series(2500, 2600) i""")
    expected = items.column(sql)
    items.rows(f"BEGIN; SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off; DECLARE c CURSOR FOR {sql}")
    assert "Index Scan" in plan(items, sql)
    rows = items.column("FETCH 3 FROM c")
    other = Database(items.name)
    other.rows("INSERT INTO changing SELECT i, item(i) FROM generate_series(5000, 5600) i")
    other.rows("VACUUM changing")
    other.close()
    rows += items.column("FETCH ALL FROM c")
    items.rows("ROLLBACK")
    assert sorted(rows) == sorted(expected)


def test_a_repeated_argument_may_change(db):
    """PL/pgSQL calls the function from one place, whose kept graph must follow the variables."""
    db.rows("""CREATE FUNCTION distances(a graph[], b graph[]) RETURNS SETOF float8 LANGUAGE plpgsql AS
               'DECLARE x graph; y graph; BEGIN FOR i IN 1 .. cardinality(a) LOOP
                    x := a[i]; y := b[i]; RETURN NEXT x <-> y; END LOOP; END'""")
    chance = random.Random(1)
    graphs = [random_graph(chance) for _ in range(2)] + ["", random_graph(chance, 60)]
    a, b = chance.choices(graphs, k=80), chance.choices(graphs, k=80)
    assert (db.column("SELECT distances(%s::graph[], %s::graph[])", a, b)
            == [db.value("SELECT %s::graph <-> %s", x, y) for x, y in zip(a, b)])


def test_a_large_constant_side_is_fetched_once(items):
    items.rows("""CREATE TABLE large AS SELECT string_agg(format('(%s:A)--(%s)', i, i + 1), ',')::graph AS graph
                  FROM generate_series(1, 5000) i""")
    items.rows("CREATE TABLE alike AS SELECT '(a:A)'::graph FROM items")
    for table in ("items", "alike"):
        for distance in ("graph <-> (TABLE large)", "(TABLE large) <-> graph"):
            sql = f"EXPLAIN (ANALYZE, BUFFERS, FORMAT json) SELECT max({distance}) FROM {table}"
            assert items.value(sql)[0]["Plan"]["Shared Hit Blocks"] < items.value("SELECT count(*) FROM items") / 4


def test_the_class_has_no_parameter(items):
    assert items.value("SELECT options FROM graphmatch_index_info('items_feature')") == {}
    assert items.value("SELECT graphmatch_index_check('items_feature')")
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match="does not apply"):
        items.rows("CREATE INDEX ON items USING graphmatch (graph graph_feature_ops) WITH (s_bit = 32)")
    assert (items.value("SELECT pg_relation_size('items_feature')")
            <= items.value("SELECT pg_relation_size('nh_items_nh')"))


def test_the_published_edit_searches(db, data):
    def table(name):
        lines = gzip.decompress((data / "edit" / name).read_bytes()).decode().splitlines()
        return [line.split("\t") for line in lines[1:]]

    db.load("aids", data / "edit" / "aids42689.geu.gz")
    db.rows("CREATE INDEX ON aids USING graphmatch (graph graph_feature_ops)")
    answers = table("search-answers.tsv.gz")
    for query, complete in table("search-queries.tsv.gz"):
        for edits in range(int(complete) + 1):
            found = db.column("SELECT a.graph_id FROM aids q JOIN aids a ON graph_edit_within(a.graph, q.graph, %s) "
                              "WHERE q.graph_id = %s", edits, query)
            assert sorted(found) == sorted(graph for q, graph, least in answers if q == query and int(least) <= edits)
