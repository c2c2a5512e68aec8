"""tale_search through SQL, and what both of TALE's searches find in real data."""

import random

import pytest
from psycopg2 import errors

from bench.near_copies import align_network, load_set, recall
from bench.planted import load_planted
from bench.related import E_VALUES, Families, chance_rows, first_and_found, namesakes, search_relatives
from random_graphs import insert_random, random_graph


def random_chain(chance, labels="ABCDEF"):
    nodes = chance.randint(8, 24)
    return "--".join(f"({n}:{chance.choice(labels)})" for n in range(nodes)) + "".join(
        f", ({chance.randrange(nodes)})--({chance.randrange(nodes)})" for _ in range(chance.randint(0, nodes)))


@pytest.fixture(scope="module")
def mixed(db):
    """Chains and other graphs, some of them pending in the index or deleted."""
    chance = random.Random(1)
    db.create_collection("mixed")
    for first in (0, 400):
        insert_random(db, "mixed", chance, range(first, first + 300), most_nodes=14, labels="ABCDEF")
        db.rows("INSERT INTO mixed SELECT * FROM unnest(%s::text[], %s::graph[])",
                list(range(first + 300, first + 400)), [random_chain(chance) for _ in range(100)])
        db.rows("SELECT tale_build_index('mixed')")
    db.rows("DELETE FROM mixed WHERE graph_id::int % 3 = 0; UPDATE mixed SET graph = NULL WHERE graph_id = '1'")
    db.rows("CREATE TABLE kin AS SELECT * FROM (VALUES ('A', 1), ('B', 1), ('B', 2), ('F', 2)) v (label, group_id)")
    return db


@pytest.mark.parametrize("seed", range(18))
def test_neither_the_index_nor_threads_change_the_answer(mixed, seed):
    chance = random.Random(seed)
    query = random_chain(chance) if seed % 2 else random_graph(chance, 9, "ABCDEF")
    measure = ["evidence", "coverage", "similarity"][seed % 3]
    pair = (f"groups => {chance.choice(['NULL', repr('kin')])}, directed => {chance.random() < 0.7}, "
            f"ordered => {['NULL', 'true', 'false'][seed // 6]}, rank_by => '{measure}'")
    sql = f"SELECT * FROM tale_search(%s::graph, 6, 'mixed', {pair}, max_candidates => {chance.choice([6, 'NULL'])})"
    answers = []
    for use_index, threads in ((True, 1), (True, 3), (False, 2)):
        mixed.rows("SET graphmatch.enable_index = %s; SET graphmatch.max_threads = %s", use_index, threads)
        answers.append(mixed.rows(sql, query))
    mixed.rows("RESET ALL")
    rows = answers[0]
    assert rows == answers[1] == answers[2] != []
    assert rows == sorted(rows, key=lambda row: (-row[3 + seed % 3], row[1]))
    for row in rows:
        assert row[2] == pytest.approx(mixed.value("SELECT count(graph) FROM mixed") * 2 ** -row[3])
        assert [row[3:]] == mixed.rows(f"SELECT c.* FROM mixed, tale_compare(%s, graph, {pair}) c WHERE graph_id = %s",
                                       query, row[1])


@pytest.mark.parametrize("modulus, used_index", [(2, True), (50, False)])
def test_among_equals_a_search_of_those_rows_alone(mixed, modulus, used_index):
    mixed.rows(f"CREATE OR REPLACE VIEW chosen AS SELECT * FROM mixed WHERE graph_id::int % {modulus} = 0")
    query = random_chain(random.Random(modulus))
    rows = mixed.rows("SELECT * FROM tale_search(%s::graph, 3, 'mixed', max_candidates => 3, "
                      "among => ARRAY(SELECT graph_id FROM chosen))", query)
    assert mixed.value("SELECT used_index FROM graphmatch_last_search()") == used_index
    assert rows == mixed.rows("SELECT * FROM tale_search(%s::graph, 3, 'chosen', max_candidates => 3)", query) != []


@pytest.mark.parametrize("function", ["tale_match", "tale_search"])
def test_pages_do_not_overlap(mixed, function):
    sql = f"SELECT * FROM {function}(%s::graph, top_k => %s, collection => 'mixed', max_candidates => 30)"
    for seed in range(4):
        query = random_chain(random.Random(seed))
        whole = mixed.rows(sql, query, 30)
        assert len(whole) == 30
        assert [mixed.rows(sql, query, top_k) for top_k in (1, 10, 20)] == [whole[:1], whole[:10], whole[:20]]


def test_a_notice_says_when_the_best_match_is_chance(mixed):
    def notices(query):
        mixed.connection.notices.clear()
        mixed.rows("SELECT * FROM tale_match(%s::graph, collection => 'mixed')", query)
        return "".join(mixed.connection.notices)

    assert "tale_search" in notices(random_chain(random.Random(5)))
    stored = mixed.value("SELECT graph::text FROM mixed ORDER BY graph_edge_count(graph) DESC NULLS LAST LIMIT 1")
    assert notices(stored) == notices(stored + ", (new:NEW)") == ""


def long_path(nodes):
    return "--".join(f"({n}:L{n * n % 23})" for n in range(nodes))


def test_ordered_alignment_keeps_to_work_mem(db):
    sql = "SELECT coverage FROM tale_compare(%s, %s, ordered => true)"
    path = long_path(2000)  # whose table takes 16 MB
    with pytest.raises(errors.ConfigurationLimitExceeded, match="graphmatch.work_mem"):
        db.rows("SET LOCAL graphmatch.work_mem = '12MB';" + sql, path, path)
    for _ in range(3):
        assert db.value("SET LOCAL graphmatch.work_mem = '24MB';" + sql, path, path) == 1


def test_a_long_ordered_alignment_can_be_cancelled(db):
    db.rows("CREATE TABLE long_path AS SELECT %s::graph AS graph", long_path(30000))
    with pytest.raises(errors.QueryCanceled):
        db.rows("SET LOCAL graphmatch.work_mem = '4GB'; SET LOCAL statement_timeout = 100;"
                "SELECT coverage FROM long_path, tale_compare(graph, graph, ordered => true)")


@pytest.mark.parametrize("hubs, labels, missing", [(1, 1, 0), (1, 5, 0), (2, 1, 0), (1, 5, 300)])
def test_a_large_star_takes_no_time_for_each_pair_of_its_leaves(db, hubs, labels, missing):
    def star(leaves):
        return ", ".join(f"(h{hub}:H)--({leaf}:L{leaf % labels})" for hub in range(hubs) for leaf in range(leaves))

    assert db.value("SET LOCAL statement_timeout = '20s'; SELECT matched_edges FROM tale_compare(%s, %s)",
                    star(40_000), star(40_000 - missing)) == hubs * (40_000 - missing)


@pytest.mark.parametrize("name, least", [("HIV", 0.95), ("HIV with bond labels", 0.95), ("aids", 0.9), ("kegg", 0.95),
                                         ("ENZYMES", 0.95), ("IMDBBINARY", 0.9)])
def test_tale_match_recalls_its_true_top_ten(db, data, name, least):
    load_set(db, data, name)
    got = recall(db, 20, 20 if "HIV" in name or name == "aids" else 8)
    assert got.source_found == 1 and got.recall >= least and got.clear_leaders_found == got.clear_leaders, got


def test_a_network_without_labels_keeps_its_edges(db, data):
    assert align_network(db, data, "25")[0] >= 0.98


def test_relatives_of_proteins_come_first(db, data):
    families = Families(data / "contacts" / "families.tsv")
    load_set(db, data, "contacts")
    first, found = first_and_found(search_relatives(db, families, families.queries[1::2],
                                                    "tale_search(%s, ordered => true)"))
    assert first >= 0.9 and found >= 0.82


def test_planted_sources_are_first_and_significant(db, data):
    queries = load_planted(db, data / "contacts")[::3]
    db.rows("SELECT tale_build_index()")
    for query in queries:
        assert db.rows("SELECT m.graph_id, e_value < 0.001 FROM planted p, tale_search(p.graph, 1) m "
                       "WHERE p.graph_id = %s", query.name) == [(query.source, True)]


@pytest.mark.parametrize("name", ["contacts", "HIV", "kegg"])
def test_e_values_hold(db, data, name):
    load_set(db, data, name)
    assert all(rows <= 3 * limit for rows, limit in zip(chance_rows(db, 10), E_VALUES))


def test_a_fly_pathway_finds_its_human_namesake(db, data):
    found, queries = namesakes(db, data, "tale_search")
    assert queries == 101 and found >= 99
