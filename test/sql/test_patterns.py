"""Patterns through SQL: the type, parameters, @@ and the index. test/core holds them against brute force."""

import io
import json
import random
import subprocess

import psycopg2.errors as errors
import pytest

from bench.database import Database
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
    return ", ".join(paths)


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
