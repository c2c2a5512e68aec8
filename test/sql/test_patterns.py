"""Patterns through SQL: the type, parameters, @@ and the index. test/core holds them against brute force."""

import gzip
import io
import json
import random
import subprocess

import psycopg2.errors as errors
import pytest

from bench.database import Database
from bench.transfers import load_ledger, ring_join, ring_pattern
from random_graphs import insert_random


def random_pattern(rng, name="n", depth=1):
    def node(number):
        me, a, b = f"{name}{number}", *rng.sample("ABC", 2)
        choices = ["", f":{a}", f":{a}", f":{a}|{b}", f":!{a}", f" WHERE {me}:{a} AND degree({me}) > 1 OR {me}:{b}",
                   f" WHERE NOT ({me}:!{a} OR degree({me}) = 1)", f" WHERE label({me}) IN ['{a}', '{b}']"]
        if depth:
            inner = [f"EXISTS {{ ({me})--({me}x0), {random_pattern(rng, me + 'x', 0)} }}" for _ in range(2)]
            choices += [" WHERE " + rng.choice([inner[0], " OR ".join(inner), "NOT " + inner[0],
                                                f"{inner[0]} OR {me}:{a}"])] * 2
        return f"({me}{rng.choice(choices)})"

    nodes = rng.randint(1, 2 + depth)
    paths = [node(number) for number in range(nodes)]
    for number in range(1, nodes):
        edge = rng.choice(["--", "--", "-->", "-[:x]-", "-[:x|y]-", "<-[:!x]-"])
        paths.append(f"({name}{number}){edge}({name}{rng.randrange(number)})")
    if not depth or rng.random() < 0.5:
        return ", ".join(paths)
    a, b = (f"{name}{rng.randrange(nodes)}" for _ in range(2))
    x, y = rng.sample("ABC", 2)
    return ", ".join(paths) + rng.choice([
        f" WHERE degree({a}) < degree({b}) OR {a}:{x} OR {b}:{y}", f" WHERE NOT ({a})-->()-->({b})",
        f" WHERE ({a})-[:x]-(:{x})--({b})", f" WHERE ({a})--(:{x})--({b}) OR id({a}) < id({b})",
        f", ({a})-[:x*1..3]->(far:{x})", f", ({a})-[*2..3]-({b})"])


@pytest.fixture(scope="module", autouse=True)
def graphs(db):
    rng = random.Random(1)
    db.create_collection("graphs")
    insert_random(db, "graphs", rng, range(400))
    db.rows("SELECT sing_build_index()")
    insert_random(db, "graphs", rng, range(400, 420))
    db.rows("INSERT INTO graphs VALUES ('null', NULL), ('empty', '')")
    db.rows("CREATE TABLE kin (label, group_id) AS VALUES ('A', 'g'), ('B', 'g')")


@pytest.fixture(autouse=True)
def default_settings(db):
    db.rows("RESET ALL; SET jit = off")


def test_the_index_and_threads_change_no_answer(db):
    rng = random.Random(2)
    matched = 0
    for _ in range(120):
        pattern = random_pattern(rng)
        options = f"groups => {rng.choice(['NULL', repr('kin')])}, directed => {rng.random() < 0.7}, " \
                  f"induced => {rng.random() < 0.3}, unique_subgraphs => {rng.random() < 0.3}"
        answers = []
        for index, threads, plan in (("on", 1, "enable_seqscan"), ("off", 2, "enable_bitmapscan")):
            db.rows(f"SET graphmatch.enable_index = {index}; SET graphmatch.max_threads = {threads};"
                    f"SET enable_seqscan = on; SET enable_bitmapscan = on; SET {plan} = off")
            counts, mappings = (db.rows(f"SELECT * FROM {function}(%s::graphquery, 5, {options})", pattern)
                                for function in ("sing_count", "sing_match"))
            assert [key for key, count in counts for _ in range(count)] == [key for key, _ in mappings]
            keys = db.column('SELECT graph_id FROM graphs WHERE graph @@ %s ORDER BY graph_id COLLATE "C"', pattern)
            assert keys == db.column("SELECT graph_id FROM sing_match(%s::graphquery)", pattern)
            answers.append((counts, mappings, keys))
        assert answers[0] == answers[1], pattern
        aligned = db.rows(f"SELECT graph_id, mapping FROM graphs, sing_align(%s, graph, 5, {options})", pattern)
        assert sorted(aligned, key=lambda row: row[0]) == mappings
        matched += bool(counts)
    assert matched > 80


def test_a_pattern_that_is_a_graph_matches_as_that_graph(db):
    rng = random.Random(3)
    for _ in range(60):
        arrow = rng.choice(["-", "->"])
        paths = [f"({n}{rng.choice(['', ':A', ':B'])})" for n in range(3)]
        pairs = rng.sample([(0, 1), (1, 2), (2, 0), (0, 0)], rng.randint(1, 3))
        text = ", ".join(paths + [f"({a})-{rng.choice(['', '[:x]'])}{arrow}({b})" for a, b in pairs])
        options = f"induced => {rng.random() < 0.5}, unique_subgraphs => {rng.random() < 0.5}"
        counts = [db.rows(f"SELECT * FROM sing_count(%s::{kind}, {options})", text) for kind in ("graph", "graphquery")]
        assert counts[0] == counts[1], (text, options)


def test_the_index_filters_by_what_conditions_imply(db):
    db.rows("""CREATE TABLE chains AS
               SELECT n::text AS graph_id, format('(:A {x: 1})-[:e%s]-(:B%s)--(:C)', n % 50, n % 100)::graph AS graph
               FROM generate_series(1, 5000) n""")
    db.rows("SELECT sing_build_index('chains'); ANALYZE chains; SET max_parallel_workers_per_gather = 0")
    for pattern, rows in [("(:A {x: 1})--(:B1|B2)", 100), ("(:A)-[:e1|e2]-(:B1|B3|B4)", 50),
                          ("(n WHERE n:B1 AND n.x IS NULL OR n:B2)--()", 100),
                          ("(n WHERE EXISTS { (n:A)--(:B1) } OR EXISTS { (n:C)--(:B2) })", 100)]:
        assert db.value("SELECT count(*) FROM sing_match(%s::graphquery, collection => 'chains')", pattern) == rows
        assert db.value("SELECT verified FROM graphmatch_last_search()") == rows
    for condition, node in [("graph @@ '(:B1|B2)'", "Bitmap Heap Scan"), ("'(:B1|B2)' @@ graph", "Bitmap Heap Scan"),
                            ("graph @@ '({x: 1})'", "Seq Scan")]:
        assert db.value(f"EXPLAIN (FORMAT JSON) SELECT * FROM chains WHERE {condition}")[0]["Plan"]["Node Type"] == node
    db.rows("DROP TABLE chains")


def test_stored_patterns_join_with_graphs(db):
    rng = random.Random(4)
    patterns = [random_pattern(rng) for _ in range(30)]
    db.rows("CREATE TABLE rules AS SELECT n, p::graphquery FROM unnest(%s) WITH ORDINALITY u (p, n)", patterns)
    db.rows("ANALYZE rules")
    expected = [db.value("SELECT count(*) FROM sing_match(%s::graphquery)", pattern) for pattern in patterns]
    for memory in ("1GB", "1MB"):
        db.rows(f"SET graphmatch.work_mem = '{memory}'")
        found = db.column("SELECT unnest(ARRAY(SELECT n FROM rules WHERE graph @@ p)) FROM graphs")
        assert [found.count(n + 1) for n in range(30)] == expected
    assert db.value("SELECT count(*) FROM rules WHERE p @@ '(:Z)'::graph") == sum(
        db.value("SELECT '(:Z)'::graph @@ %s", pattern) for pattern in patterns)
    assert db.rows("SELECT p FROM rules EXCEPT SELECT p::text::graphquery FROM rules") == []


def test_rings_in_order_of_time_are_those_of_a_join(db):
    db.rows("""SELECT setseed(0.25);
               CREATE TABLE moves AS
                   SELECT id, (random() ^ 2 * 300)::int AS source, (random() ^ 2 * 300)::int AS target,
                          (random() * 20)::int AS day FROM generate_series(1, 3000) id;
               CREATE TABLE ledger AS SELECT 'all' AS graph_id, graph FROM graph_from_sql(NULL,
                   $$SELECT source, target, jsonb_build_object('id', id, 'day', day) AS properties FROM moves$$,
                   true)""")
    for size in (2, 3, 4):
        ring = ring_join(size).replace("transfers", "moves")
        ids = ", ".join(f"t{n}.id" for n in range(size))
        listed = ", ".join(f"(edges #> '{{t{n},properties,id}}')::int" for n in range(size))
        expected = sorted(db.rows(ring.replace("count(*)", ids)))
        pattern = ring_pattern(size)
        assert sorted(db.rows(f"SELECT {listed} FROM ledger, pattern_matches(%s, graph)", pattern)) == expected
        assert len(expected) > 50
        accounts = ", ".join(f"t{n}.source" for n in range(size))
        assert db.value("SELECT occurrences FROM sing_count(%s::graphquery, NULL, 'ledger')", pattern) == len(
            db.rows(ring.replace("count(*)", "DISTINCT " + accounts)))
    db.rows("DROP TABLE moves, ledger")


def test_real_rings(db, data, tmp_path):
    (tmp_path / "transfers.csv").write_bytes(gzip.decompress((data / "transfers" / "transfers.csv.gz").read_bytes()))
    load_ledger(db, tmp_path / "transfers.csv")
    assert [db.value("SELECT count(*) FROM ledger, pattern_matches(%s, graph)", ring_pattern(size))
            for size in (3, 4, 5)] == [1261, 1090, 1444]
    db.rows("DROP TABLE transfers, ledger")


def test_the_edges_of_a_match(db):
    target = """(`a"b`)<-[:é {w: 1.5, name: "x\\"", ok: true, big: 9007199254740993}]-(2), (2)-->(3), (2)-[:p]->(3)"""
    ask = "SELECT mapping, edges, edges = edges::text::jsonb FROM pattern_matches(%s, %s, %s, directed => %s)"
    properties = {"w": 1.5, "name": 'x"', "ok": True, "big": 9007199254740993}
    first = {"source": "2", "target": 'a"b', "label": "é", "properties": properties}
    pattern = "(u)-[first {ok: true}]-(v)-[e]->(w)"
    assert db.rows(ask, pattern, target, None, True) == [
        ({"u": 'a"b', "v": "2", "w": "3"},
         {"first": first, "e": {"source": "2", "target": "3", "label": label, "properties": {}}}, True)
        for label in (None, "p")]
    assert len(db.rows(ask, pattern, target, 1, True)) == 1
    converging = "(u)-[{ok: true}]->(v)<-[:%]-(w)"
    assert [len(db.rows(ask, converging, target, None, arrows)) for arrows in (True, False)] == [0, 1]
    assert db.rows("SELECT edges FROM pattern_matches('(:A)-[t*]->()', '(:B)-->()', groups => 'kin')") == [({},)]
    assert db.rows(ask, None, target, None, True) == db.rows(ask, pattern, None, None, True) == []
    with pytest.raises(errors.InvalidParameterValue, match="max_matches"):
        db.rows(ask, pattern, target, 0, True)


def test_many_mappings_spill_to_disk_and_too_many_are_refused(db):
    db.rows("""CREATE TABLE star AS SELECT 's' AS graph_id, string_agg(format('(0)--(%s)', n), ',')::graph AS graph
               FROM generate_series(1, 50) n; ANALYZE star; SET graphmatch.work_mem = '1MB'""")
    for call in ("star, sing_align(%s, graph, NULL)", "star, pattern_matches(%s, graph)",
                 "sing_match(%s::graphquery, NULL, 'star')"):
        assert db.value(f"SELECT count(*) FROM {call}", "(a)--(h)--(b), (h)--(c)") == 50 * 49 * 48
        with pytest.raises(errors.ConfigurationLimitExceeded, match="more than a billion"):
            db.rows(f"SELECT * FROM {call} LIMIT 1", ", ".join(["(h)--()"] * 8))
    assert [db.value(f"EXPLAIN (FORMAT JSON) SELECT * FROM star, {call}")[0]["Plan"]["Plan Rows"] for call in (
        "sing_align('(a)', graph)", "sing_align('(a)', graph, max_matches => 7)", "sing_align('(a)', graph, NULL)",
        "pattern_matches('(a)', graph)")] == [1, 7, 1000, 1000]
    db.rows("DROP TABLE star")


def test_partitions_share_one_budget_of_prepared_patterns(db):
    db.rows("CREATE TABLE parted (id int, graph graph) PARTITION BY LIST (id)")
    for number in range(32):
        db.rows(f"CREATE TABLE parted_{number} PARTITION OF parted FOR VALUES IN ({number})")
    db.rows("""INSERT INTO parted SELECT generate_series(0, 31), '(a:C {x: 0})--(b:O)';
               CREATE TABLE watch AS
               SELECT graphquery('(a:C WHERE a.x <= $n)--(:O)', jsonb_build_object('n', n % 100)) AS p
               FROM generate_series(1, 300) n; SET graphmatch.work_mem = '8MB'""")
    assert db.value("SELECT sum((SELECT count(*) FROM parted WHERE graph @@ p)) FROM watch") == 32 * 300
    db.rows("DROP TABLE parted, watch")


def test_a_group_may_be_longer_than_a_pattern(db):
    db.rows("""CREATE TABLE wide AS
               SELECT repeat('x', 500) || n AS label, 'g' AS group_id FROM generate_series(1, 5000) n""")
    assert db.value("SELECT count(*) FROM sing_align(%s, %s, groups => 'wide')",
                    f"(:{'x' * 500}1 {{k: 1}})", f"(:{'x' * 500}2 {{k: 1}})") == 1
    db.rows("DROP TABLE wide")


def test_two_labels_get_a_notice(db):
    for pattern, notices in [("(:Person:Admin)", 1), ("(a:A)--(b) WHERE (a)--(b:B&C)", 1), ("(:A:A)--(:A|B&!C)", 0)]:
        db.connection.notices.clear()
        assert db.value("SELECT '(:Person)'::graph @@ graphquery(%s)", pattern) is False
        assert sum("two labels" in each for each in db.connection.notices) == notices


def test_parameters_stay_values(db):
    name = "x'}) OR \"\\ `é"
    target = f"(7 {{name: {json.dumps(name)}, big: 9007199254740993}})-[{{w: 1.5}}]->(8)"
    pattern = "(a {name: $name, big: $big} WHERE id(a) IN $ids)-[t WHERE t.w = $w OR $none IS NOT NULL]->()"
    values = {"name": name, "big": 9007199254740993, "ids": [7, "x"], "w": 1.5, "none": None}
    ask = "SELECT mapping FROM sing_align(graphquery(%s, %s)::text::graphquery, %s)"
    assert db.column(ask, pattern, json.dumps(values), target) == [{"a": "7", "_1": "8"}]
    assert db.column(ask, pattern, json.dumps(values | {"big": 9007199254740992}), target) == []


@pytest.mark.parametrize("expression, error, message", [
    ("'(a {x: $x})'::graphquery", errors.UndefinedParameter, r'"\$x" of graphquery at position 8'),
    ("""graphquery('(a {x: $x})', '{"y": 1}')""", errors.UndefinedParameter, "has no value"),
    ("""graphquery('(a {x: $x})', '{"x": [1]}')""", errors.InvalidParameterValue, "only follow IN"),
    ("""graphquery('(a)', '{"x": [[1]]}')""", errors.InvalidParameterValue, "neither a value nor a list"),
    ("""graphquery('(a)', '{"x": {}}')""", errors.InvalidParameterValue, "neither a value nor a list"),
    ("""graphquery('(a)', '{"x": 1e999}')""", errors.NumericValueOutOfRange, "out of range"),
    ("graphquery('(a)', '[]')", errors.InvalidParameterValue, "must be a JSON object"),
    ("'(a:)'::graphquery", errors.InvalidTextRepresentation, "position 4: expected a label"),
    ("'(a)--+(b)'::graphquery", errors.FeatureNotSupported, "variable length"),
    ("graphquery('(a) WHERE ' || repeat('EXISTS { (a) WHERE ', 9999))", errors.ProgramLimitExceeded, "nested"),
])
def test_bad_input(db, expression, error, message):
    with pytest.raises(error, match=message):
        db.rows(f"SELECT {expression}")


def test_the_deepest_nesting_runs_on_worker_threads(db):
    db.rows("SET graphmatch.max_threads = 2")
    pattern = "(a) WHERE " + "EXISTS { (a) WHERE " * 60 + "a:A" + " }" * 60
    assert db.rows("SELECT * FROM sing_count(%s::graphquery)", pattern) == db.rows(
        "SELECT * FROM sing_count('(:A)'::graph)")


def test_a_hard_subquery_can_be_cancelled(db):
    rng = random.Random(5)
    dense = ", ".join(f"({a})--({b})" for a in range(300) for b in range(a) if rng.random() < 0.8)
    clique = ", ".join(f"(n{a})--(n{b})" for a in range(45) for b in range(a))
    db.rows("SET statement_timeout = 300")
    with pytest.raises(errors.QueryCanceled):
        db.rows("SELECT %s::graph @@ %s", dense, f"(n0 WHERE EXISTS {{ {clique} }})")
    with pytest.raises(errors.QueryCanceled):
        db.rows("SELECT %s::graph @@ %s", dense + ", (0)--(leaf)", "(a WHERE id(a) = 0)-[*20]-(b WHERE id(b) = 'leaf')")


def test_patterns_survive_a_dump_and_a_binary_copy(db):
    source = Database.create("patterns_source")
    rng = random.Random(6)
    texts = [random_pattern(rng) for _ in range(20)] + ["(`a\tb`:`é``` {k: '\\n\\u0001\"'})"]
    source.rows("CREATE TABLE rules AS SELECT unnest(%s)::graphquery AS p", texts)
    expected = source.column("SELECT p::text FROM rules")
    with source.connection.cursor() as cursor:
        copy = io.BytesIO()
        cursor.copy_expert("COPY rules TO STDOUT (FORMAT binary)", copy)
        cursor.copy_expert("COPY rules FROM STDIN (FORMAT binary)", io.BytesIO(copy.getvalue()))
        for good, bad in ((b"\x01(", b"\x02("), ("é".encode(), b"\xff\xff")):
            with pytest.raises(errors.InvalidBinaryRepresentation):
                cursor.copy_expert("COPY rules FROM STDIN (FORMAT binary)",
                                   io.BytesIO(copy.getvalue().replace(good, bad)))
    restored = Database.create("patterns_restored")
    dump = subprocess.run(["pg_dump", source.name], stdout=subprocess.PIPE, check=True).stdout
    subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", restored.name], input=dump, check=True)
    assert restored.column("SELECT p::text FROM rules") == expected * 2
    source.close()
    restored.close()


def test_a_kept_graph_follows_its_row(db):
    """A large graph stays open between searches, which must not outlive a change or its rollback."""
    def chain(weight):
        return f"(SELECT string_agg(format('(%s)-[{{w: {weight}}}]->(%s)', n, n + 1), ',')::graph " \
               "FROM generate_series(1, 80000) n)"

    def weights():
        return [w for w in (1, 2) if db.value(
            "SELECT graph @@ q AND EXISTS (SELECT FROM sing_align(q, graph)) "
            "AND EXISTS (SELECT FROM sing_count(q, collection => 'large')) "
            f"FROM large, graphquery('(a WHERE id(a) = 7)-[{{w: {w}}}]->()') q")]

    db.rows(f"CREATE TABLE large AS SELECT 'g' AS graph_id, {chain(1)} AS graph")
    assert weights() == [1]
    assert db.value("SELECT count(*) FROM pg_backend_memory_contexts WHERE name = 'graphmatch kept graph'") == 1
    db.rows(f"BEGIN; UPDATE large SET graph = {chain(2)}")
    assert weights() == [2]
    db.rows("ROLLBACK")
    assert weights() == [1]
    db.rows("DROP TABLE large")
