"""The conventions of real sources, the rules for numbers and ids, and the formats that are refused by name."""

import json
from pathlib import Path

import networkx
import psycopg2
import pytest

FOLDER = Path(__file__).parent / "conventions"
ALL = {"properties": True}
BY_ID = "labelled by its id"
POND = "(1:alga)-->(2:snail)"
COMPLEX = "(GRB2:GRB2)<-[:`in-complex-with`]-(SOS1:SOS1)<-[:`in-complex-with`]-(GRB2)"
EGFR = COMPLEX + ", (SOS1)-[:`controls-state-change-of`]->(KRAS:KRAS)"


def sample(name):
    return (FOLDER / name).read_text()


def check(db, sql, parameters, expected, notices):
    """The graphs are the expected ones, and each notice has its words in turn."""
    db.connection.notices.clear()
    graphs = db.column(sql, *parameters)
    given = list(db.connection.notices)
    assert graphs == [db.value("SELECT %s::graph::text", graph) for graph in expected]
    assert len(given) == len(notices) and all(words in notice for words, notice in zip(notices, given)), given


def check_file(db, text, options, expected, *notices):
    check(db, "SELECT graph::text FROM graph_read(%s, options => %s)", (text, json.dumps(options)),
          [expected] if isinstance(expected, str) else expected, notices)


@pytest.mark.parametrize("name, options, expected, notices", [
    ("konect_bip.txt", {"node_labels": False}, "(c1)--(r1)--(c2)--(r2)--(c3)", ["bipartite"]),
    ("default_weight.gexf", ALL, "(a:a)-[{weight: 1}]->(b:b)-[{weight: 3}]->(c:c)", [BY_ID]),
    ("kind.gexf", {}, "(a:a)-[:friend]->(b:b)<-[:rival]-(a)", [BY_ID]),
    ("kind.gexf", ALL, "(a:a)-[{kind: 'friend'}]->(b:b)<-[{kind: 'rival'}]-(a)", [BY_ID]),
    ("bigdecimal.gexf", ALL, "(a:a {p: 1.5, q: 12})", [BY_ID]),
    ("symmetric.mtx", {"directed": True}, "(1)-->(2)-->(3)-->(2)-->(1)", []),
    ("partition_first.paj", {}, POND, ["partition kinds"]),
    ("partition_first_comment.paj", {}, POND, ["partition kinds"]),
    ("quoted_code.net", {"properties": ["zip"]}, "(1:a {zip: '01234'})--(2:b)", []),
    ("late_coordinates.net", ALL, "(1:a {ic: 'red', shape: 'circle', x: 0.25, y: 0.5})--"
                                  "(2:b {ic: 'red', shape: 'circle', x: 0.75, y: 0.5})", []),
    ("netz_nodes.csv", {}, "(0:Ann), (1:Bob), (2:Cy)", ["a table of nodes"]),
    ("three_edges.txt", {"node_labels": False}, "(`-1`)--(2)--(3)--(`-1`)", []),
    ("tinkerpop.graphml", {}, "(1:person)-[:visits]->(2:shop)", []),
    ("ligand_chain.cif", {}, "(1:A)--(2:G)", ["ligands"]),
    ("pathway_commons.txt", {}, EGFR, []),
    ("pathway_commons.txt", {"name": "PATHWAY_NAMES"}, [EGFR, COMPLEX], []),
    ("sbml_min.xml", {}, "(glc:glc)-->(HEX:HEX)-->(g6p:g6p)", []),
    ("thousands_edges.csv", {"min_weight": 850, "decimal": "."}, "(B:B)--(A:A)--(C:C)", []),
    ("thousands_matrix.csv", {"min_weight": 1000, "decimal": ".", **ALL}, "(A:A)-[{weight: 1200}]-(C:C), (B:B)", [])])
def test_files(db, name, options, expected, notices):
    check_file(db, sample(name), options, expected, *notices)


@pytest.mark.parametrize("nodes, edges, options, expected, notices", [
    (sample("netz_nodes.csv"), sample("netz_edges.csv"), {}, "(0:Ann)--(1:Bob)--(2:Cy)", []),
    (sample("neo_nodes.csv"), sample("neo_edges.csv"), ALL,
     "(p1:Person {born: 1970, zip: '12345'})-[:KNOWS {since: 2001}]->(p2:`Person;Actor` {born: 1980, zip: '54321'})",
     ["Person;Actor"]),
    ("id:ID,name:string,x:IGNORE\n1,A,2", ":START_ID,:END_ID,type,:TYPE,weight:float\n1,1,a,T,2\n1,1,b,U,1",
     {"min_weight": 2, **ALL}, "(1:A)-[:T {type: 'a', weight: 2}]->(1)", []),
    (sample("neo_nodes.csv"), sample("neo_edges.csv"), {"properties": ["since:int"], "node_labels": False},
     "(p1)-[:KNOWS {`since:int`: 2001}]->(p2)", ["Person;Actor"]),
    ('id,label\n"Send",A\n"Send ",B', 'source,target\n"Send","Send "', {}, "(Send:A)--(`Send `:B)", [])])
def test_nodes_with_edges(db, nodes, edges, options, expected, notices):
    check(db, "SELECT graph::text FROM graph_read_parts('{nodes, edges}', %s::bytea[], %s)",
          ([nodes.encode(), edges.encode()], json.dumps(options)), [expected], notices)


@pytest.mark.parametrize("text, options, expected, notices", [
    ("% asym positive\n% 3 3 3\n2 2 1\n1 2 0\n1 1 3", {"directed": True}, "(2)-->(2)<--(1)-->(1)", []),
    ("a\tin-complex-with\tb\nb\tcatalysis-precedes\tc", {}, "(a)--(b)-->(c)", ["no direction in Pathway Commons"]),
    ("a\tinteracts-with\tb\nb\tpd\tc", {}, "(a)-->(b)-->(c)", []),
    ("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 5", {"directed": True, **ALL},
     "(2)-[{weight: 5}]->(1)-[{weight: -5}]->(2)", []),
    ("*Vertices 3\n*Edges\n1 2\n2 3 4", ALL, "(1)-[{weight: 1}]-(2)-[{weight: 4}]-(3)", []),
    ("LEDA.GRAPH\nvoid\nvoid\n2\n|{}|\n|{}|\n1\n1 2 0 |{}|\nGraphWin 1.3\n1 0 0", {}, "(1)-->(2)", []),
    ('Source Target when\na b "[1, 2]"\nb c "[3, 4]"', {}, "(a)--(b)--(c)", []),
    ("Our data, second version\n\nu,v,w\na,b,1\nb,c,2", {}, "(a)--(b)--(c)", ["as a title", "as a header"]),
    ("gene,7,8,9\n7,0,1,0\n8,1,0,1\n9,0,1,0", {}, "(7)--(8)--(9)", []),
    ('"# index","name"\n0,a\n1,b', {}, "(0), (1)", ["a table of nodes"]),
    ("a b\nb c 2\nc a 1", {"min_weight": 2}, "(b)--(c)", []),
    # Ids
    ('source,target\n"Send","Send "', {}, "(Send)--(`Send `)", []),
    ("source,target\nSend ,Send", {}, "(Send)--(Send)", ['spaces around "Send" at line 2']),
    ("source, target\na, b\nb, c", {}, "(a)--(b)--(c)", []),
    ("a \tpp\tb\nb\tpp\ta", {}, "(a)-->(b)-->(a)", ['spaces around "a" at line 1']),
    (',"a","a "\n"a",0,1\n"a ",1,0', {}, "(a)--(`a `)", []),
    ('{"nodes": [{"id": 20}, {"id": 2.50}], "links": [{"source": 2e1, "target": 2.5}]}', {}, "(20)--(`2.5`)", [])])
def test_kinds(db, text, options, expected, notices):
    check_file(db, text, {"node_labels": False, "edge_labels": False, **options}, expected, *notices)


@pytest.mark.parametrize("cells, delimiter, options, values, notices", [
    (["1,200", "900"], "\t", {}, ["1,200", 900], ["taken as text"]),
    (["1,200", "0,35"], "\t", {}, [1.2, 0.35], ['comma in "1,200"']),
    (["1,200", "0,35"], ";", {}, [1.2, 0.35], []),
    (["1,200", "900"], ";", {}, [1.2, 900], ['comma in "1,200"']),
    (["1.200", "0,35"], "\t", {}, [1.2, 0.35], ['point in "1.200"']),
    (["1,200", "-1,234,567.5", "1 000"], "\t", {"decimal": "."}, [1200, -1234567.5, 1000], []),
    (["1,200", "1.200", "1.234,5"], "\t", {"decimal": ","}, [1.2, 1200, 1234.5], []),
    (["12,00", "5"], "\t", {"decimal": "."}, ["12,00", 5], ["taken as text"]),
    (['" x "', '" 7 "', "007"], ",", {}, [" x ", 7, "007"], ["taken as text"])])
def test_marks_in_numbers(db, cells, delimiter, options, values, notices):
    rows = [("source", "target", "w"), *(("a", str(number), cell) for number, cell in enumerate(cells))]
    expected = ",".join(f"(a)-[{{w: {json.dumps(value)}}}]-({number})" for number, value in enumerate(values))
    check_file(db, "\n".join(delimiter.join(row) for row in rows), {"node_labels": False, **ALL, **options}, expected,
               *notices)


def by_reader(text):
    return f"""SELECT graph FROM graph_read($${text}$$, options => '{{"properties": true, "node_labels": false}}')"""


# Each gives one edge, whose weight is the number that takes the place of the question mark.
WAYS_IN = {
    "text": "SELECT '(1)-[{weight: ?}]-(2)'::graph",
    "jsonb": """SELECT '{"edges": [{"source": 1, "target": 2, "weight": ?}]}'::jsonb::graph""",
    "tables": """SELECT graph FROM graph_from_sql(NULL,
                 $$SELECT 1 AS source, 2 AS target, jsonb_build_object('weight', ?) AS properties$$)""",
    "csv": by_reader("source,target,weight\n1,2,?"),
    "networkx": by_reader("1 2 {'weight': ?}"),
    "matrix": by_reader(",a,b\na,0,?\nb,?,0"),
    "mtx": by_reader("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 ?"),
    "metis": by_reader("2 1 1\n2 ?\n1 ?").replace("options", "'metis', options"),
    "dimacs": by_reader("p edge 2 1\ne 1 2 ?"),
    "pajek": by_reader("*Vertices 2\n*Edges\n1 2 ?"),
    "gml": by_reader("graph [ edge [ source 1 target 2 weight ? ] ]"),
    "json": by_reader('{"nodes": ["a", "b"], "links": [{"source": "a", "target": "b", "weight": ?}]}'),
    "gexf": by_reader('<gexf><graph><edges><edge source="1" target="2" weight="?"/></edges></graph></gexf>'),
    "graphml": by_reader('<graphml><key id="weight" attr.type="long"/><graph><edge source="1" target="2">'
                         '<data key="weight">?</data></edge></graph></graphml>')}


@pytest.mark.parametrize("way", WAYS_IN)
def test_one_rule_for_numbers(db, way):
    for number, kept, notice in [("9007199254740993", "9007199254740993", None), ("0.10000000000000001", "0.1", None),
                                 ("18446744073709551615", '"18446744073709551615"', "as text"),
                                 ("99999999999999.99", "99999999999999.98", "rounded")]:
        db.connection.notices.clear()
        graph = db.value(f"SELECT graph::text FROM ({WAYS_IN[way].replace('?', number)}) way (graph)")
        assert f"{{weight: {kept}}}" in graph
        assert [notice in given for given in db.connection.notices] == ([True] if notice else [])
        for pattern in (f"'()-[{{weight: {number}}}]-()'::graphquery",
                        f"""graphquery('()-[e WHERE e.weight = $n]-()', '{{"n": {number}}}')"""):
            db.connection.notices.clear()
            assert db.value(f"SELECT %s::graph @@ {pattern}", graph)
            assert [notice in given for given in db.connection.notices] == ([True] if notice else [])


def test_ids_of_64_bits_stay_apart_and_in_order(db):
    db.rows("""CREATE TABLE payments AS SELECT graph FROM graph_from_sql(NULL,
               $$SELECT 1 AS source, 2 AS target, jsonb_build_object('tx', first + i) AS properties
                 FROM unnest('{9223372036854775000, 18446744073709550000}'::numeric[]) first,
                      generate_series(1, 2500) i$$)""")
    assert db.value("SELECT graph_edge_count(graph) FROM payments") == 5000
    for least, count in [(5, 5000), (9223372036854775807, 4193), (9300000000000000001, 2500),
                         (18446744073709552490, 10)]:
        assert db.value("SELECT count(*) FROM payments, pattern_matches(graphquery("
                        "'(a WHERE id(a) = 1)-[e WHERE e.tx > $n]-()', %s), graph)", json.dumps({"n": least})) == count


@pytest.mark.parametrize("text, options, cause", [
    (sample("thousands_edges.csv"), {"min_weight": 850}, 'line 3: cannot tell whether the comma in "1,200"'),
    (sample("thousands_matrix.csv"), ALL, 'line 2: cannot tell whether the comma in "1,200"'),
    (sample("matrix_inf.csv"), {}, 'line 2: expected a number, found "Inf"'),
    (",a,b,c,d,e,f\nx,0,1,?,0,0,1\ny,0,1,0,0,0,1\nz,1,1,0,0,0,0", {}, 'matrix input at line 2'),
    ("a,b", {"decimal": ";"}, '"decimal" must be')])
def test_what_cannot_be_told(db, text, options, cause):
    with pytest.raises(psycopg2.DataError, match=cause):
        db.rows("SELECT graph_read(%s, options => %s)", text, json.dumps(options))


def test_nodes_that_only_spaces_tell_apart(db):
    with pytest.raises(psycopg2.DataError, match="twice, since the spaces around an id do not count"):
        db.rows("SELECT graph_read(%s, 'nodes')", "id,label\nSend,A\nSend ,B")


@pytest.mark.parametrize("text, name", [
    (sample("people.tgf"), "TGF"), ("DL n=2\nformat = edgelist1\ndata:\n1 2", "UCINET DL"),
    ("dl\nnr=1, nc=2\ndata:\n0 1", "UCINET DL"), ("# a\nb 1\nc 2\n# b\nc 3", "LGL"), ("# 0\n1\n2\n# 1\n2", "LGL"),
    *((write(networkx.gnm_random_graph(nodes, 30, 1), header=header).decode(), "graph6|sparse6")
      for write in (networkx.to_graph6_bytes, networkx.to_sparse6_bytes)
      for nodes in (10, 70) for header in (True, False)),
    ('<rdf:RDF xmlns:bp="http://www.biopax.org/release/biopax-level3.owl#"/>', "BioPAX"), ("<sbgn/>", "SBGN"),
    ("*Node data\nID\na\n*Tie data\nfrom to\na a", "VNA")])
def test_formats_that_are_refused_by_name(db, text, name):
    with pytest.raises(psycopg2.NotSupportedError, match=name):
        db.rows("SELECT graph_read(%s)", text)


@pytest.mark.parametrize("text, graphs", [
    ("DL UA\nUA AA", 1), ("# first\n1 2\n2 3\n# second\n3 4", 1), ("1 2\n2 3\n#\n3 4", 1), ("CO\nCC\nCN", 3),
    ("# acids\nCC(=O)O\n# alcohols\nCCO", 2), ("# 1\n2\nC\nO\n1\n0 1\n# 2\n1\nC\n0", 2)])
def test_files_that_only_resemble_those(db, text, graphs):
    assert db.value("SELECT count(*) FROM graph_read(%s)", text) == graphs


def test_json_of_one_long_line(db):
    assert db.value("""SELECT graph::text FROM graph_read('{"nodes": [{"id": 1, "label": "A"}], "links": [], "x": ['
                       || repeat('"' || repeat('x', 1000000) || '",', 17) || '0]}')""") == "(1:A)"


def lines_of(rows):
    return "\n".join(" ".join(map(str, row)) for row in rows)


LONG_FILES = {
    "metis": lambda g: [(len(g), g.size()), *([other + 1 for other in g[node]] for node in g)],
    "lad": lambda g: [[len(g)], *([len(g[node]), *g[node]] for node in g)],
    "counted edges": lambda g: [(len(g), g.size()), *((a + 1, b + 1, a % 9 + 1) for a, b in g.edges)],
    "matrix": lambda g: ([int(other in g[node]) for other in g] for node in g),
    "named matrix": lambda g: [["gene", *(f"g{node}" for node in g)],
                               *([f"g{node}", *(int(other in g[node]) for other in g)] for node in g)]}


@pytest.mark.parametrize("kind", LONG_FILES)
def test_files_that_are_longer_than_what_the_guess_looks_at(db, kind):
    graph = networkx.gnm_random_graph(*((400, 2000) if "matrix" in kind else (10000, 30000)), seed=1)
    text = lines_of(LONG_FILES[kind](graph))
    assert len(text) > 2**18
    assert db.rows("SELECT graph_node_count(graph), graph_edge_count(graph) FROM graph_read(%s)", text) == [
        (len(graph), graph.size())]
