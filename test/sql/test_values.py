"""Graphs as values: the casts, and the functions that make one graph from another. networkx is the oracle."""

import json
from itertools import product
from random import Random

import networkx as nx
import psycopg2
import pytest

from rounds import rounds

NAMES = ["a", "", "1", "01", "where", "`", "{", "N {w: 1}", 'é"\\\n']
KEYS = ["w", "", "id", "label", "Label", "source", "key", "properties", "name", "interaction"]
VALUES = [1, "1", True, "true", -2**63, 2**63 - 1, 0.1, 5e-324, 1.7976931348623157e308, 1e19, "", '", id: 1']


def random_network(random):
    def attributes():
        return {"label": random.choice([None, *NAMES]),
                "properties": {key: random.choice(VALUES) for key in random.sample(KEYS, random.randint(0, 3))}}

    network = random.choice([nx.MultiGraph, nx.MultiDiGraph])()
    ids = random.sample([*NAMES, *map(str, range(2, 12))], random.randint(1, 12))
    network.add_nodes_from((node, attributes()) for node in ids)
    for number in range(random.randint(0, len(ids) + 4)):
        edge = attributes()
        edge["properties"]["number"] = number
        network.add_edge(random.choice(ids), random.choice(ids), **edge)
    return network


def as_text(network):
    """By way of the text form, which shares no code with the casts."""
    def name(text):
        return "`" + text.replace("`", "``") + "`"

    def rest(element):
        label = "" if element["label"] is None else ":" + name(element["label"])
        members = ", ".join(f"{name(key)}: {json.dumps(value)}" for key, value in element["properties"].items())
        return f"{label} {{{members}}}"

    arrow = "->" if network.is_directed() else "-"
    return ", ".join([*(f"({name(node)}{rest(data)})" for node, data in network.nodes(data=True)),
                      *(f"({name(a)})-[{rest(data)}]{arrow}({name(b)})" for a, b, data in network.edges(data=True))])


def networks(quick, long):
    return (random_network(Random(seed)) for seed in range(rounds(quick, long)))


def notices_of(db, sql, *parameters):
    db.connection.notices.clear()
    return db.value(sql, *parameters), list(db.connection.notices)


def test_subgraph(db):
    random = Random(1)
    for network in networks(150, 3000):
        ids = random.choices(list(network), k=random.choice([0, 1, 1, 2, 20]))
        hops = random.choice([0, 1, 2, 2**31 - 1])
        near = {other for node in ids
                for other in nx.single_source_shortest_path_length(network.to_undirected(), node, hops)}
        assert db.value("SELECT graph_subgraph(%s, %s, %s) = %s::graph",
                        as_text(network), ids, hops, as_text(network.subgraph(near)))


def test_subgraph_of_a_kept_graph(db):
    db.rows("""CREATE TABLE ring AS SELECT graph FROM graph_from_sql(NULL,
               'SELECT i AS source, (i + 1) % 100000 AS target, jsonb_build_object(''w'', i) AS properties
                FROM generate_series(0, 99999) i')""")
    assert db.column("SELECT graph_subgraph(graph, ARRAY[id], 1) FROM ring, unnest('{0,7}'::text[]) id") == db.column(
        "VALUES ('(99999)-[{w: 99999}]-(0)-[{w: 0}]-(1)'::graph), ('(6)-[{w: 6}]-(7)-[{w: 7}]-(8)')")
    # Only the first call reads the graph's pages.
    plan = db.value("EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) SELECT graph_subgraph(graph, '{5}', 2) FROM ring")
    assert plan[0]["Plan"]["Shared Hit Blocks"] + plan[0]["Plan"]["Shared Read Blocks"] < 20


def test_components(db):
    for network in networks(150, 3000):
        parts = sorted(nx.connected_components(network.to_undirected()),
                       key=lambda part: (-len(part), min((len(node.encode()), node.encode()) for node in part)))
        assert db.value("SELECT graph_components(%s) = %s::graph[]",
                        as_text(network), [as_text(network.subgraph(part)) for part in parts])
    assert db.value("SELECT cardinality(graph_components(''))") == 0


def test_relabel_changes_labels_alone(db):
    for network in networks(50, 1000):
        text = as_text(network)
        assert db.value("SELECT graph_relabel(g) = g FROM CAST(%s AS graph) g", text)
        for _, data in [*network.nodes(data=True), *(edge[1:] for edge in network.edges(data=True))]:
            data["label"] = None
        assert db.value("SELECT graph_relabel(graph_relabel(%s, %s, %s), keep_labels => false) = %s::graph",
                        text, KEYS[:4], KEYS[2:], as_text(network))


@pytest.mark.parametrize("keep_labels", [True, False])
def test_labels_are_equal_only_if_all_that_was_folded_is(db, keep_labels):
    labels = [None, *NAMES, "N", "{w: 1}", "`N {w: 1}`", "N {id: 1, w: 1}", "`` {w: 1}"]
    network = nx.MultiGraph()
    for number, (label, w, other) in enumerate(product(labels, [None, *VALUES], [None, 1, "1, w: 1"])):
        element = {"label": label, "properties": {"w": w, "id": other, "number": number}}
        network.add_node(str(number), **element)
        network.add_edge("0", str(number), **element)
    for listing in ("graph_node_properties", "graph_edge_properties"):
        folded = db.rows(f"SELECT properties -> 'number', label FROM {listing}(graph_relabel(%s, %s, %s, %s))",
                         as_text(network), ["w", "id", "absent"], ["id", "w", "w"], keep_labels)
        per_label = (len(VALUES) + 1) * 3
        pairs = {(number if keep_labels else number % per_label, label) for number, label in folded}
        assert len(pairs) == len({label for _, label in pairs}) == per_label * (len(labels) if keep_labels else 1)


def test_relabelling_makes_properties_count(db):
    a, b = "(x:N {charge: 1})-[{port: 0}]->(y:C)", "(p:N)-[{port: 0}]->(q:C)"
    assert [db.value("SELECT graph_isomorphic(graph_relabel(%s, %s, %s), graph_relabel(%s, %s, %s))",
                     a, nodes, edges, b, nodes, edges)
            for nodes, edges in [([], []), ([], ["port"]), (["charge"], [])]] == [True, True, False]
    assert db.column("SELECT label FROM graph_nodes(graph_relabel(%s, '{charge}'))", a) == ["N {charge: 1}", "C"]


def test_jsonb(db):
    for network in networks(150, 3000):
        document = nx.node_link_data(network)
        for edge in document.get("links") or document.get("edges", []):
            del edge["key"]
        assert notices_of(db, "SELECT %s::jsonb::graph = g AND g::jsonb::graph = g FROM CAST(%s AS graph) g",
                          json.dumps(document), as_text(network)) == (True, [])
    assert db.value("SELECT ''::graph::jsonb::graph = ''")


@pytest.mark.parametrize("document, graph, notice", [
    ('{"nodes": [{"id": 1}], "edges": []}', "(1)", None),
    ('{"nodes": [{"id": 1.0, "name": "x"}, 20], "links": [{"source": "1", "target": 20.00, "label": 5}]}',
     '(1 {name: "x"})-[:5]-(20)', None),
    ('{"edges": [{"source": "a", "target": "b"}], "directed": true, "graph": {}}', "(a)-->(b)", None),
    ('{"nodes": null, "edges": null}', "", None),
    ('{"nodes": [{"id": 18446744073709551615}]}', "(18446744073709551615)", None),
    ('{"nodes": [{"id": 1, "tags": [1], "x": null}]}', "(1)", 'left out a value of property "tags"'),
    ('{"nodes": [{"id": 1, "n": 18446744073709551615}]}', "(1 {n: '18446744073709551615'})", '"n" as text'),
    ('{"nodes": [{"id": 1, "n": 0.1234567890123456789}]}', "(1 {n: 0.12345678901234568})", 'rounded property "n"'),
    ('{"nodes": [1], "graph": {"name": "g"}}', "(1)", 'left out the member "graph"'),
    ('{"edges": [{"source": 1, "target": 2}, {"source": 2, "target": 1}]}', "(1)--(2)", "left out 1 edge"),
])
def test_what_jsonb_may_hold(db, document, graph, notice):
    equal, notices = notices_of(db, "SELECT %s::jsonb::graph = %s::graph", document, graph)
    assert equal and [notice in each for each in notices] == ([True] if notice else [])


def test_jsonb_in_another_encoding(db):
    latin = db.create("latin_values", "ENCODING 'LATIN1' TEMPLATE template0")
    assert latin.value("SELECT g::jsonb::graph = g FROM CAST(%s AS graph) g", '(é:ü {ß: "ñ", z: 1})-[:à {ö: 1}]->(b)')
    latin.close()


def test_a_graph_is_a_pattern_that_it_matches(db):
    for network in networks(100, 2000):
        assert db.value("SELECT g @@ g::graphquery FROM CAST(%s AS graph) g",
                        as_text(nx.relabel_nodes(network, {"": "not"})))
    assert not db.value("SELECT '(:Task {retries: 1})'::graph @@ '(:Task {retries: 99})'::graph::graphquery")


@pytest.mark.parametrize("expression, code, words", [
    ("graph_subgraph('(a:C)', '{a,C}')", "22023", 'id "C"'),
    ("graph_subgraph('(a)', '{a,NULL}')", "22004", "ids must not contain null"),
    ("graph_subgraph('(a)', '{{a},{a}}')", "2202E", "one dimension"),
    ("graph_subgraph('(a)', '{a}', -1)", "22023", "hops"),
    ("graph_relabel('(a)', edge_keys => '{NULL}')", "22004", "edge_keys"),
    ("''::graph::graphquery", "22023", "empty graph"),
    ("'(``)'::graph::graphquery", "22023", "empty node id"),
    *((f"'{document}'::jsonb::graph", "22023", words) for document, words in [
        ("[]", "not an object"), ("1", "not an object"), ('{"vertices": []}', "neither"),
        ('{"nodes": {}}', "not an array"), ('{"nodes": 1}', "not an array"), ('{"nodes": [null]}', "missing"),
        ('{"nodes": [{"name": 1}]}', "missing"), ('{"nodes": [[0, 1]]}', "an array or an object"),
        ('{"nodes": [{"id": 1, "label": []}]}', "a label"), ('{"nodes": [1, "1"]}', "twice"),
        ('{"nodes": [{"id": 1, "x": 1, "properties": {"x": 2}}]}', '"x"'),
        ('{"edges": [], "links": []}', "both"), ('{"edges": [[1, 2]]}', "not an object"),
        ('{"edges": [{"source": 1}]}', '"target"'), ('{"nodes": [], "directed": 1}', "directed"),
        ('{"nodes": [1], "edges": [{"source": 1, "target": 2}]}', 'node "2"')]),
    ("""'{"nodes": [{"id": 1, "n": 1e400}]}'::jsonb::graph""", "22003", '"n"'),
    ("* FROM graph_from_sql(NULL, 'SELECT 1 AS source, NULL AS target')", "22004", "target"),
])
def test_errors(db, expression, code, words):
    with pytest.raises(psycopg2.Error, match=words) as error:
        db.rows(f"SELECT {expression}")
    assert error.value.pgcode == code


def test_generated_columns_and_expression_indexes(db):
    db.rows("""CREATE TABLE documents (document jsonb,
                   largest graph GENERATED ALWAYS AS ((graph_components(document::graph))[1]) STORED);
               CREATE INDEX ON documents USING graphmatch (graph_relabel(largest, '{n}') graph_path_ops);
               INSERT INTO documents VALUES ('(a:A {n: 1})--(b:B), (c:Na)'::graph)""")
    assert db.value("SELECT largest FROM documents") == "(a:A {n: 1})--(b:B)"
    # The cast is not the one that to_jsonb() looks for, so a row's JSON keeps the text form.
    assert db.value("SELECT to_jsonb(documents) -> 'largest' FROM documents") == "(a:A {n: 1})--(b:B)"


def test_graph_from_one_query(db):
    edges, nodes = "SELECT 'g' AS graph_id, 1 AS source, 2 AS target", "SELECT 1 AS id"
    assert db.rows("SELECT * FROM graph_from_sql(NULL, %s, true)", edges) == [("g", "(1)-->(2)")]
    assert db.rows("SELECT * FROM graph_from_sql(%s, NULL)", nodes) == [(None, "(1)")]


def test_merged_edges_raise_a_notice(db):
    graph, notices = notices_of(db, "SELECT graph_relabel('(a)-[:x]-(b)-[:y]-(a)', keep_labels => false)")
    assert graph == "(a)--(b)" and ["have become one" in each for each in notices] == [True]


@pytest.mark.parametrize("file", [
    '{"nodes": [{"id": 0}, {"id": 1}], "edges": [{"source": 0, "target": 1}]}',
    "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
    '<graphml><graph edgedefault="undirected"><node id="0"/><node id="1"/><edge source="0" target="1"/></graph>'
    "</graphml>"])
def test_ids_that_become_labels_raise_a_notice(db, file):
    read = "SELECT graph FROM graph_read(%s, options => %s)"
    graph, notices = notices_of(db, read, file, "{}")
    assert graph == "(0:0)--(1:1)" and ['"node_labels"' in each for each in notices] == [True]
    assert notices_of(db, read, file, '{"label": "id"}') == (graph, [])
    assert notices_of(db, read, file, '{"node_labels": false}') == ("(0)--(1)", [])


@pytest.mark.parametrize("search", [
    "tasks WHERE graph @> %s", "tasks WHERE %s::graph <@ graph", "sing_match(%s::graph, 1, 'tasks')",
    "sing_count(%s::graph, 1, 'tasks')", "tasks, sing_align(%s::graph, graph)"])
def test_ignored_properties_raise_a_notice(db, search):
    db.create_collection("tasks")
    db.rows("INSERT INTO tasks VALUES (1, '(:Task {retries: 1})'), (2, '(:Task)')")
    count, notices = notices_of(db, f"SELECT count(*) FROM {search}", "(:Task {retries: 99})")
    assert count == 2 and ["@@" in each for each in notices] == [True]
    assert notices_of(db, f"SELECT count(*) FROM {search}", "(:Task)") == (2, [])
