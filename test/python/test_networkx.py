"""networkx graphs go to the server and come back as they were, or else there is an error or a warning."""

from random import Random

import networkx as nx
import pytest

from graphmatch import DataLossWarning, Graph, typed_mapping
from rounds import rounds
from samples import NAMES, VALUES

pytestmark = pytest.mark.filterwarnings("error::graphmatch.DataLossWarning")
CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def stored(connection, graph):
    return connection.execute("SELECT %s", [graph]).fetchone()[0]


@pytest.mark.parametrize("network_class", CLASSES)
@pytest.mark.parametrize("label", [None, "kind"])
def test_there_and_back(connection, network_class, label):
    def attributes():
        names = random.sample(["label", "kind", "key", "weight", "source", *NAMES], random.choice([0, 0, 8]))
        return {name: random.choice(VALUES) for name in names}

    for random in map(Random, range(rounds(40, 1000))):
        network = network_class()
        network.add_nodes_from([(-1, {"kind": "first"}), *((node, attributes()) for node in range(6))])
        network.add_edge(-1, 0, kind="first")
        for _ in range(12):
            key = [random.choice([None, None, "key", 7])] if network.is_multigraph() else []
            network.add_edges_from([(random.randrange(4), random.randrange(4), *key, attributes())])
        back = stored(connection, Graph.from_networkx(network, label, label)).to_networkx(
            label or "label", label or "label", node_type=int)
        assert type(back) is network_class and nx.utils.graphs_equal(back, network)


def test_triangles_of_the_karate_club(connection):
    club = nx.karate_club_graph()
    with pytest.warns(DataLossWarning, match="'name'") as warned:
        graph = Graph.from_networkx(club)
    assert warned[0].filename == __file__
    assert graph == Graph.from_networkx(club, ignore=["name"])

    rows = connection.execute("SELECT * FROM sing_align(%s, %s, NULL)", [Graph.from_networkx(nx.cycle_graph(3)), graph])
    found = [typed_mapping(mapping) for mapping, in rows]
    expected = nx.isomorphism.GraphMatcher(club, nx.cycle_graph(3)).subgraph_monomorphisms_iter()
    assert len(found) == 270
    assert {frozenset(each.items()) for each in found} == {frozenset(zip(each.values(), each)) for each in expected}


def test_labels():
    network = nx.Graph([(1, 2, {"bond": "double"})])
    network.add_nodes_from([(1, {"element": "C", "label": "x"}), (2, {"element": 8})])
    assert Graph.from_networkx(network) == Graph.from_text('(1:x {element: "C"})-[{bond: "double"}]-(2 {element: 8})')
    labelled = Graph.from_networkx(network, "element", "bond")
    assert labelled == Graph.from_text('(1:C {label: "x"})-[:double]-(2:8 {element: 8})')
    with pytest.raises(ValueError, match="would replace the property 'label'"):
        labelled.to_networkx()
    with pytest.warns(DataLossWarning, match="no node has the attribute 'elment'"):
        Graph.from_networkx(network, "elment")


def test_parallel_edges():
    assert list(Graph.from_text("(a)-[:x]->(b)<-[:y]-(a)").to_networkx().edges(keys=True, data="label")) == [
        ("a", "b", 0, "x"), ("a", "b", 1, "y")]
    assert type(Graph.from_text("(a)-->(b)-->(a)").to_networkx()) is nx.DiGraph
    assert Graph.from_networkx(nx.MultiGraph([(1, 2)]), ignore=["networkx_key"]) == Graph(edges=[(1, 2)])
    with pytest.raises(ValueError, match="given twice"):
        Graph.from_networkx(nx.MultiGraph([(1, 2), (1, 2)]), ignore=["networkx_key"])


@pytest.mark.parametrize("network_class", CLASSES[1:])
def test_a_class_without_edges(network_class):
    with pytest.warns(DataLossWarning, match="create_using"):
        graph = Graph.from_networkx(nx.empty_graph(2, network_class))
    assert type(graph.to_networkx(create_using=network_class)) is network_class


@pytest.mark.parametrize("network, words", [
    (nx.grid_2d_graph(2, 2), "is a tuple"),
    (nx.Graph([(1, "1")]), "two nodes have the id"),
    (nx.Graph([(1, 2, {"path": [1, 2]})]), r"edge \(1, 2\): property 'path'"),
    (nx.Graph([(1, 2, {"label": [1, 2]})]), "property 'label'"),
    (nx.Graph([(1, 2, {"w": None})]), "'w' is None"),
    (nx.Graph([(1, 2, {"networkx_key": 0})]), "reserved"),
    (nx.MultiGraph([(1, 2, (0, 1), {})]), "property 'networkx_key'"),
    ({1: [2]}, "expected a networkx graph"),
])
def test_what_cannot_be_stored_is_an_error(network, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Graph.from_networkx(network)


@pytest.mark.parametrize("text, options, words", [
    ("(7), (007)", {"node_type": int}, "would both become 7"),
    ("(a)-->(b)", {"create_using": nx.Graph}, "a directed graph"),
    ("(a)-[:x]-(b)-[:y]-(a)", {"create_using": nx.Graph}, "parallel edges"),
    ("(a)-[:x {networkx_key: 0}]-(b)-[:y {networkx_key: 0}]-(a)", {}, "have the key 0"),
])
def test_what_networkx_cannot_hold_is_an_error(text, options, words):
    with pytest.raises(ValueError, match=words):
        Graph.from_text(text).to_networkx(**options)
