"""Properties on their way in and out, and the searches that must not see them."""

import json
import subprocess
from random import Random

import networkx
import psycopg2
import pytest
from random_graphs import random_graph

VALUES = [True, False, 0, -7, 2 ** 63 - 1, 0.1, 1e300, "", " ", "007", "true", "NaN", "a\nb", "<&\"'\\>", "α😀"]
NAMES = ["n", "name", "a b", "é<", "weight"]


def decorated(db, random, names):
    """A random graph with random properties, in which some edges come twice."""
    graph = random_graph(random)

    def some():
        return {name: random.choice(VALUES) for name in names if random.random() < 0.4}

    nodes = [dict(id=i, label=label, properties=some()) for i, label in db.rows("SELECT * FROM graph_nodes(%s)", graph)]
    edges = [dict(source=a, target=b, label=label, properties=some())
             for a, b, label in db.rows("SELECT * FROM graph_edges(%s)", graph) for _ in range(random.choice([1, 2]))]
    return graph, nodes, edges, db.value("""
        SELECT graph FROM graph_from_sql(
            format('SELECT * FROM jsonb_to_recordset(%%L) r (id text, label text, properties jsonb)', %s::text),
            format('SELECT * FROM jsonb_to_recordset(%%L) r (source text, target text, label text, properties jsonb)',
                   %s::text),
            graph_is_directed(%s))""", json.dumps(nodes), json.dumps(edges), graph)


def read(db, content, **options):
    db.connection.notices.clear()
    return db.value("SELECT graph FROM graph_read(%s, options => %s)", content, json.dumps(options))


def normal(db, graph):
    return db.value("SELECT %s::graph", graph)


def test_tables_give_what_they_hold(db):
    random = Random(1)
    for _ in range(40):
        plain, nodes, edges, graph = decorated(db, random, NAMES)
        assert db.value("SELECT graph_without_properties(%s) = %s", graph, plain)
        for function, given in [("graph_node_properties", nodes), ("graph_edge_properties", edges)]:
            assert db.value(f"""
                SELECT ARRAY(SELECT to_jsonb(r) FROM {function}(%s) r ORDER BY 1)
                     = ARRAY(SELECT DISTINCT jsonb_array_elements(%s) ORDER BY 1)""", graph, json.dumps(given))
        assert db.value("SELECT count(*) = graph_edge_count(%s) FROM graph_edges(%s)", graph, graph)


@pytest.mark.parametrize("form, names", [
    ("graphml", NAMES + ["id", "source"]),
    ("json", NAMES + ["id", "ID", "label", "source", "key", "interaction", "properties"]),
])
def test_files_give_them_back(db, form, names):
    random = Random(2)
    for graph in [decorated(db, random, names)[3] for _ in range(40)] + ['(a {name: "x"})--(b)']:
        assert read(db, db.value("SELECT graph_write(%s, %s)", graph, form), properties=True) == normal(db, graph)


def test_other_programs_read_them(db):
    graph = '(a:X {n: 1, t: "x\\"y", ok: true})-[{w: 0.5}]->(b {n: "one"}), (a)-[{w: 2}]->(b)'
    found = networkx.parse_graphml(db.value("SELECT graph_write(%s, 'graphml')", graph))
    assert dict(found.nodes(data=True)) == {"a": {"label": "X", "n": 1, "t": 'x"y', "ok": True}, "b": {"n": "one"}}
    assert sorted(w for _, _, w in found.edges(data="w")) == [0.5, 2]
    listed = subprocess.run(["gvpr", "E { print(tail.t, ' ', w) }".replace("'", '"')], text=True, check=True,
                            input=db.value("SELECT graph_write(%s, 'dot')", graph), capture_output=True)
    assert sorted(listed.stdout.splitlines()) == ['x"y 0.5', 'x"y 2']


@pytest.mark.parametrize("form, graph", [
    ("gfu", "(a:C {n: 1})"), ("graphml", "(a {label: 1})"), ("graphml", "(a)-[{interaction: 1}]-(b)"),
    ("dot", "(a {label: 1})"), ("graphml", '(a {t: "\\u0001"})'),
])
def test_what_a_format_cannot_hold_is_an_error(db, form, graph):
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match="cannot hold"):
        db.value("SELECT graph_write(%s, %s)", graph, form)


GRAPHML = """<graphml><key id="n" for="node" attr.name="name"/>
<key id="s" for="node" attr.name="size" attr.type="double"><default>1.0</default></key>
<key id="k" for="edge" attr.name="ok" attr.type="boolean"/>
<graph><node id="a"><data key="n">A</data><data key="s">2.5</data></node><node id="b"><data key="n">B</data></node>
<edge source="a" target="b"><data key="k">True</data></edge></graph></graphml>"""
KGML = """<pathway name="p"><entry id="1" name="hsa:1" type="gene"><graphics name="MAPK1, ERK..."/></entry>
<relation entry1="1" entry2="1" type="PPrel"><subtype name="activation"/></relation></pathway>"""
PDB = """ATOM      1  CA  GLY A   1       0.000   0.000   0.000  1.00 91.50           C
ATOM      2  CA  ALA A   2       3.800   0.000   0.000  1.00 40.00           C"""


@pytest.mark.parametrize("content, wanted, expected, notice", [
    (GRAPHML, True, "(a:A {size: 2.5})-[{ok: true}]-(b:B {size: 1})", None),
    (GRAPHML, ["name", "sizes"], "(a:A {name: 'A'})--(b:B {name: 'B'})", '"sizes", which is not there'),
    (GRAPHML, [], "(a:A)--(b:B)", None),
    ('graph [ node [ id 1 label "A" v 3 t "3" graphics [ x 1 ] ] edge [ source 1 target 1 w 0.5 ] ]', True,
     "(1:A {v: 3, t: '3'})-[{w: 0.5}]-(1)", "graphics"),
    ('{"elements": [{"data": {"id": "a", "v": NaN, "u": null, "ok": false}},'
     ' {"data": {"id": "e", "source": "a", "target": "a"}}]}', True, "(a:a {ok: false})-[{id: 'e'}]->(a)",
     "labelled by its id"),
    ("source,target,amount,code\na,b,9500,007\na,b,NA,x\na,b,,x", True,
     "(a:a)-[{amount: 9500, code: '007'}]-(b:b)-[{code: 'x'}]-(a)", None),
    ("source;target;amount;type\na;b;9,500;wire", "amount, type", "(a:a)-[{amount: 9.5, type: 'wire'}]-(b:b)", None),
    ('source,target,amount\na,b,"9,500"', True, "(a:a)-[{amount: '9,500'}]-(b:b)", "taken as text"),
    ("source;target;amount\na;b;9.500", True, "(a:a)-[{amount: 9.5}]-(b:b)", "taken as decimal"),
    ("1 2 0.5\n2 1 3", True, "(1:1)-[{weight: 0.5}]-(2:2)-[{weight: 3}]-(1)", None),
    ("1 2 {'weight': 2, 'kind': 'x y', 'v': None}\n2 1 {}", True, "(1:1)-[{weight: 2, kind: 'x y'}]-(2:2)--(1)", None),
    (KGML, True, "(1:`hsa:1` {name: 'MAPK1', type: 'gene'})-[{type: 'PPrel', subtype: 'activation'}]->(1)", None),
    (PDB, ["b_factor", "distance"], "(1:G {b_factor: 91.5})-[{distance: 3.8}]-(2:A {b_factor: 40})", None),
])
def test_readers(db, content, wanted, expected, notice):
    assert read(db, content, properties=wanted) == normal(db, expected)
    assert notice in "".join(db.connection.notices) if notice else not db.connection.notices
    assert read(db, content) == db.value("SELECT graph_without_properties(%s)", expected)


@pytest.mark.parametrize("column, expected", [
    ("'text'", "(1)"),
    ("'[1]'::jsonb", "(1)"),
    ("""'{"a": [1, "]"], "b": {"c": 1}, "d": 1e999, "e": 1}'::jsonb""", "(1 {e: 1})"),
    ("jsonb_build_object('a', generate_series(1, 2))", "(1 {a: 1})"),
    ("(SELECT jsonb_object_agg(i, i) FROM generate_series(1, 1601) i)", None),
])
def test_a_column_named_properties_by_chance_is_no_error(db, column, expected):
    db.connection.notices.clear()
    graph = db.value("SELECT graph FROM graph_from_sql(%s, 'SELECT 1 AS source, 1 AS target WHERE false')",
                     f"SELECT 1 AS id, {column} AS properties")
    assert graph == expected or graph.count(":") == 1600
    assert len(db.connection.notices) == 1


def test_searches_by_a_graph_ignore_them(db):
    random = Random(3)
    pairs = [decorated(db, random, NAMES)[::3] for _ in range(60)]
    for side, table in enumerate(["plain", "decorated"]):
        db.create_collection(table)
        for number, pair in enumerate(pairs):
            db.rows(f"INSERT INTO {table} VALUES (%s, %s)", number, pair[side])
        for kind in ["tale", "sing", "saga"]:
            db.rows(f"SELECT {kind}_build_index(%s)", table)
    found = 0
    for plain, rich in [pair for pair in pairs if pair[0].count(')-') > 2][:15]:
        for search in ["sing_count(%s::graph,", "sigma_match(%s::graph, 1,", "tale_match(%s::graph,",
                       "saga_match(%s::graph, random_graphs => 20,"]:
            expected = db.rows(f"SELECT * FROM {search} collection => 'plain') r ORDER BY r::text", plain)
            assert db.rows(f"SELECT * FROM {search} collection => 'decorated') r ORDER BY r::text", rich) == expected
            found += len(expected)
    assert found > 100


def test_pictures_show_the_name(db):
    picture = db.value("""SELECT graph_svg('(1:`hsa:5594` {name: "MAPK<1>"})--(2:B)')""")
    assert ">MAPK&lt;1&gt;</text>" in picture and ">hsa:5594</text>" not in picture and ">B</text>" in picture
