"""graph_diff, graph_edit_distance, graph_edit_within and graph_common. test/core has them against brute force."""

import csv
import json
from random import Random

import pytest
from psycopg2 import errors

from bench.edit_data import CHEMICAL_COSTS, Pair, lines_of, read_graphs, read_pairs, store_pairs
from bench.edits import Lists
from random_graphs import random_graph
from rounds import rounds

OPERATIONS = ["insert_node", "delete_node", "relabel_node", "insert_edge", "delete_edge", "relabel_edge"]


@pytest.fixture(autouse=True)
def no_notices(db):
    db.connection.notices.clear()


def diff(db, a, b, more="", *parameters):
    return db.value(f"SELECT to_jsonb(d) FROM graph_diff(%s, %s{more}) d", a, b, *parameters)


def common(db, a, b, more=""):
    return db.rows(f"SELECT nodes, edges, optimal, mapping, common::text FROM graph_common(%s, %s{more})", a, b)[0]


def applied(db, a, row):
    """Graph `a` after the edits, as node-link JSON with the ids of b. A missing label is None."""
    nodes = dict(db.rows("SELECT id, label FROM graph_nodes(%s)", a))
    edges = db.rows("SELECT source, target, label FROM graph_edges(%s)", a)
    directed = db.value("SELECT graph_is_directed(%s)", a)

    def take_edge(edit):
        ends = (edit["source"], edit["target"])
        edges.remove((*ends, edit["label"]) if directed or (*ends, edit["label"]) in edges
                     else (*ends[::-1], edit["label"]))
        return ends

    new_nodes, new_edges = {}, []
    for edit in row["edits"]:
        if edit["op"] == "delete_edge":
            take_edge(edit)
        elif edit["op"] == "relabel_edge":
            edges.append((*take_edge(edit), edit["new_label"]))
        elif edit["op"] == "delete_node":
            assert nodes.pop(edit["node"]) == edit["label"]
        elif edit["op"] == "relabel_node":
            assert nodes[edit["node"]] == edit["label"]
            nodes[edit["node"]] = edit["new_label"]
        elif edit["op"] == "insert_node":
            new_nodes[edit["node"]] = edit["label"]
        else:
            new_edges.append((edit["source"], edit["target"], edit["label"]))
    partner = row["mapping"]
    new_nodes |= {partner[node]: label for node, label in nodes.items()}
    new_edges += [(partner[source], partner[target], label) for source, target, label in edges]
    return new_nodes, new_edges


def test_the_edits_turn_a_into_b_and_add_up_to_the_distance(db):
    random = Random(1)
    tried = 0
    while tried < rounds(60, 600):
        a, b = random_graph(random), random_graph(random)
        directed = db.value("SELECT graph_is_directed(%s)", a)
        if directed != db.value("SELECT graph_is_directed(%s)", b):
            continue
        tried += 1
        costs = json.dumps({name: random.choice([0, 0.1, 1, 2.5]) for name in random.sample(OPERATIONS, 3)})
        row = diff(db, a, b, ", %s", costs)
        nodes, edges = applied(db, a, row)

        def plain(edges):
            return sorted((*(edge[:2] if directed else sorted(edge[:2])), edge[2] or "") for edge in edges)

        assert nodes == dict(db.rows("SELECT id, label FROM graph_nodes(%s)", b))
        assert plain(edges) == plain(db.rows("SELECT source, target, label FROM graph_edges(%s)", b))
        assert sum(edit["cost"] for edit in row["edits"]) == pytest.approx(row["distance"])
        assert row["optimal"] and row["lower_bound"] == row["distance"]
        assert db.value("SELECT graph_edit_distance(%s, %s, %s)", a, b, costs) == row["distance"]


def test_a_changed_type_is_one_edit_that_keeps_the_edges(db):
    row = diff(db, "(1:start)-->(2:slack)-->(3:end)", "(1:start)-->(2:email)-->(3:end)")
    assert row == {"distance": 1, "lower_bound": 1, "optimal": True, "mapping": {"1": "1", "2": "2", "3": "3"},
                   "edits": [{"op": "relabel_node", "node": "2", "label": "slack", "new_label": "email", "cost": 1}]}


@pytest.mark.parametrize("a, b, distance", [
    ("", "", 0), ("", "(a)--(b)", 3), ("(a)--(a)", "", 2), ("(a)", "(a:A)", 1),
    ("(a:A)-->(b:B)", "(a:A)<--(b:B)", 2), ("(a)-[:x]-(b), (a)-[:y]-(b)", "(a)-[:z]-(b)", 2),
    ("(a:A {w: 1})", "(b:A {w: 2})", 0)])
def test_known_distances_and_their_thresholds(db, a, b, distance):
    assert db.value("SELECT graph_edit_distance(%s, %s)", a, b) == diff(db, b, a)["distance"] == distance
    assert db.column("SELECT graph_edit_within(%s, %s, n) FROM generate_series(0, 4) n", a, b) == [
        distance <= edits for edits in range(5)]


def test_a_cost_with_many_digits_is_not_rounded(db):
    costs = json.dumps({"relabel_node": 1 / 3})
    row = diff(db, "(a:C)--(b:O)", "(a:C)--(b:N)", ", %s", costs)
    assert row["distance"] == row["lower_bound"] == 1 / 3
    assert db.value("SELECT graph_edit_distance('(a:C)--(b:O)', '(a:C)--(b:N)', %s)", costs) == 1 / 3


def test_groups_seeds_and_direction(db):
    db.rows("CREATE TABLE halogens AS SELECT unnest('{F,Cl}'::text[]) AS label, 1 AS group_id, 0.25 AS cost")
    assert diff(db, "(a:C)--(b:F)", "(x:C)--(y:Cl)", ", groups => 'halogens'")["distance"] == 0.25
    assert common(db, "(a:C)--(b:F)", "(x:C)--(y:Cl)", ", groups => 'halogens'")[:2] == (2, 1)
    seeded = diff(db, "(a:A)--(b:B)", "(x:A)--(y:B)", ", seeds => %s", '{"a": "y"}')
    assert (seeded["distance"], seeded["mapping"]) == (2, {"a": "y", "b": "x"})
    assert diff(db, "(a:A)-->(b:B)", "(a:A)<--(b:B)", ", directed => false")["distance"] == 0
    assert not db.connection.notices


@pytest.mark.parametrize("a, b, words", [("(a)-->(b)", "(a)--(b)", "direction is ignored"),
                                         ("(a {w: 1})", "(a {w: 2})", 'property "w"')])
def test_what_is_ignored_gets_a_notice(db, a, b, words):
    assert diff(db, a, b)["distance"] == 0
    assert len(db.connection.notices) == 1 and words in db.connection.notices[0]


@pytest.mark.parametrize("call, words", [
    ("""graph_diff('(a)', '(b)', '{"insert_node": -1}')""", '"insert_node".*-1'),
    ("""graph_diff('(a)', '(b)', '{"delete_edge": "NaN"}')""", '"delete_edge".*NaN'),
    ("""graph_diff('(a)', '(b)', '{"delete_edge": null}')""", '"delete_edge"'),
    ("""graph_edit_distance('(a)', '(b)', '{"swap": 1}')""", '"swap"'),
    ("""graph_edit_distance('(a)', '(b)', '[1]')""", "costs"),
    ("""graph_diff('(a)', '(b)', seeds => '{"a": "z"}')""", '"z"'),
    ("""graph_diff('(a), (c)', '(b)', seeds => '{"a": "b", "c": "b"}')""", '"b" twice'),
    ("graph_diff('(a)', '(b)', max_steps => -1)", "max_steps"),
    ("graph_edit_within('(a)', '(b)', -1)", "max_edits"),
    ("graph_common('(a)', '(b)', 'bonds')", 'maximize.*"bonds"')])
def test_a_bad_argument_is_named(db, call, words):
    with pytest.raises(errors.InvalidParameterValue, match=words):
        db.rows(f"SELECT * FROM {call}")


def test_null_graphs_give_nothing(db):
    assert db.rows("SELECT graph_edit_distance(NULL, '(a)'), graph_edit_within('(a)', NULL, 1)") == [(None, None)]
    assert db.rows("SELECT FROM graph_diff(NULL, '(a)') UNION ALL SELECT FROM graph_common('(a)', NULL)") == []


def test_the_common_part_is_of_a_with_its_properties(db):
    a, b = "(1:A {w: 5})--(2:B)--(3:C)--(1), (4:D)--(5:E), (6:F)", "(x:A)--(y:B)--(z:C), (u:D)--(v:E), (w:F)"
    assert common(db, a, b)[:3] == (5, 3, True)
    assert common(db, a, b, ", 'nodes'")[:3] == (5, 2, True)
    nodes, edges, _, mapping, part = common(db, a, b, ", connected => true")
    assert (nodes, edges, mapping) == (3, 2, {"1": "x", "2": "y", "3": "z"})
    assert part == db.value("SELECT '(1:A {w: 5})--(2:B)--(3:C)'::graph::text")


def scattered(random, nodes, edges):
    return Lists(random.choices("ABC", k=nodes),
                 [(random.randrange(nodes), random.randrange(nodes), "x") for _ in range(edges)], False)


def test_large_sparse_graphs_get_bounds_in_little_memory(db):
    random = Random(2)
    store_pairs(db, [Pair(scattered(random, 20000, 30000), scattered(random, 20000, 30000), [])])
    db.rows("BEGIN; SET LOCAL graphmatch.work_mem = '32MB'")
    try:
        distance, lower_bound, optimal = db.rows(
            "SELECT distance, lower_bound, optimal FROM pairs, graph_diff(a, b, max_steps => 1000)")[0]
        assert 0 < lower_bound < distance < 60000 and not optimal
        assert not db.value("SELECT graph_edit_within(a, b, 10) FROM pairs")
    finally:
        db.rows("ROLLBACK")


@pytest.mark.parametrize("name", ["molecule-pairs", "molecule-pairs-timed", "aids700-pairs", "linux-pairs",
                                  "imdb-pairs"])
def test_published_distances(db, data, name):
    pairs = read_pairs(data, name)
    store_pairs(db, pairs)
    truths = [float(pair.answers[0]) for pair in pairs]
    assert db.column("SELECT graph_edit_distance(a, b) FROM pairs ORDER BY number") == truths
    for steps in (0, 200_000):
        bounds = db.rows("SELECT lower_bound, distance FROM pairs, graph_diff(a, b, max_steps => %s) "
                         "WHERE number <= 300 ORDER BY number", steps)
        assert all(low <= truth <= high for (low, high), truth in zip(bounds, truths))


def test_published_distances_with_unequal_costs_are_within_the_bounds(db, data):
    """The largest of these molecules take too long to prove."""
    pairs = read_pairs(data, "weighted-pairs")
    store_pairs(db, pairs)
    rows = db.rows("SELECT lower_bound, distance FROM pairs, graph_diff(a, b, %s, max_steps => 20000000) "
                   "ORDER BY number", CHEMICAL_COSTS)
    assert all(low - 1e-9 <= float(pair.answers[0]) <= high + 1e-9 for (low, high), pair in zip(rows, pairs))
    assert sum(low == high for low, high in rows) >= 40


def test_published_common_subgraphs(db, data):
    pairs = read_pairs(data, "mcs-molecules")
    store_pairs(db, pairs)
    found = db.rows("""SELECT e.edges, n.nodes, c.edges, e.optimal AND n.optimal AND c.optimal
                       FROM pairs, graph_common(a, b) e, graph_common(a, b, 'nodes') n,
                            graph_common(a, b, connected => true) c ORDER BY number""")
    for pair, (edges, nodes, connected, optimal) in zip(pairs, found, strict=True):
        _, true_edges, true_nodes, by_fmcs = pair.answers
        assert (edges, nodes, optimal) == (int(true_edges), int(true_nodes), True)
        assert connected >= (int(by_fmcs) if by_fmcs.isdigit() else 1)


def test_common_bonds_reach_rdkits(db, data):
    with open(data / "chemistry" / "common_pairs.tsv") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            (anywhere, connected), = db.rows(
                """SELECT e.edges, c.edges FROM graph_molecule(%s) a, graph_molecule(%s) b,
                          graph_common(a, b) e, graph_common(a, b, connected => true) c""", row["a"], row["b"])
            assert anywhere >= connected >= int(row["fmcs_bonds"] or 1), row
            assert anywhere == int(row["rascal_bonds"] or anywhere), row


def test_proved_induced_subgraphs_of_unlabelled_graphs(db, data):
    graphs = read_graphs(data / "hard" / "pairs.gfu.gz")
    proved = [row for row in map(str.split, lines_of(data / "edit" / "mcs-lv.tsv.gz")[1:]) if row[2] == "1"]

    def without_loops(graph):
        return Lists(graph.labels, [edge for edge in graph.edges if edge[0] != edge[1]], False)

    store_pairs(db, [Pair(without_loops(graphs[f"{name}.pattern"]), without_loops(graphs[f"{name}.target"]), [])
                     for name, _, _ in proved])
    assert db.column("SELECT nodes FROM pairs, graph_common(a, b, 'nodes', max_steps => NULL) ORDER BY number") == [
        int(nodes) for _, nodes, _ in proved]
