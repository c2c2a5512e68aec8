"""saga_match, saga_align, saga_distance and the fragment index. The core's tests check the matches."""

import json
import math
import re
from pathlib import Path
from random import Random

import psycopg2
import pytest
from random_graphs import insert_random, random_graph

from bench import kegg

PATH = "(a:A)--(b:B)--(c:C)--(d:D)"
KEGG = "collection => 'human', groups => 'ko_groups', directed => false"


@pytest.fixture(scope="module", autouse=True)
def graphs(db):
    db.create_collection("graphs")
    insert_random(db, "graphs", Random(1), range(150), most_nodes=10, labels="ABCDEFG")
    db.rows("CREATE TABLE kin (label text, group_id text, cost float8)")
    db.rows("INSERT INTO kin VALUES ('A', 'g', 0.5), ('B', 'g', 0.5), ('B', 'h', 2), ('G', 'h', 2)")


@pytest.fixture(autouse=True)
def default_settings(db):
    db.rows("RESET ALL")
    del db.connection.notices[:]


def align(db, columns, target, arguments="", query=PATH):
    return db.rows(f"SELECT {columns} FROM saga_align(%s, %s {arguments})", query, target)


def distance(db, target, mapping, arguments=""):
    return db.value(f"SELECT saga_distance(%s, %s, %s {arguments})", PATH, target, json.dumps(mapping))


def random_searches(count):
    """A query, the arguments that saga_distance takes too, and the rest."""
    random = Random(2)
    for _ in range(count):
        model = (f", groups => {random.choice(['NULL', repr('kin')])}, directed => {random.random() < 0.7}"
                 f", w_e => {random.choice([1, 1, 0, 0.3])}, gap_cost => {random.choice([3, 0.7])}")
        rest = (f", k => {random.randint(2, 4)}, d_max => {random.randint(1, 4)}"
                f", p_gap => {random.choice([1, 1, 0.4])}, max_pair_dist => {random.choice([3, 0, 1])}")
        yield random_graph(random, most_nodes=7, labels="ABCDEFG"), model, rest


def ring(nodes, chords):
    random = Random(nodes)
    edges = [(n, (n + 1) % nodes) for n in range(nodes)]
    edges += [random.sample(range(nodes), 2) for _ in range(chords)]
    return ", ".join(f"({a}:C)--({b}:C)" for a, b in edges)


def test_rows_agree_with_saga_distance_and_saga_align(db):
    checked = 0
    for query, model, rest in random_searches(30):
        rows = db.rows(
            f"""SELECT m.rank, m.distance, graph_id, saga_distance(%s, graph, m.mapping {model}),
                       (SELECT mapping FROM saga_align(%s, graph {model} {rest})) = m.mapping
                FROM saga_match(%s::graph {model} {rest}) m JOIN graphs USING (graph_id) ORDER BY rank""",
            query, query, query)
        assert [row[0] for row in rows] == list(range(1, len(rows) + 1))
        assert rows == sorted(rows, key=lambda row: row[1:3])
        assert all(row[1] == row[3] and row[4] for row in rows)
        checked += len(rows)
    assert checked > 200


def test_an_index_changes_no_answer(db):
    def answers():
        return [db.rows(f"SELECT * FROM saga_match(%s::graph, top_k => NULL {model} {rest})", query)
                for query, model, rest in random_searches(30)]

    db.rows("SET graphmatch.enable_index = off")
    expected = answers()
    db.rows("RESET graphmatch.enable_index")
    for d_max in (1, 2, 5):
        db.rows("SELECT saga_build_index(d_max => %s)", d_max)
        assert answers() == expected
    db.rows("SELECT * FROM saga_match(%s::graph)", PATH)
    assert db.value("SELECT used_index AND filtered > 50 FROM graphmatch_last_search()")


def test_the_index_follows_changes(db):
    db.create_collection("changing")
    index = db.value("SELECT saga_build_index('changing')")
    found = "SELECT count(*) FROM saga_match(%s::graph, top_k => NULL, collection => 'changing')"
    for turn in range(1, 6):
        db.rows("INSERT INTO changing SELECT %s || '.' || n, %s FROM generate_series(1, 4) n", turn, PATH)
        db.rows("DELETE FROM changing WHERE graph_id = %s", f"{turn}.1")
        assert db.value(found, PATH) == 3 * turn
        db.rows("VACUUM changing")
        assert db.value(found, PATH) == 3 * turn
    assert db.value("SELECT graphmatch_index_check(%s)", index)


def test_p_values_depend_on_the_seed_alone(db):
    db.rows("SELECT saga_build_index()")
    db.rows("CREATE TABLE reversed AS SELECT * FROM graphs ORDER BY graph_id DESC")

    def search(arguments="", top_k=None):
        return db.rows(f"SELECT * FROM saga_match(%s::graph, random_graphs => 9, top_k => %s {arguments})",
                       PATH, top_k)

    expected = search()
    assert len(expected) > 5
    assert search(top_k=3) == expected[:3]
    assert search(", collection => 'reversed'") == expected
    assert search(", seed => -1") != expected
    for setting in ("max_threads = 1", "max_threads = 5", "enable_index = off"):
        db.rows(f"SET graphmatch.{setting}")
        assert search() == expected


def test_top_k_only_cuts_the_list_where_the_budget_runs_out_too(db):
    db.create_collection("rings")
    for nodes in range(14, 44):
        db.rows("INSERT INTO rings VALUES (%s, %s)", nodes, ring(nodes, 4))
    sql = "SELECT * FROM saga_match('16', 1, %s, 'rings', max_steps => 20000, random_graphs => 2)"
    expected = db.rows(sql, None)
    assert not all(row[7] for row in expected)
    assert db.rows(sql, 4) == expected[:4]


def test_the_shuffles_of_every_other_graph_count(db):
    db.create_collection("few")
    triangle = "(a:A)--(b:B)--(c:C)--(a)"
    db.rows("INSERT INTO few VALUES ('q', %s), ('same', %s), ('other', '(:X)--(:Y)')", triangle, triangle)
    db.rows("SELECT saga_build_index('few')")
    # Every shuffle of a triangle is a triangle, and no shuffle of the other graph matches.
    assert db.rows("SELECT graph_id, p_value FROM saga_match('q', collection => 'few', random_graphs => 10)"
                   ) == [("same", 11 / 21)]
    assert align(db, "p_value", triangle, ", random_graphs => 10", triangle) == [(1,)]
    assert align(db, "p_value", triangle, query=triangle) == [(None,)]


def test_gap_costs(db):
    target = "(a:A)--(b:B)--(c:C)--(:X)--(:X)--(d:D)"
    columns = "distance, node_gaps, matched_nodes"
    assert align(db, columns, target) == [(3, 3, 3)]
    assert align(db, columns, target, """, gap_costs => '{"d": 0.5, "a": null}', w_g => 2""") == [(1, 0.5, 3)]
    forbidden = """, gap_costs => '{"d": "Infinity"}'"""
    assert align(db, columns, target, forbidden) == [(6, 0, 4)]
    assert align(db, "mapping ? 'd'", target, forbidden + ", w_g => 0") == [(True,)]
    assert align(db, columns, "(a:A)--(b:B)--(c:C)", forbidden) == []
    assert align(db, columns, target, ", gap_cost => 'Infinity'") == [(6, 0, 4)]


def test_a_weight_of_zero_never_gives_nan(db):
    apart = "(a:A)--(b:B), (c:C), (d:X)"
    assert distance(db, apart, {"a": "a", "c": "c"}) == math.inf
    assert distance(db, apart, {"a": "a", "c": "c"}, ", w_e => 0") == 6
    assert distance(db, apart, {"d": "d"}, ", w_n => 0") == math.inf
    assert distance(db, apart, {}, ", w_g => 0, gap_cost => 'Infinity'") == math.inf
    assert distance(db, apart, {}, ", w_g => 0") == 0


def test_direction_counts_each_way(db):
    query, target = "(a:A)-->(b:B)-->(c:C)-->(a)", "(a:A)<--(b:B)<--(c:C)<--(a)"
    assert align(db, "distance", target, query=query) == [(6,)]
    assert align(db, "distance", target, ", directed => false", query) == [(0,)]


def test_null_graphs_give_nothing(db):
    assert db.rows("SELECT * FROM saga_match(NULL::graph)") == []
    assert align(db, "*", None) == []
    assert db.value("SELECT saga_distance(%s, %s, NULL)", PATH, PATH) is None


@pytest.mark.parametrize("argument, message", [
    ("w_e => -1", "w_e must be finite and at least 0, not -1"),
    ("w_n => 'NaN'", "w_n must be finite and at least 0, not NaN"),
    ("w_g => 'Infinity'", "w_g must be finite and at least 0, not Infinity"),
    ("gap_cost => 0", "gap_cost must be greater than 0, not 0"),
    ("p_gap => 1.5", "p_gap must be between 0 and 1, not 1.5"),
    ("k => 1", "k must be 2, 3 or 4, not 1"),
    ("d_max => 0", "d_max must be at least 1, not 0"),
    ("max_pair_dist => -1", "max_pair_dist must be at least 0, not -1"),
    ("min_nodes => 0", "min_nodes must be at least 1, not 0"),
    ("max_steps => 0", "max_steps must be at least 1, not 0"),
    ("top_k => 0", "top_k must be at least 1, not 0"),
    ("random_graphs => -1", "random_graphs must be at least 0, not -1"),
    ("""gap_costs => '{"a": 0}'""", 'node "a" in gap_costs must be greater than 0, not 0'),
    ("""gap_costs => '{"a": "NaN"}'""", 'node "a" in gap_costs must be greater than 0, not NaN'),
    ("""gap_costs => '{"a": "3 apples"}'""", 'must be a float8, not "3 apples"'),
    ("""gap_costs => '{"z": 1}'""", 'gap_costs names node "z", which is not in the query'),
    ("gap_costs => '[1]'", "gap_costs must be a JSON object")])
def test_bad_arguments(db, argument, message):
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match=re.escape(message)):
        db.rows(f"SELECT * FROM saga_match(%s::graph, {argument})", PATH)


@pytest.mark.parametrize("argument", ["w_e => 1e308", "w_g => 1e308", "gap_cost => 1e308, w_g => 0",
                                      "w_n => 1e200, groups => 'dear'"])
def test_a_distance_that_could_overflow_is_refused(db, argument):
    db.rows("CREATE OR REPLACE VIEW dear AS SELECT unnest('{A,B}'::text[]) AS label, 1 AS group_id, 1e200 AS cost")
    with pytest.raises(psycopg2.errors.NumericValueOutOfRange, match="more than a float8 holds"):
        align(db, "distance", PATH, f", {argument}")


def test_a_search_that_ends_undecided_says_so(db):
    def acyclic(seed):
        random = Random(seed)
        return ", ".join(f"({a})-->({b})" for b in range(30) for a in range(b) if random.random() < 0.12)

    assert align(db, "*", acyclic(1), ", min_nodes => 24, max_steps => 1", acyclic(2)) == []
    assert "step budget ran out before any match was found in 1 graph" in db.connection.notices[-1]


def test_few_labels_stay_within_the_budget_and_the_memory_limit(db):
    db.rows("SET graphmatch.work_mem = '8MB'")
    assert align(db, "optimal, matched_nodes > 5", ring(90, 20), query=ring(60, 12)) == [(False, True)]


# These searches would run for days, so they end only if they notice the cancel.
@pytest.mark.parametrize("arguments", [
    "max_steps => 1e15::bigint", "max_steps => 1, random_graphs => 2000000000"])
def test_a_search_can_be_cancelled(db, arguments):
    db.rows("SET statement_timeout = '150ms'")
    with pytest.raises(psycopg2.errors.QueryCanceled):
        align(db, "*", ring(90, 20), f", {arguments}", ring(60, 12))


def test_the_documented_groups_are_those_that_are_measured():
    page = (Path(__file__).parents[2] / "docs" / "pathways.md").read_text()
    assert " ".join(kegg.KO_GROUPS.format(pathways="kegg").split()) in " ".join(page.split())


@pytest.fixture(scope="module")
def pathways(db, data):
    kegg.load(db, data)
    db.rows("SELECT saga_build_index('human')")


@pytest.mark.usefixtures("pathways")
class TestKegg:
    @pytest.mark.parametrize("query, match", [finding[:2] for finding in kegg.FINDINGS])
    def test_the_papers_findings(self, db, query, match):
        assert db.rows(
            f"SELECT matched_nodes >= 4, optimal, p_value < 0.05 FROM saga_match(%s, top_k => NULL, {KEGG}, "
            "random_graphs => 20) WHERE graph_id = %s", query, match) == [(True, True, True)]

    @pytest.mark.parametrize("function", ["saga_match", "tale_match"])
    def test_mouse_wnt_finds_human_wnt(self, db, function):
        assert db.column(f"SELECT graph_id FROM {function}((SELECT graph FROM mouse "
                         f"WHERE graph_id = 'mmu04310'), top_k => 1, {KEGG})") == ["hsa04310"]

    def test_the_index_is_small_and_changes_nothing(self, db):
        assert db.value("SELECT pg_relation_size(saga_build_index('human'))") < 10e6
        sql = (f"SELECT m.* FROM (SELECT graph_id FROM human ORDER BY md5(graph_id) LIMIT 25) queries, "
               f"saga_match(queries.graph_id, top_k => NULL, {KEGG}) m")
        rows = db.rows(sql)
        assert sum(row[7] for row in rows) >= 0.95 * len(rows) > 500
        db.rows("SET graphmatch.enable_index = off")
        assert db.rows(sql) == rows
