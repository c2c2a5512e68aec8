"""tale_match through SQL: the shortlist, threads, and the real data's known answers."""

import gzip
import random

import pytest
from psycopg2 import errors

from bench.database import Database
from bench.planted import keepable_edges, load_biogrid, load_planted, recovery
from random_graphs import insert_random, random_graph


@pytest.fixture(scope="module")
def mixed(db):
    """Random graphs, some of them pending in the index, and groups."""
    chance = random.Random(1)
    db.create_collection("mixed")
    insert_random(db, "mixed", chance, range(500), most_nodes=14, labels="ABCDEF")
    db.rows("SELECT tale_build_index('mixed')")
    insert_random(db, "mixed", chance, range(500, 800), most_nodes=14, labels="ABCDEF")
    db.rows("DELETE FROM mixed WHERE graph_id::int % 3 = 0")
    db.rows("CREATE TABLE kin AS SELECT * FROM (VALUES ('A', 1), ('B', 1), ('B', 2), ('F', 2)) v (label, group_id)")
    return db


@pytest.mark.parametrize("seed", range(30))
def test_neither_the_index_nor_threads_change_the_answer(mixed, seed):
    chance = random.Random(seed)
    query = random_graph(chance, 9, "ABCDEF")
    pair = (f"rho => {chance.choice([0, 0.25, 0.6, 1])}, groups => {chance.choice(['NULL', repr('kin')])}, "
            f"directed => {chance.random() < 0.7}, refine => {chance.random() < 0.6}, "
            f"per_graph => {chance.choice([1, 1, 3])}")
    limits = chance.choice(["top_k => NULL", "max_candidates => NULL", "top_k => 5, max_candidates => 40"])
    sql = f"SELECT * FROM tale_match(%s::graph, collection => 'mixed', {pair}, {limits})"
    answers = []
    for use_index, threads in ((True, 1), (True, 3), (False, 2)):
        mixed.rows("SET graphmatch.enable_index = %s; SET graphmatch.max_threads = %s", use_index, threads)
        answers.append(mixed.rows(sql, query))
    mixed.rows("RESET ALL")
    rows = answers[0]
    assert rows == answers[1] == answers[2]
    assert [row[0] for row in rows] == list(range(1, len(rows) + 1))
    assert rows == sorted(rows, key=lambda row: (-row[2], row[1]))
    for row in rows[:5]:
        assert row[2:] in mixed.rows(f"SELECT a.* FROM mixed, tale_align(%s, graph, {pair}) a WHERE graph_id = %s",
                                     query, row[1])


def test_an_exact_copy_is_first_however_short_the_shortlist(mixed):
    chance = random.Random(2)
    checked = 0
    for _ in range(60):
        query = random_graph(chance, 6, "ABCDEF")
        containing = mixed.column("SELECT graph_id FROM mixed WHERE graph @> %s ORDER BY 1 LIMIT 2", query)
        best = mixed.rows("SELECT graph_id, score FROM tale_match(%s::graph, top_k => 2, max_candidates => 2, "
                          "collection => 'mixed')", query)
        assert [key for key, score in best if score == 1] == containing
        checked += len(containing)
    assert checked > 20


def test_large_graphs_need_not_fit_in_memory_together(checked_db):
    db = checked_db
    db.rows("CREATE TABLE large AS SELECT i AS graph_id, random_graph(i, 12000) AS graph FROM generate_series(1, 90) i")
    db.rows("SELECT tale_build_index('large')")
    sql = "SELECT * FROM tale_match(random_graph(0, 30), top_k => 3, max_candidates => 80, collection => 'large')"
    roomy = db.rows(sql)
    db.rows("SET graphmatch.work_mem = '6MB'; SET graphmatch.max_threads = 1")
    assert db.rows(sql) == roomy != []
    db.rows("RESET ALL")


def test_the_index_holds_what_graph_neighborhoods_shows(mixed):
    indexed = mixed.rows("""
        SELECT label, degree, nb_connection, unnest(bitmap::text::text[]) FROM tale_index_entries('mixed_nh_idx')
        ORDER BY 1, 2, 3, 4""")
    assert indexed == mixed.rows("""
        SELECT label, degree, nb_connection, nb_array::text FROM mixed, graph_neighborhoods(graph)
        ORDER BY 1, 2, 3, 4""")
    assert len(indexed) == mixed.value("SELECT sum(nodes) FROM tale_index_entries('mixed_nh_idx')") > 3000


def test_a_database_in_another_encoding():
    db = Database.create("latin", "ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
    db.connection.set_client_encoding("UTF8")
    db.create_collection("graphs")
    db.rows("INSERT INTO graphs VALUES ('clé', '(é:Å)--(ß:Ø)'); SELECT tale_build_index()")
    db.rows("CREATE TABLE kin AS SELECT unnest('{Å,ñ}'::text[]) AS label, 'ü' AS group_id")
    assert db.rows("SELECT graph_id, mapping FROM tale_match('(à:ñ)--(b:Ø)'::graph, groups => 'kin')") == [
        ("clé", {"à": "é", "b": "ß"})]
    assert db.value("SELECT graph::text FROM graphs") == "(ß:Ø)--(é:Å)"
    with pytest.raises(errors.UntranslatableCharacter):
        db.rows("SELECT graph_node_count(graph) FROM graph_read(%s::bytea, 'sif')", "TNF-α pp b".encode())
    db.close()


@pytest.mark.parametrize("name, p_imp, targets", [
    ("contacts", 0.25, {10: (1, 0.99, 0.98), 20: (1, 0.99, 0.94), 30: (0.95, 0.97, 0.84)}),
    ("yeast", 0.15, {10: (1, 0.99, 0.89), 20: (1, 0.99, 0.89)}),
    ("hprd", 0.15, {10: (1, 0.99, 0.92), 20: (1, 0.99, 0.92)})])
def test_planted_queries_are_recovered(db, data, name, p_imp, targets):
    queries = load_planted(db, data / name)
    db.rows("SELECT tale_build_index()")
    for noise, (first, edges_kept, nodes_right) in targets.items():
        got = recovery(db, [query for query in queries if query.noise == noise], f"0.25, {p_imp}")
        assert got.first >= first and got.edges_kept >= edges_kept and got.nodes_right >= nodes_right, got
    assert db.value("SELECT pg_relation_size('graphs_nh_idx') / sum(graph_node_count(graph)) FROM graphs") <= 36


def test_networks_of_other_species_keep_their_edges(db, data):
    load_biogrid(db, data / "biogrid")
    db.rows("SELECT tale_build_index('networks')")
    for species, possible in (("mouse", 2158), ("rat", 406)):
        assert keepable_edges(db, species) == possible
        kept = db.value("SELECT matched_edges FROM tale_match(%s, collection => 'networks', groups => 'homologene') "
                        "WHERE graph_id = 'human'", species)
        assert 0.95 * possible <= kept <= possible


def test_every_molecule_query_with_an_exact_match_scores_one(db, data):
    db.load("graphs", data / "aids" / "graphs.gfu.gz")
    db.load("queries", data / "aids" / "queries.gfu")
    db.rows("SELECT tale_build_index()")
    lines = gzip.decompress((data / "aids" / "contains.tsv.gz").read_bytes()).decode().splitlines()
    contained = {line.split()[0] for line in lines if len(line.split()) > 1}
    perfect = db.column("SELECT q.graph_id FROM queries q, tale_match(q.graph, top_k => 1) WHERE score = 1")
    assert set(perfect) == contained
