"""sigma_match and sigma_filter through SQL."""

import gzip
import random
from collections import Counter

import psycopg2
import pytest
from random_graphs import insert_random, random_graph
from rounds import rounds

from bench.database import Database

METHODS = ["multiset", "mom", "grafil", "edge"]
QUERY = "(SELECT graph FROM queries WHERE graph_id = %s)"


@pytest.fixture(scope="module")
def mixed(db):
    """Random graphs, most of them in the index and some in its pending list."""
    rng = random.Random(1)
    db.create_collection("mixed")
    insert_random(db, "mixed", rng, range(150))
    db.rows("SELECT sigma_build_index('mixed')")
    insert_random(db, "mixed", rng, range(150, 180))
    db.rows("CREATE TABLE kin (label text, group_id text); INSERT INTO kin VALUES ('A', 'g'), ('C', 'g')")
    return db


def random_searches(db, seed, count):
    """The leading arguments of searches of `mixed`, as SQL."""
    rng = random.Random(seed)
    for _ in range(count):
        query = random_graph(rng, most_nodes=6)
        pairs = db.value("SELECT count(DISTINCT (least(source, target), greatest(source, target))) "
                         "FROM graph_edges(%s)", query)
        yield (f"'{query}'::graph", rng.randrange(max(pairs, 1)),
               f"'mixed', {rng.choice(['NULL', repr('kin')])}, {rng.random() < 0.7}")


def with_setting(db, name, value, sql):
    db.rows(f"SET graphmatch.{name} = {value}")
    try:
        return db.rows(sql)
    finally:
        db.rows(f"RESET graphmatch.{name}")


def test_neither_index_nor_threads_change_a_row(mixed):
    found = 0
    for number, (query, deletions, rest) in enumerate(random_searches(mixed, 2, 60)):
        sql = f"SELECT * FROM sigma_match({query}, {deletions}, {rest}, {number % 2 == 0})"
        rows = with_setting(mixed, "max_threads", 1, sql)
        assert mixed.value("SELECT used_index FROM graphmatch_last_search()")
        assert rows == with_setting(mixed, "enable_index", "off", sql)
        assert rows == with_setting(mixed, "max_threads", 3, sql)
        assert [row[0] for row in rows] == sorted(row[0] for row in rows)
        found += sum(row[1] > 0 for row in rows)
    assert found > 300


def test_zero_deletions_is_exact_search(mixed):
    for number, (query, _, rest) in enumerate(random_searches(mixed, 3, rounds(60, 300))):
        exact = mixed.rows(f"SELECT graph_id, 0, '[]'::jsonb, mapping FROM sing_match({query}, 1, {rest})")
        assert mixed.rows(f"SELECT * FROM sigma_match({query}, 0, {rest}, {number % 2 == 0})") == exact


@pytest.mark.parametrize("use_index", ["on", "off"])
def test_filters_keep_every_match(mixed, use_index):
    for query, deletions, rest in random_searches(mixed, 4, 40):
        matches = with_setting(mixed, "enable_index", "off",
                               f"SELECT graph_id, deletions FROM sigma_match({query}, {deletions}, {rest})")
        for method in METHODS:
            sql = f"SELECT * FROM sigma_filter({query}, {deletions}, {rest}, '{method}')"
            bounds = dict(with_setting(mixed, "enable_index", use_index, sql))
            assert all(bounds[key] <= fewest for key, fewest in matches)
            assert all(bound <= deletions for bound in bounds.values())


@pytest.mark.parametrize("encoding", ["UTF8", "LATIN1"])
def test_results_are_the_jsonb_that_postgresql_makes(encoding):
    # More members than jsonb's stride of offsets, and keys whose order depends on the encoding.
    ids = [f"{'é' * (number % 3)}{number}\"" for number in range(70)]
    query = ", ".join(f"(hub:H)--(`{name}`:L{number})" for number, name in enumerate(ids))
    target = ", ".join(f"(hub:H)--(`{name}`:L{number})" for number, name in enumerate(ids[:35]))
    db = Database.create("sigma_jsonb", f"ENCODING {encoding} LOCALE 'C' TEMPLATE template0")
    db.create_collection("graphs")
    db.rows("INSERT INTO graphs VALUES ('g', %s)", target)
    (missing, mapping, same), = db.rows(
        "SELECT missing_edges, mapping, missing_edges = missing_edges::text::jsonb "
        "AND mapping::text = mapping::text::jsonb::text AND mapping ?& %s FROM sigma_match(%s::graph, 40)",
        ids[:35], query)
    db.close()
    assert same
    assert mapping == {name: name for name in ["hub", *ids[:35]]}
    assert sorted(map(sorted, missing)) == sorted(sorted(["hub", name]) for name in ids[35:])


def grid(side, diagonal):
    cells = [(row, column) for row in range(side) for column in range(side)]
    steps = [(0, 1), (1, 0)] + [(1, 1)] * diagonal
    return ", ".join(f"(n{row}_{column})--(n{row + down}_{column + right})" for row, column in cells
                     for down, right in steps if (row + down, column + right) in cells)


@pytest.mark.parametrize("side", [10, 20])
def test_a_hopeless_search_needs_little_memory_and_can_be_cancelled(db, side):
    db.create_collection("lattice")
    db.rows("INSERT INTO lattice VALUES ('g', %s)", grid(side, False))
    db.rows("SET graphmatch.work_mem = '4MB'; SET statement_timeout = '300ms'")
    with pytest.raises(psycopg2.errors.QueryCanceled):
        db.rows("SELECT * FROM sigma_match(%s::graph, 40, 'lattice')", grid(7, True))
    db.rows("RESET graphmatch.work_mem; RESET statement_timeout")


@pytest.fixture(scope="module")
def aids(db, data):
    db.load("graphs", data / "aids" / "graphs.gfu.gz")
    db.load("queries", data / "aids" / "queries.gfu")
    db.create_collection("first1000")
    db.rows("INSERT INTO first1000 SELECT * FROM graphs WHERE graph_id::int < 1000")
    db.rows("SELECT sigma_build_index(), sigma_build_index('first1000')")
    return db


class Molecules(dict):
    """The labels and the edges of a table's graphs, read when first asked for."""

    def __init__(self, db, table):
        self.db, self.table = db, table

    def __missing__(self, key):
        graph = f"(SELECT graph FROM {self.table} WHERE graph_id = %s)"
        self[key] = (dict(self.db.rows(f"SELECT * FROM graph_nodes({graph})", key)),
                     self.db.rows(f"SELECT source, target FROM graph_edges({graph})", key))
        return self[key]


def check_mapping(query, target, missing, mapping, keep_isolated):
    (labels, edges), (target_labels, target_edges) = query, target
    present = {*target_edges, *((b, a) for a, b in target_edges)}
    assert missing == [[a, b] for a, b in edges if (mapping.get(a), mapping.get(b)) not in present]
    kept_nodes = {node for edge in edges if list(edge) not in missing for node in edge}
    assert set(mapping) == (set(labels) if keep_isolated else kept_nodes)
    assert all(labels[ours] == target_labels[theirs] for ours, theirs in mapping.items())
    assert max(Counter(mapping.values()).values()) == 1


@pytest.mark.parametrize("answers, deletions, collection, keep_isolated", [
    ("deletions1-all", 1, "graphs", False),
    ("deletions2-all", 2, "graphs", False),
    ("deletions2-first1000-keep-isolated", 2, "first1000", True),
    ("deletions4-first1000", 4, "first1000", False),
])
def test_published_answers(aids, data, answers, deletions, collection, keep_isolated):
    queries, targets = Molecules(aids, "queries"), Molecules(aids, collection)
    with gzip.open(data / "aids" / f"{answers}.tsv.gz", "rt") as lines:
        expected = {name: sorted(matches) for name, *matches in map(str.split, lines)}
    for name, matches in expected.items():
        arguments = (name, deletions, collection)
        rows = aids.rows(f"SELECT * FROM sigma_match({QUERY}, %s, %s, keep_isolated => %s)",
                         *arguments, keep_isolated)
        assert sorted(f"{key}:{fewest}" for key, fewest, _, _ in rows) == matches
        assert all(len(missing) == fewest for _, fewest, missing, _ in rows)
        for key, _, missing, mapping in rows[::1 if collection == "first1000" else 1 + len(rows) // 100]:
            check_mapping(queries[name], targets[key], missing, mapping, keep_isolated)
        for method in METHODS:
            bounds = dict(aids.rows(f"SELECT * FROM sigma_filter({QUERY}, %s, %s, method => %s)",
                                    *arguments, method))
            assert all(bounds[key] <= fewest for key, fewest, _, _ in rows)
