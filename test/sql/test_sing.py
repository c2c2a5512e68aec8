"""Exact search: its answers, with and without the index, its limits, and its plans."""

import gzip
import itertools
import random

import psycopg2.errors as errors
import pytest

from random_graphs import insert_random, random_graph


def clique(nodes, label="A"):
    return ", ".join(f"({a}:{label})--({b}:{label})" for a, b in itertools.combinations(range(nodes), 2))


def star(leaves):
    return ", ".join(f"(hub)--({leaf})" for leaf in range(leaves))


def collection_of(db, *graphs):
    db.create_collection("graphs")
    for key, graph in enumerate(graphs):
        db.rows("INSERT INTO graphs VALUES (%s, %s)", str(key), graph)


@pytest.fixture(autouse=True)
def default_settings(db):
    db.rows("RESET ALL")


@pytest.mark.parametrize("query, target, options, occurrences", [
    ("(a)--(b)--(c)", "(x)--(y)--(z)--(x)", "", 6),
    ("(a)--(b)--(c)", "(x)--(y)--(z)--(x)", ", induced => true", 0),
    ("(a)--(b)--(c)", "(x)--(y)--(z)--(x)", ", unique_subgraphs => true", 3),
    ("(a:A)-[:p]-(a)", "(x:A)-[:q]-(x), (y:A)--(y), (z:A)-[:p]-(z), (w:A)", "", 1),
    ("(a:A)-[:p]-(b:B)--(a)", "(x:A)-[:p]-(y:B)", "", 0),
    ("(a:A)-[:p]-(b:B)--(a)", "(x:A)-[:p]-(y:B)-[:q]-(x)", "", 1),
    ("(a:A)-[:p]->(b:B)-[:q]->(a)", "(x:A)-[:q]->(y:B)-[:p]->(x)", "", 0),
    ("(a:A)-[:p]->(b:B)-[:q]->(a)", "(x:A)-[:q]->(y:B)-[:p]->(x)", ", directed => false", 1),
    ("(a:A)-->(b:B)-->(a)", "(x:A)--(y:B)", "", 1),
    ("(a:A), (b:A), (c:B)", "(x:A)--(y:B)--(z:A)", "", 2),
    (clique(10), clique(20), "", 670442572800),
    (clique(10), clique(20), ", unique_subgraphs => true", 184756),
], ids=itertools.count())
def test_what_a_match_is(db, query, target, options, occurrences):
    collection_of(db, target)
    for prepare in ("SELECT", "SELECT sing_build_index()"):
        db.rows(prepare)
        found = db.column(f"SELECT occurrences FROM sing_count(%s::graph{options})", query)
        assert found == ([occurrences] if occurrences else [])


def test_workers_that_join_a_long_search_midway_change_no_row(db):
    db.create_collection("few")
    insert_random(db, "few", random.Random(2), range(200))
    db.rows("CREATE TABLE lots AS SELECT graph_id || '/' || n AS graph_id, graph FROM few, generate_series(1, 500) n")
    db.rows("SELECT sing_build_index('lots')")
    search = ("SELECT count(*), sum(occurrences), count(DISTINCT graph_id) "
              "FROM sing_count('(a)--(b)--(c)'::graph, NULL, %s)")
    [expected] = db.rows(search, "few")
    assert expected[0] > 50
    for index in ("on", "off"):
        db.rows(f"SET graphmatch.enable_index = {index}; SET graphmatch.max_threads = 3")
        assert db.rows(search, "lots") == [tuple(500 * each for each in expected)]
    db.rows("RESET ALL; DROP TABLE few, lots")


def test_the_index_and_threads_change_no_answer(db):
    rng = random.Random(1)
    db.create_collection("graphs")
    db.rows("ALTER TABLE graphs ADD note int")
    insert_random(db, "graphs", rng, range(300))
    db.rows("SELECT sing_build_index()")
    insert_random(db, "graphs", rng, range(300, 400))
    db.rows("DELETE FROM graphs WHERE graph_id LIKE '%7'")
    db.rows("VACUUM graphs")
    db.rows("UPDATE graphs SET note = 1 WHERE graph_id LIKE '%3'")
    insert_random(db, "graphs", rng, range(400, 430))
    db.rows("CREATE TABLE kin (label, group_id) AS VALUES ('A', 'g'), ('B', 'g'), ('B', 'h'), ('C', 'h')")

    matched = 0
    for _ in range(80):
        query = random_graph(rng, 4)
        shared = f"groups => {rng.choice(['NULL', repr('kin')])}, directed => {rng.random() < 0.7}"
        options = f"{shared}, induced => {rng.random() < 0.3}, unique_subgraphs => {rng.random() < 0.3}"
        answers = []
        for index, threads in (("on", 1), ("off", 2)):
            db.rows(f"SET graphmatch.enable_index = {index}; SET graphmatch.max_threads = {threads}")
            answers.append([db.rows(f"SELECT * FROM {function}(%s::graph, 5, {options})", query)
                            for function in ("sing_count", "sing_match")])
            assert db.value("SELECT used_index FROM graphmatch_last_search()") == (index == "on")
            counts, mappings = answers[-1]
            assert [key for key, count in counts for _ in range(count)] == [key for key, _ in mappings]
            assert counts == sorted(counts)
            candidates = db.column(f"SELECT * FROM sing_filter(%s::graph, {shared})", query)
            assert set(dict(counts)) <= set(candidates)
        assert answers[0] == answers[1]
        matched += bool(answers[0][0])
    assert matched > 40


def test_operators_agree_with_the_functions(db):
    rng = random.Random(2)
    db.create_collection("graphs")
    insert_random(db, "graphs", rng, range(300))
    db.rows("SELECT sing_build_index()")
    insert_random(db, "graphs", rng, range(300, 320))
    db.rows("INSERT INTO graphs VALUES ('null', NULL), ('empty', '')")
    for _ in range(30):
        queries = [random_graph(rng, 3) for _ in range(2)]
        first, second = (set(db.column("SELECT graph_id FROM sing_count(%s::graph, 1)", q)) for q in queries)
        for plan in ("enable_seqscan", "enable_bitmapscan"):
            db.rows(f"RESET ALL; SET {plan} = off")
            where = "SELECT graph_id FROM graphs WHERE "
            assert set(db.column(where + "graph @> %s AND %s <@ graph", *queries)) == first & second
            assert set(db.column(where + "graph @> ANY (%s::graph[])", queries + [None])) == first | second


def test_an_operator_follows_a_changing_query(db):
    assert db.column("SELECT '(:A)--(:B)'::graph @> q FROM unnest(%s::graph[]) q",
                     ["(:A)", "(:C)", "(:C)", None, "(:B)--()"]) == [True, False, False, None, True]


def test_keys_come_in_c_order(db):
    tails = ("", "é", "Z", "a", "a long tail 2", "a long tail 10", "10", "9")
    keys = ["shared prefix " + tail for tail in tails]
    db.create_collection("graphs")
    db.rows("INSERT INTO graphs SELECT unnest(%s), '(:A)'", keys)
    assert db.column("SELECT graph_id FROM sing_match('(:A)'::graph)") == sorted(keys)


def test_a_query_by_key_is_left_out(db):
    collection_of(db, "(a:A)--(b:B)", "(x:B)--(y:A)--(z:C)")
    assert db.rows("SELECT * FROM sing_match('0')") == [("1", {"a": "y", "b": "x"})]


@pytest.mark.parametrize("call, message", [
    ("sing_match('(a)'::graph, 0)", "max_per_graph must be at least 1"),
    ("sing_count('(a)'::graph, induced => NULL)", "induced must not be null"),
    ("sing_count(''::graph)", "the query graph is empty"),
    ("graphs WHERE graph @> ''", "the query graph is empty"),
    ("sing_filter('(a)'::graph, method => 'best')", 'unknown method "best"'),
    ("sing_build_index(path_length => 0)", "path_length must be between"),
])
def test_bad_arguments(db, call, message):
    collection_of(db, "(a)")
    with pytest.raises(errors.DataError, match=message):
        db.rows(f"SELECT * FROM {call}")


def test_a_null_query_gives_no_rows(db):
    collection_of(db, "(a)")
    for function in ("sing_match", "sing_count", "sing_filter"):
        assert db.rows(f"SELECT * FROM {function}(NULL::graph)") == []


def test_a_count_past_bigint_is_an_error(db):
    collection_of(db, star(100))
    with pytest.raises(errors.NumericValueOutOfRange, match="max_per_graph"):
        db.rows("SELECT * FROM sing_count(%s::graph)", star(20))
    assert db.value("SELECT occurrences FROM sing_count(%s::graph, %s)", star(20), 2**63 - 1) == 2**63 - 1


def test_too_many_mappings_are_an_error_that_names_the_mend(db):
    collection_of(db, clique(40))
    with pytest.raises(errors.ConfigurationLimitExceeded, match="max_per_graph.*sing_count"):
        db.rows("SELECT * FROM sing_match(%s::graph, NULL) LIMIT 5", clique(8))
    triangles = db.value("SELECT count(DISTINCT mapping) FROM sing_match(%s::graph, NULL)", clique(3))
    assert triangles == 40 * 39 * 38

    collection_of(db, *[clique(8)] * 100)
    db.rows("SET graphmatch.work_mem = '2MB'")
    with pytest.raises(errors.ConfigurationLimitExceeded, match="max_per_graph.*sing_count"):
        db.rows("SELECT * FROM sing_match(%s::graph, NULL) LIMIT 5", clique(4))


@pytest.mark.parametrize("call", ["sing_count(%s::graph)", "sing_match(%s::graph)",
                                  "graphs WHERE graph @> %s"])
def test_a_hard_search_can_be_cancelled(db, call):
    rng = random.Random(3)
    pairs = itertools.combinations(range(300), 2)
    dense = ", ".join(f"({a}:A)--({b}:A)" for a, b in pairs if rng.random() < 0.8)
    collection_of(db, dense, dense)
    db.rows("SET statement_timeout = 100")
    with pytest.raises(errors.QueryCanceled):
        db.rows(f"SELECT * FROM {call}", clique(45))


def test_the_planner_tells_rare_queries_from_common_ones(db):
    db.rows("DROP TABLE IF EXISTS graphs")
    db.rows("""CREATE TABLE graphs AS
               SELECT n::text AS graph_id, (ARRAY['mouse', 'fly'])[n % 2 + 1] AS species,
                      format('(%s:A)--(:B%s)--(:C%s)', n, n % 3, n % 1000)::graph AS graph
               FROM generate_series(1, 10000) n""")
    db.rows("SELECT sing_build_index(); ANALYZE graphs; SET max_parallel_workers_per_gather = 0")

    def plan(condition):
        return db.value(f"EXPLAIN (FORMAT JSON) SELECT * FROM graphs WHERE {condition}")[0]["Plan"]

    rare = plan("graph @> '(:B1)--(:C7)' AND species = 'mouse'")
    assert rare["Node Type"] == "Bitmap Heap Scan" and rare["Plan Rows"] < 200
    assert 1500 < plan("'(:A)--(:B1)' <@ graph")["Plan Rows"] < 5500
    common = plan("graph @> '(:A)'")
    assert common["Node Type"] == "Seq Scan" and common["Plan Rows"] > 9000
    assert plan("graph <@ '(:Z)'")["Plan Rows"] < 100
    assert plan("graph @> ''")["Plan Rows"] > 0

    db.rows("SET max_parallel_workers_per_gather = 2; SET parallel_setup_cost = 0")
    db.rows("SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0")
    assert plan("graph @> '(:A)'")["Node Type"] == "Gather"
    assert db.value("SELECT count(*) FROM graphs WHERE graph @> '(:A)'") == 10000


def load_real(db, folder):
    db.load("graphs", folder / "graphs.gfu.gz")
    db.load("queries", folder / "queries.gfu")
    index_bytes = db.value("SELECT pg_relation_size(sing_build_index())")
    assert index_bytes < 10 * db.value("SELECT sum(pg_column_size(graph)) FROM graphs")


@pytest.mark.parametrize("name", ["aids", "dense-contacts", "backbones", "string-go"])
def test_real_collections(db, data, name):
    load_real(db, data / name)
    lines = gzip.decompress((data / name / "contains.tsv.gz").read_bytes()).decode().splitlines()
    for number, (query, *expected) in enumerate(map(str.split, lines)):
        for index in ("on", "off") if number % 10 == 0 else ("on",):
            db.rows(f"SET graphmatch.enable_index = {index}")
            found = db.value("SELECT string_agg(m.graph_id, ' ') FROM queries q, sing_count(q.graph, 1) m "
                             "WHERE q.graph_id = %s", query)
            assert (found or "").split() == sorted(expected), query


def test_real_counts(db, data):
    load_real(db, data / "hprd")
    expected = dict(line.split() for line in (data / "hprd" / "counts.tsv").read_text().splitlines())
    for total, call in (("sum(occurrences)", "sing_count(graph)"), ("count(*)", "sing_match(graph, NULL)")):
        found = db.rows(f"SELECT q.graph_id, {total}::text FROM queries q, {call} GROUP BY 1")
        assert dict(found) == expected
