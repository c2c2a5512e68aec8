"""graph_svg and match_svg, read back as XML."""

import gzip
import json
from xml.etree import ElementTree

import psycopg2
import pytest

from bench.database import Database


def picture(db, call, *parameters):
    return ElementTree.fromstring(db.value(f"SELECT {call}", *parameters))


def match(db, query, target, mapping, directed=True):
    svg = picture(db, "match_svg(%s, %s, %s, %s)", query, target, json.dumps(mapping), directed)
    return svg.find(".//{*}g[@class='query']"), svg.find(".//{*}g[@class='target']")


def groups(svg, kind):
    return [group for group in svg.iterfind(".//{*}g[@class]")
            if set(kind.split()) <= set(group.get("class").split())]


def texts(svg):
    return [text.text for text in svg.iterfind(".//{*}text")]


def nodes(svg, kind="node"):
    """The place and fill of each node, by its id."""
    def look(group):
        text = group.find("{*}text")
        return text.get("x"), text.get("y"), group.find("{*}rect").get("fill")

    return {group.findtext("{*}title").split(":")[0]: look(group) for group in groups(svg, kind)}


def ring(size):
    return f"""(SELECT graph_build(array_agg(i::text), array_agg('C'::text), array_agg(i::text),
                                   array_agg(((i + 1) % {size})::text))
                FROM generate_series(0, {size - 1}) i)"""


def test_a_match_shows_partners_gaps_and_missing_edges(db):
    query, target = match(db, "(a:A)--(b:B)--(c:C)--(d:D)", "(x:A)--(y:Bee), (x)--(z:C)--(w:W)",
                          {"a": "x", "b": "y", "c": "z"})
    ours, theirs = nodes(query), nodes(target)
    assert [ours[node] for node in "abc"] == [theirs[node] for node in "xyz"]
    assert len({ours[node][2] for node in "abc"}) == 3
    assert list(nodes(query, "node gap")) == ["d"] and ours["d"][2] == "#fff"
    assert list(nodes(target, "node relabelled")) == ["y"]
    assert list(nodes(target, "node context")) == ["w"]
    assert len(query.findall(".//{*}path[@stroke-dasharray]")) == len(groups(query, "edge missing")) == 2
    assert [len(groups(target, f"edge {kind}")) for kind in ("kept", "extra", "context")] == [1, 1, 1]
    assert "3 of 4 nodes and 1 of 3 edges matched" in texts(query)


def test_the_legend_lists_what_occurs(db):
    svg = picture(db, """match_svg('(a)--(b)', '(x)', '{"a": "x"}')""")
    assert texts(groups(svg, "legend")[0]) == ["partners", "gap", "missing edge"]


@pytest.mark.parametrize("directed, kind", [(True, "missing"), (False, "kept")])
def test_direction_counts_unless_told_otherwise(db, directed, kind):
    query, _ = match(db, "(a)-->(b)", "(x)<--(y)", {"a": "x", "b": "y"}, directed)
    [edge] = groups(query, f"edge {kind}")
    assert edge.find("{*}polygon") is not None


@pytest.mark.parametrize("label, shown", [
    ('<b>&"', '<b>&"'), ("]]><!--", "]]><!--"), ("a\x01\uffff", "a\ufffd\ufffd"),
    ("α" * 500, "α" * 17 + "…"),
])
def test_labels_stay_text(db, label, shown):
    graph = f"(`{label}`:`{label}`)-[:`{label}`]-(b)"
    assert sorted(texts(picture(db, "graph_svg(%s)", graph))) == sorted([shown, shown, "b"])
    svg = picture(db, "match_svg(%s, %s, %s, true, %s, %s)",
                  graph, graph, json.dumps({label: label}), label, label)
    assert {each.tag.split("}")[1] for each in svg.iter()} == {"svg", "g", "rect", "path", "text", "title"}


def test_a_long_label_is_drawn_in_any_encoding():
    latin = Database.create("test_draw_latin", "ENCODING LATIN1 TEMPLATE template0")
    assert texts(picture(latin, "graph_svg(%s)", f"(a:{'é' * 30})")) == ["é" * 17 + "…"]
    latin.close()


def test_the_commonest_edge_label_goes_without_saying(db):
    path = "(0)" + "".join(f"-[:up]->({i})" for i in range(1, 12))
    svg = picture(db, "graph_svg(%s)", path + "-[:down]->(0)")
    assert [texts(label) for label in groups(svg, "edge-label")] == [["down"]]
    assert "Unmarked edges: up" in texts(svg)
    assert len(groups(picture(db, "graph_svg(%s)", path + "-->(0)"), "edge-label")) == 11


def test_a_large_target_is_reduced_to_nearby_context(db):
    svg = picture(db, f"""match_svg('(a)--(b)', {ring(50000)}, '{{"a": 7, "b": 8}}')""")
    assert set(nodes(svg, "node context")) == {"5", "6", "9", "10"}
    assert "50000 nodes, 50000 edges; 49994 nodes not shown" in texts(svg)


def test_distant_gaps_recede_around_a_small_match(db):
    svg = picture(db, f"""match_svg({ring(40)}, '(x:C)--(y:C)', '{{"7": "x", "8": "y"}}')""")
    assert len(groups(svg, "node gap")) == len(groups(svg, "edge missing")) - 1 == 38
    named = [gap.findtext("{*}title") for gap in groups(svg, "node gap") if texts(gap)]
    assert sorted(named) == ["6: C", "9: C"]


def test_a_large_graph_can_be_cancelled(db):
    db.rows(f"CREATE TEMP TABLE large AS SELECT {ring(5000)} AS graph")
    db.rows("SET statement_timeout = '50ms'")
    with pytest.raises(psycopg2.errors.QueryCanceled):
        db.rows("SELECT graph_svg(graph) FROM large")
    db.rows("RESET statement_timeout")


def test_a_planted_protein_is_drawn_whole(db, data):
    db.load("contacts", data / "contacts" / "graphs.gfu.gz")
    db.load("planted", data / "contacts" / "planted.gfu.gz")
    with gzip.open(data / "contacts" / "planted-truth.tsv.gz", "rt") as truth:
        name, source, pairs = truth.readline().split("\t")
    mapping = dict(pair.split(":") for pair in pairs.split())
    query, target = match(db, db.value("SELECT graph FROM planted WHERE graph_id = %s", name),
                          db.value("SELECT graph FROM contacts WHERE graph_id = %s", source), mapping)
    ours, theirs = nodes(query), nodes(target)
    assert len(ours) == 150 and len(theirs) == len(mapping) + 40
    assert all(ours[node] == theirs[partner] for node, partner in mapping.items())
    assert len(groups(query, "edge kept")) == len(groups(target, "edge kept")) > 300


def test_a_diff_shows_what_is_inserted_deleted_and_relabelled(db):
    a, b = "(1:A)-[:x]->(2:B)-->(3:C)-->(4:D), (1)-->(3)", "(1:A)-[:y]->(2:`<b>`)-->(3:C), (5:E)-->(1)"
    svg = picture(db, """match_svg(a, b, to_jsonb(d)) FROM (VALUES (%s::graph, %s::graph)) v (a, b),
                         graph_diff(a, b, '{"relabel_node": 9}', seeds => '{"1": "1", "2": "2", "3": "3"}') d""",
                  a, b)
    before, after = svg.find(".//{*}g[@class='query']"), svg.find(".//{*}g[@class='target']")
    assert list(nodes(before, "node deleted")) == ["4"] and list(nodes(after, "node inserted")) == ["5"]
    assert list(nodes(before, "node relabelled")) == list(nodes(after, "node relabelled")) == ["2"]
    assert [len(groups(before, f"edge {kind}")) for kind in ("deleted", "relabelled", "inserted")] == [2, 1, 0]
    assert [len(groups(after, f"edge {kind}")) for kind in ("deleted", "relabelled", "inserted")] == [0, 1, 1]
    assert "<b>" in texts(after) and not nodes(after, "node deleted")


@pytest.mark.parametrize("cast", ["", "::graphquery"])
def test_a_pattern_is_drawn_with_its_match(db, cast):
    svg = picture(db, f"""match_svg('(a:A|B)-[:x|y]->(b:!C)'{cast}, '(1:B)-[:y]->(2:D)', '{{"a": "1", "b": "2"}}')""")
    query = svg.find(".//{*}g[@class='query']")
    assert len(groups(query, "edge kept")) == 1 and len(nodes(query, "node matched")) == 2
    assert not nodes(svg, "node relabelled") and "A|B" in texts(query)
