"""The value Graph, and its text and binary forms. The server is the oracle."""

import copy
import datetime
import enum
import json
import pickle
import uuid
from decimal import Decimal
from random import Random

import numpy
import psycopg2
import pytest

from graphmatch import Edge, Graph, GraphQuery, Node, typed_mapping
from rounds import rounds
from samples import AWKWARD, random_graphs


def node_link(graph):
    """By way of the cast from jsonb, which shares no code with either form."""
    return json.dumps({"directed": graph.directed, "nodes": [node._asdict() for node in exact(graph.nodes)],
                       "edges": [edge._asdict() for edge in exact(graph.edges)]})


def exact(elements):
    """JSON spells a large whole float with other digits than it has."""
    return [element._replace(properties={name: int(value) if isinstance(value, float) and value.is_integer() else value
                                         for name, value in element.properties.items()}) for element in elements]


def test_both_forms_mean_what_the_server_means(db, connection):
    for graph in random_graphs(rounds(60, 2000)):
        text, binary, text_is_right, binary_is_right = connection.execute(
            "SELECT g::text, graph_send(g), g = %t, g = %b FROM CAST(%s::jsonb AS graph) g",
            [graph, graph, node_link(graph)]).fetchone()
        assert text_is_right and binary_is_right
        assert Graph.from_text(text) == Graph.from_binary(binary) == graph
        assert hash(Graph.from_text(graph.to_text())) == hash(Graph.from_binary(graph.to_binary())) == hash(graph)


TEXTS = ["", " \n", "(:C)--(_1)--()", "(a)<--(b)--(c)<-->(a)-->(a)--(a)", "(a)--(b)--(a)",
         "( a : C ) - [ e : x ] - > ( b )", "(a {})-[]-(b)",
         "(a {x: 1, y: NULL, z: 'it\\'s'}), (a:L {x: 1.0, t: TRUE})", '(a {s: "\\ud83d\\ude00\\u00e9\\n"})',
         "(a {a: +1, b: .5, c: 1., d: -1E3, e: 9007199254740993.00, f: 9223372036854775808, g: 1.0e2, h: 0e5})",
         "(a {a: 18446744073709551615, b: +18446744073709552000.0, c: 10000000000000000000, d: -9223372036854775809})",
         "(a)-[{w: 1}]-(b)-[{w: true}]-(a)-[{w: 1.0}]-(b)", "(`a``b`:``)< - -(é\u00a0)",
         "(a:A), (a:B)", "(a {x: 1}), (a {x: true})", "(a {x: 1e999})", "(a {x: 1e-999})", '(a {x: "\\q"})', "(a),",
         '(a {x: "\\u0000"})', '(a {x: "\\ud83d"})', "(a {x: 1,})", "(a {x: [1]})", "(a:)", "(a)-(b)", "(`a)", "(a b)"]


def test_any_text_is_read_as_the_server_reads_it(db):
    random, texts = Random(1), list(TEXTS)
    for text in random.choices(TEXTS, k=rounds(1000, 50000)):
        at = random.randint(0, len(text))
        texts.append(text[:at] + random.choice(["", *"()[]{}<>-:,`'\"\\ .e1a"]) + text[at + random.randint(0, 2):])
    for text in texts:
        try:
            expected = Graph.from_binary(db.value("SELECT graph_send(%s::graph)", text))
        except psycopg2.DataError:
            with pytest.raises(ValueError):
                Graph.from_text(text)
        else:
            assert Graph.from_text(text) == expected, text


def test_damaged_binary():
    data = AWKWARD.to_binary()
    cut_short = [data[:size] for size in range(len(data))]
    for damaged in [*cut_short, data + b"\0", b"\3" + data[1:], b"\1\0" + b"\xff" * 20]:
        with pytest.raises(ValueError):
            Graph.from_binary(damaged)
    with pytest.raises(ValueError, match="unknown"):
        GraphQuery.from_binary(b"\2(a)")


def test_building():
    graph = Graph([1, (2, "B"), Node("c", None, {"x": None, "y": 2})], [(1, 2), Edge("2", "c", "to")], directed=True)
    assert graph.nodes == (("1", None, {}), ("2", "B", {}), ("c", None, {"y": 2}))
    assert str(graph) == "(1)-->(2:B), (2)-[:to]->(c {y: 2})"
    assert eval(repr(graph)) == pickle.loads(pickle.dumps(graph)) == copy.deepcopy(graph) == graph
    assert repr(Graph(edges=[(0, n) for n in range(1, 30)])) == "<Graph of 30 nodes and 29 edges>"
    assert Graph(edges=[(1, 2)]) == Graph(edges=[(2, 1)]) != Graph(edges=[(2, 1)], directed=True)
    assert Graph([(1, None, {"x": 1})]) == Graph([(1, None, {"x": 1.0})]) != Graph([(1, None, {"x": True})])
    assert Graph([1], directed=True) == Graph([1]) != "(1)"


def test_values_of_other_classes():
    kind = enum.Enum("Kind", {"HTTP": "http"}, type=str).HTTP
    given = {"a": numpy.int64(3), "b": numpy.float32(0.5), "c": numpy.bool_(True), "d": numpy.float64(0.1), "e": kind,
             "f": Decimal("12.50"), "g": Decimal(2**62 + 1)}
    assert str(Graph([(numpy.int32(7), kind, given), uuid.UUID(int=0)])) == (
        '(7:http {a: 3, b: 0.5, c: true, d: 0.1, e: "http", f: 12.5, g: 4611686018427387905}), '
        "(`00000000-0000-0000-0000-000000000000`)")


@pytest.mark.parametrize("arguments, error, words", [
    *((([("a", None, {"x": value})],), error, "node 'a': property 'x'") for value, error in [
        ([1], TypeError), ({}, TypeError), (b"x", TypeError), (datetime.date.min, TypeError), (1j, TypeError),
        (numpy.datetime64(1, "ns"), TypeError), (numpy.zeros(1), TypeError), (2**63, ValueError),
        (numpy.uint64(2**63), ValueError), (float("nan"), ValueError), (float("inf"), ValueError), ("\0", ValueError),
        ("\ud800", ValueError), (Decimal("0.1234567890123456789"), ValueError), (Decimal("NaN"), ValueError)]),
    (([("a", None, {1: 2})],), TypeError, "name of a property"),
    (([1, "1"],), ValueError, "two nodes have the id '1'"),
    (([1.5],), TypeError, "an id"), (([True],), TypeError, "an id"), ((["a\0"],), ValueError, "NUL"),
    ((["a"], [("a", "b")]), ValueError, "'b', which is not among the nodes"),
    ((None, [(1, 2, {"w": 1})]), TypeError, r"edge \(1, 2\)"),
    ((None, [(1, 2), (2, 1)]), ValueError, "given twice"),
    (("(a)--(b)",), TypeError, "from_text"),
])
def test_what_cannot_be_stored_is_an_error(arguments, error, words):
    with pytest.raises(error, match=words):
        Graph(*arguments)


def test_typed_mapping():
    assert typed_mapping({"0": "12", "-1": "7"}) == {0: 12, -1: 7}
    assert typed_mapping('{"a": "12"}', query_type=str) == {"a": 12}
    for mapping in ({"7": "1", "007": "2"}, {"1": "7", "2": "007"}):
        with pytest.raises(ValueError, match="would both become 7"):
            typed_mapping(mapping)
