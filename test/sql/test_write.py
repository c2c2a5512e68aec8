"""graph_write, as networkx, Graphviz and graph_read see its output."""

import json
import subprocess
from collections import Counter
from random import Random
from xml.etree import ElementTree

import networkx
import psycopg2
import pytest
from random_graphs import random_graph

AWKWARD = ['<b>&"', "it's", "a b", " padded ", "tab\there", "α漢😀", "]]>", "&amp;", "&#65;", "R&D", "\\N",
           "a\\b", "node", "--", "#1", "007", "1.0", "null", "{a|b}", "é" * 20000]


def chain(db, ids, labels):
    """A path whose edges have the same labels as the nodes that they leave."""
    return db.value("SELECT graph_build(%s, %s, %s::text[], %s::text[], %s::text[])",
                    ids, labels, ids[:-1], ids[1:], labels[:-1])


@pytest.fixture(scope="module")
def graphs(db):
    random = Random(1)
    return ["", chain(db, AWKWARD, AWKWARD)] + [random_graph(random) for _ in range(60)]


def write(db, graph, form, name=""):
    return db.value("SELECT graph_write(%s, %s, %s)", graph, form, name)


def content(directed, nodes, edges):
    return directed, dict(nodes), Counter((*((a, b) if directed else sorted((a, b))), x) for a, b, x in edges)


def content_of(db, graph):
    return content(db.value("SELECT graph_is_directed(%s)", graph),
                   db.rows("SELECT * FROM graph_nodes(%s)", graph),
                   db.rows("SELECT * FROM graph_edges(%s)", graph))


def graphviz(dot, form):
    # The quickest layout is in a package of its own in later releases of Debian.
    has_osage = subprocess.run(["dot", "-Kosage"], input=b"graph {}", capture_output=True).returncode == 0
    return subprocess.run(["dot", "-Kosage" if has_osage else "-Kdot", f"-T{form}"], input=dot.encode(),
                          capture_output=True, check=True).stdout


@pytest.mark.parametrize("form, parse", [
    ("graphml", networkx.parse_graphml),
    ("json", lambda text: networkx.node_link_graph(json.loads(text), **links_argument())),
])
def test_networkx_reads_it_back(db, graphs, form, parse):
    breaks = ["a\nb", "a\r\nb", "back\\"]
    for graph in graphs + [chain(db, breaks, breaks)]:
        read = parse(write(db, graph, form))
        found = content(read.is_directed(), read.nodes(data="label"), read.edges(data="label"))
        assert found == content_of(db, graph)


def links_argument():
    version = tuple(int(part) for part in networkx.__version__.split(".")[:2])
    return {"edges": "links"} if version >= (3, 4) else {}


@pytest.mark.parametrize("form", ["graphml", "json"])
def test_graph_read_reads_it_back(db, graphs, form):
    for graph in graphs:
        assert db.rows("SELECT graph_id, graph FROM graph_read(graph_write(%s, %s, 'a <name>'))",
                       graph, form) == [("a <name>", db.value("SELECT %s::graph", graph))]


def test_graphviz_reads_it_back(db, graphs):
    output = graphviz("".join(write(db, graph, "dot") for graph in graphs[2:]), "json0").decode()
    for graph in graphs[2:]:
        read, end = json.JSONDecoder().raw_decode(output)
        output = output[end:].lstrip()
        ids = [node["name"] for node in read["objects"]]
        labels = [None if node["label"] == "\\N" else node["label"] for node in read["objects"]]
        edges = [(ids[e["tail"]], ids[e["head"]], e.get("label") or None) for e in read.get("edges", [])]
        assert content(read["directed"], zip(ids, labels), edges) == content_of(db, graph)


def test_graphviz_keeps_awkward_ids(db):
    ids = AWKWARD + ['\\\\"', "a\\\\", "\\\\" * 9000]
    dot = write(db, chain(db, ids, ["x"] * len(ids)), "dot")
    listed = subprocess.run(["gvpr", "N { print(name) }"], input=dot.encode(), capture_output=True,
                            check=True)
    assert sorted(listed.stdout.decode().splitlines()) == sorted(ids)


def test_graphviz_shows_awkward_labels_as_they_are(db):
    labels = AWKWARD[:-1] + ["two\nlines", "back\\", '\\"']
    dot = write(db, chain(db, [str(i) for i in range(len(labels))], labels), "dot")
    shown = {}
    for group in ElementTree.fromstring(graphviz(dot, "svg")).iterfind(".//{*}g[@class='node']"):
        shown[int(group.findtext("{*}title"))] = "\n".join(text.text for text in group.iterfind("{*}text"))
    assert shown == dict(enumerate(labels))


@pytest.mark.parametrize("form, graph", [
    ("gfu", "(0:C)--(1:Cl)--(2:α)--(2), (3:C)"),
    ("gfd", "(0:C)-->(1:N)-->(0), (2:O)-->(1)"),
    ("geu", "(0:C)-[:2]-(1:O), (0)-[:1]-(1)"),
])
def test_gfu_family_reads_back(db, form, graph):
    db.connection.notices.clear()
    assert db.rows("SELECT graph_id, graph = %s FROM graph_read(graph_write(%s, %s, 'name'), %s)",
                   graph, graph, form, form) == [("name", True)]
    assert not db.connection.notices


def test_gfu_says_when_ids_are_lost(db):
    assert write(db, "(10:C)--(9:O)", "GFU") == "#graph\n2\nO\nC\n1\n0 1\n"
    assert "numbered from 0" in db.connection.notices[-1]


@pytest.mark.parametrize("form, graph, message", [
    ("gfu", "(a:C)-->(b:C)", "a directed graph"),
    ("gfd", "(a:C)--(b:C)", "an undirected graph"),
    ("gfu", "(a:C)-[:x]-(b:C)", 'edge labels, such as "x"'),
    ("geu", "(a:C)--(b:C)", "an edge without a label"),
    ("gfu", "(a)", 'node "a", which has no label'),
    ("gfu", "(a:`b c`)", "not one word"),
    ("gfu", "(a:``)", "not one word"),
    ("graphml", "(a:`\x01`)", "a character of"),
    ("graphml", "(`\uffff`)", "a character of"),
    ("dot", "(`a\\`)", "the name"),
    ("dot", '(`a\\"`)', "the name"),
    ("dot", "(`\n`)", "the name"),
    ("dot", "(`%1`)", "the name"),
])
def test_what_a_format_cannot_hold_is_an_error(db, form, graph, message):
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match=f"format {form} cannot hold .*{message}"):
        write(db, graph, form)
    assert db.value("SELECT graph_write(%s, 'json')::jsonb ? 'nodes'", graph)
