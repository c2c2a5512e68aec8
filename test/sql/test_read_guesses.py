"""Files without a format's mark: each is read rightly, or raises a notice, or is refused."""

import io
import json
from pathlib import Path

import networkx
import psycopg2
import pytest

FOLDER = Path(__file__).parent / "misread"
KITE = "(A:A)--(B:B)--(C:C)--(A), (C)--(D:D)"
TRIANGLE = "(A:A)--(B:B)--(C:C)--(A)"
CONTROLS = "(GENEA:GENEA)-[:`controls-state-change-of`]->(GENEB:GENEB)"

# The graph of each file, and a part of its one notice.
READ = {
    "adj_bare.csv": ("(0)--(1)--(2)--(0), (2)--(3)", None),
    "adj_corner.csv": (KITE, None),
    "adj_named.csv": (KITE, None),
    "adj_r.txt": (KITE, None),
    "count_header.txt": ("(0:0)--(1:1)--(2:2)--(3:3)", "taken as the counts"),
    "dangling.kgml": ("(1:`ko:K1`)-->(2:`ko:K2`)", "not declared"),
    "dimacs_col.col": ("(1)--(2)--(3)", None),
    "dimacs_max.max": ("(1:s)-->(2)-->(3:t)", None),
    "dimacs_sp.gr": ("(1)-->(2)-->(3)", None),
    "gephi_edgelabel.graphml": ("(1:A)-[:activates]->(2:B)", None),
    "gephi_emptylabel.graphml": ("(MDM2:MDM2)--(TP53:TP53)", "labelled by its id"),
    "gephi_nodes.csv": ("(1:TP53), (2:MDM2)", "a table of nodes"),
    "grn_sign.csv": ("(A:A)--(B:B)--(C:C)", 'column "Type"'),
    "hash_names.txt": ("(c:c)--(`b#1`:`b#1`), (`{0}one`:`{0}one`)--(`{0}two`:`{0}two`)".format("http://x.example/a#"),
                       "taken as an edge"),
    "hashtags.csv": ("(bob:bob)--(`#dna`:`#dna`)--(`#rna`:`#rna`)--(bob)", None),
    "kgml_symbol.kgml": ("(1:`hsa:11 hsa:12`)-->(2:`hsa:21`)", None),
    "neo4j_admin.csv": ("(p1:p1)-[:ACTED_IN]->(m1:m1)<-[:ACTED_IN]-(p2:p2)", None),
    "omnipath.tsv": ("(P04637:P04637)--(Q00987:Q00987)", '"is_directed"'),
    "pandas_01_names.csv": (TRIANGLE, "taken as a header"),
    "pandas_noidx_01.csv": (TRIANGLE, "taken as a header"),
    "pc_ext.sif": (CONTROLS, None),
    "pc_ext.txt": (CONTROLS, None),
    "pc_two_sections.txt": (CONTROLS + ", (GENEA)-[:`neighbor-of`]-(GENEB)", "another table starts at line 5"),
    "r_na.csv": ("(A:A)--(B:B), (C:C), (D:D)", None),
    "r_writecsv_v1.csv": (TRIANGLE, "taken as a header"),
    "r_writetable.txt": (TRIANGLE, None),
    "r_writetable_w.tsv": (TRIANGLE, None),
    "reactome_direction.tsv": ("(EGFR:EGFR)--(GRB2:GRB2), (MDM2:MDM2)--(TP53:TP53)", 'column "Direction"'),
    "real_genes2.tsv": ("(CCNB1:CCNB1)--(CDK1:CDK1)--(CCNB2:CCNB2)", None),
    "sif_header.sif": ("(A:A)-[:pp]-(B:B)", "read as undirected"),
    "sifw.txt": ("(A:A)-[:pp]->(B:B)-[:pd]->(C:C)-[:pp]->(D:D)", "notes on the edge"),
    "snap_directed.txt": ("(0:0)--(1:1)--(2:2)", "speaks of a directed graph"),
    "triangle.lad": ("(0)--(1)--(2)--(0)", None),
    "triples.tsv": ("(PTGS1:PTGS1)<-[:inhibits]-(aspirin:aspirin)-[:inhibits]->(PTGS2:PTGS2), "
                    "(imatinib:imatinib)-[:inhibits]->(ABL1:ABL1)", "notes on the edge"),
    "tuple5911.txt": ("(`(0, 0)`:`(0, 0)`)--(`(0, 1)`:`(0, 1)`)--(`(1, 1)`:`(1, 1)`)", None),
}
REFUSED = {"hippie.tsv": "second or the third column", "metis.graph": "metis or edgelist"}


def read(db, text, format="auto", **options):
    db.connection.notices.clear()
    graph, = db.column("SELECT graph::text FROM graph_read(%s, %s, %s)", text, format, json.dumps(options))
    return graph, list(db.connection.notices)


def canonical(db, graph):
    return db.value("SELECT %s::graph::text", graph)


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.iterdir()))
def test_files_that_invite_a_wrong_guess(db, name):
    text = (FOLDER / name).read_text()
    if name in REFUSED:
        with pytest.raises(psycopg2.errors.InvalidTextRepresentation, match=REFUSED[name]):
            read(db, text)
        return
    expected, notice = READ[name]
    graph, notices = read(db, text)
    assert graph == canonical(db, expected)
    assert [notice in given for given in notices] == [True] if notice else not notices


@pytest.mark.parametrize("name, options, expected", [
    ("metis.graph", {"format": "metis"}, "(1)--(2)--(3)--(4)--(1)"),
    ("hippie.tsv", {"source": 2, "target": 4, "node_labels": False}, "(217)--(216)--(55), (216)--(3679)"),
    ("grn_sign.csv", {"edge_label": "Type", "directed": True}, "(A:A)-[:`+`]->(B:B)-[:`-`]->(A), (B)-[:`+`]->(C:C)"),
    ("kgml_symbol.kgml", {"label": "symbol"}, "(1:GENEA)-->(2:GENEB)"),
    ("sif_header.sif", {"format": "sif"}, "(A:A)-[:pp]->(B:B)"),
    ("sifw.txt", {"targets": "first"}, READ["sifw.txt"][0]),
    ("snap_directed.txt", {"directed": True}, "(0:0)--(1:1)-->(2:2)")])
def test_the_option_that_is_named_settles_the_doubt(db, name, options, expected):
    assert read(db, (FOLDER / name).read_text(), **options) == (canonical(db, expected), [])


GENES = "TP53 MDM2 CCNB1 CDK1 FOS CCS SOS1 CBS".split()


def as_r_writes(header, rows, row_names, delimiter, quotes=True, corner=False):
    lines = [[""] * corner + list(header)] + [[str(name), *row] for name, row in zip(row_names, rows)]
    return "\n".join(delimiter.join(f'"{cell}"' if quotes and isinstance(cell, str) else str(cell) for cell in line)
                     for line in lines)


def edge_table(header, first, delimiter, **style):
    return lambda graph: as_r_writes(header, [(a, b, 0.5)[:len(header)] for a, b in graph.edges],
                                     range(first, 99), delimiter, **style)


def matrix(delimiter, **style):
    return lambda graph: as_r_writes(map(str, graph), [[int(graph.has_edge(a, b)) for b in graph] for a in graph],
                                     graph, delimiter, **style)


def by_networkx(write):
    def text(graph):
        write(graph, file := io.BytesIO())
        return file.getvalue().decode()
    return text


PANDAS = {"delimiter": ",", "quotes": False, "corner": True}
WRITERS = {
    "write.table": edge_table(["V1", "V2"], 1, " "),
    "write.table without quotes": edge_table(["u", "v", "w"], 1, "\t", quotes=False),
    "write.csv": edge_table(["u", "v"], 1, ",", corner=True),
    "to_csv": edge_table("012", 0, **PANDAS),
    "write.table of a matrix": matrix(" "),
    "to_csv of a matrix": matrix(**PANDAS),
    "write_edgelist": by_networkx(networkx.write_edgelist),
    "write_adjlist": by_networkx(networkx.write_adjlist),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("names", [GENES, GENES[2:] + ["CNP", "NOS1"], range(8), range(1, 9)])
def test_what_r_pandas_and_networkx_write(db, writer, names):
    graph = networkx.relabel_nodes(networkx.gnm_random_graph(8, 16, 1), dict(enumerate(names)))
    edges = db.rows("SELECT source, target FROM graph_read(%s), graph_edges(graph)", WRITERS[writer](graph))
    assert sorted(map(sorted, edges)) == sorted(sorted(map(str, edge)) for edge in graph.edges)


@pytest.mark.parametrize("text, expected, notice", [
    ("0,1\n5,6\n6,7", "(0)--(1), (5)--(6)--(7)", "line 1 is taken as an edge"),
    ("0,1,2\n1,0,x\n1,5,y", "(0)--(1)--(5)", "line 1 is taken as a header"),
    ("0 7 8\n1 8 9\n2 7 9\n3 7 5", "(0)--(7)--(2), (1)--(8), (3)--(7)", "not as the numbers of the rows"),
    ('"V1" "V2" "V3"\n1 2 "x"\n2 3 "y"', "(1)--(2)--(3)", 'column "V3"'),
    (",x,y,z\na,1,0,1\nb,0,1,1", "(x)--(a)--(z)--(b)--(y)", "the rows and the columns differ"),
    (",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0,0", "(a)-->(b)-->(c)<--(a)", "only one triangle"),
    (",a,b\na,0,0.2\nb,0.2,0", "(a)--(b)", "every number but 0"),
    ("Our genes,\nLabel,Id\nTP53,1\nMDM2,2", "(1), (2)", "a table of nodes"),
    (",a,b,\na,0,2,\nb,2,0,", "(a)--(b)", "every number but 0"),
    ("id,parent,kind\n1,3,x\n2,1,y\n3,2,x", "(1)--(2)--(3)--(1)", 'the columns "id" and "parent"'),
    ("name,boss\na,b\nb,z\nc,z\nd,z", "(a)--(b)--(z)--(c), (d)--(z)", 'the columns "name" and "boss"'),
    ("3\n2 1 2\n1 2\n0", "(0)-->(1)-->(2)<--(0)", "one end only")])
def test_doubts(db, text, expected, notice):
    graph, notices = read(db, text, node_labels=False)
    assert graph == canonical(db, expected) and notice in "".join(notices)


@pytest.mark.parametrize("text, options, expected", [
    (",a,b,c\na,0,0.2,0.9\nb,0.2,0,0\nc,0.9,0,0", {"min_weight": 0.5}, "(a:a)--(c:c), (b:b)"),
    ("%%MatrixMarket matrix coordinate real general\n1 2 1\n1 2 0.5", {"properties": True},
     "(r1)-[{weight: 0.5}]-(c2), (c1)"),
    ("p sp 2 1\na 1 2 7", {"properties": True}, "(1)-[{weight: 7}]->(2)"),
    ("2 1 11\n4 2 9\n5 1 9", {"format": "metis", "properties": True}, "(1 {weight: 4})-[{weight: 9}]-(2 {weight: 5})")])
def test_weights(db, text, options, expected):
    assert read(db, text, **options) == (canonical(db, expected), [])


@pytest.mark.parametrize("text, format, cause", [
    ("p edge 3 5\ne 1 2", "auto", "states 5 edges and lists 1"),
    ("p edge 2 1\ne 0 1", "auto", "no node 0"),
    ("p edge 4000000000 0", "auto", "too short"),
    ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2", "auto", "ends before the last entry"),
    ("2\n2 1\n1 0", "lad", "line 2"),
    ("3 2\n2\n1 3\n1", "metis", "at both ends"),
    (",a,b\na,0,1\nb,1", "matrix", "line 3: expected 3 columns"),
    (",a,b,c\na,?,1,1\nb,1,0,0\nc,1,0,0", "auto", "matrix input at line 2: expected a number"),
    ("1 2 3 4\n2 3\n3 4 5\n4 5", "auto", "edges or lists of neighbours"),
    ("TP53 0.93\nMDM2 0.11", "auto", "measurements"),
    ("#x\n# GMT now\n#\na 1\nb {'u': 1, 'v': 2}", "auto", "a line for each neighbour")])
def test_refusals(db, text, format, cause):
    with pytest.raises(psycopg2.Error, match=cause):
        read(db, text, format)


@pytest.mark.parametrize("name, nodes, edges", [
    ("Dataset2-Media-User-Example-EDGES.csv", 30, 31), ("chesapeake.mtx", 39, 170), ("clique.clq", 5, 6),
    ("glypican2.cx2", 2, 1), ("graph.in", 100, 1000), ("k33.lad", 6, 9), ("ko00051.xml", 111, 301),
    ("les_miserables.gexf", 77, 254), ("links.net", 4, 7), ("quaker-nodes.csv", 96, 0), ("test_sifnx_sm.txt", 2, 4)])
def test_real_files(db, data, name, nodes, edges):
    assert db.rows("SELECT graph_node_count(graph), graph_edge_count(graph) FROM graph_read(%s::bytea)",
                   (data / "formats" / "more" / name).read_bytes()) == [(nodes, edges)]
