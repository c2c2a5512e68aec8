"""graph_read through SQL: real files, PostgreSQL's JSON scanner, encodings, limits and cancels."""

import csv
import gzip
import json
import random
import tarfile

import networkx as nx
import psycopg2
import pytest

from bench.database import Database

TOTALS = """SELECT count(*), sum(graph_node_count(graph)), sum(graph_edge_count(graph)),
                   bool_or(graph_is_directed(graph))
            FROM graph_read(%s::bytea, %s, %s)"""


def totals(db, content, format="auto", **options):
    return db.rows(TOTALS, content, format, json.dumps(options))[0]


def test_files_of_real_tools(db, data):
    with open(data / "formats" / "expected.tsv") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["graphs"]]
    best = {row["file"]: row for row in rows}  # a raw count comes after a library's undercount
    del best["gml/RNorvegicus.gml"]
    assert len(best) > 30
    for name, row in best.items():
        format = "gfd" if name.endswith(".gfd") else "auto"
        graphs, nodes, edges, directed = totals(db, (data / "formats" / name).read_bytes(), format)
        assert (graphs, nodes) == (int(row["graphs"]), int(row["nodes"])), name
        assert int(row["distinct_unordered_pairs"]) <= edges <= int(row["edges"]), name
        assert row["directed"] in ("", str(directed)), name


def test_real_file_that_is_cut_short(db, data):
    with pytest.raises(psycopg2.DataError, match='line 9322: the file ends without the "]"'):
        totals(db, (data / "formats/gml/RNorvegicus.gml").read_bytes())


@pytest.mark.parametrize("name, expected", [
    ("formats/pdb/1kdu.pdb", (1, 85, 333)),
    ("formats/pdb/1pk4.pdb", (1, 79, 276)),
    ("smiles/HIV.csv.gz", (41127, 1049163, 1129688)),  # as RDKit counts
    ("biogrid/rat.tsv.gz", (1, 1657, 2330)),  # its last line has a space for a tab
])
def test_real_counts(db, data, name, expected):
    assert totals(db, (data / name).read_bytes())[:3] == expected


def test_real_pathways(db, data):
    with tarfile.open(data / "kegg" / "mouse.tar.xz") as archive:
        files = {m.name: archive.extractfile(m).read() for m in archive if m.isfile()}
    for name, content in files.items():
        (graph_id, nodes), = db.rows("SELECT graph_id, graph_node_count(graph) FROM graph_read(%s)", content)
        assert name.endswith(graph_id + ".xml")
        assert nodes == content.count(b"<entry ") - content.count(b'type="map"')
    assert len(files) == 6


WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph)),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
}


# Some versions of NetworkX warn that "links" will become "edges". The reader takes both.
@pytest.mark.filterwarnings("ignore::FutureWarning:networkx")
@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("directed", [False, True])
def test_what_networkx_writes(db, writer, directed):
    graph = nx.gnm_random_graph(30, 60, seed=1, directed=directed)
    graph = nx.relabel_nodes(graph, lambda node: f'<b>&"é😀\\ {node}')
    edges = db.rows("""SELECT a.label, b.label
                       FROM graph_read(%s), graph_edges(graph) e, graph_nodes(graph) a, graph_nodes(graph) b
                       WHERE (a.id, b.id) = (e.source, e.target)""", WRITERS[writer](graph))
    assert len(edges) == 60 and all(graph.has_edge(*edge) for edge in edges)


def test_damaged_json_is_refused_exactly_when_python_refuses_it(db):
    document = '{"nodes": [{"id": "a\\n\\u00e9"}], "links": [], "x": [-1.5e3, true, null, {"k": ""}]}'
    chance = random.Random(1)
    for _ in range(500):
        at = chance.randrange(1, len(document))
        damaged = document[:at] + chance.choice(['"', "\\", ",", ":", "]", "{", "é", "-", "0", ""])
        damaged += document[at + 1:] if chance.random() < 0.8 else ""
        try:
            value = json.loads(damaged)
            sound = value.get("links") == [] and "nodes" in value
        except ValueError:
            sound = False
        try:
            totals(db, damaged.encode(), "json")
            assert sound, damaged
        except psycopg2.DataError:
            assert not sound, damaged


def test_database_in_another_encoding():
    db = Database.create("read_latin1", "ENCODING 'LATIN1' TEMPLATE template0")
    text = '{"graph": {"name": "è"}, "nodes": [{"id": "é\\u00fc"}], "links": []}'
    for content in (text, text.encode(), text.encode("utf-16")):
        rows = db.rows("SELECT graph_id, id FROM graph_read(%s), graph_nodes(graph)", content)
        assert rows == [("è", "éü")]
    db.close()


def test_no_entity_is_read_from_a_file(db, tmp_path):
    (tmp_path / "secret").write_text("secret")
    document = f"""<!DOCTYPE graphml [<!ENTITY x SYSTEM "{tmp_path}/secret">]>
                   <graphml><graph><node id="&x;"/></graph></graphml>"""
    with pytest.raises(psycopg2.NotSupportedError, match="entity declarations"):
        totals(db, document.encode())


def test_gzip_bomb(db):
    with pytest.raises(psycopg2.errors.ProgramLimitExceeded, match="250 times its size"):
        totals(db, gzip.compress(b"a b\n" * 250_000) * 200)


LARGE = {
    "xml": "'<graphml><graph>' || repeat('<x a=\"1\"/>', 400000) || '</graph></graphml>'",
    "json": "'{\"links\": [], \"nodes\": [], \"x\": [' || repeat('0,', 2000000) || '0]}'",
    "gml": "'graph [' || repeat(' a 1', 1000000) || ']'",
    "mmcif": "E'data_x\\nloop_ _a\\n' || repeat('1 ', 2000000) || "
             "'loop_ _atom_site.label_atom_id _atom_site.label_seq_id _atom_site.Cartn_x _atom_site.Cartn_y "
             "_atom_site.Cartn_z CA 1 0 0 0'",
    "pajek": "'*Vertices 1000000'",
    "table": "repeat(E'a,b\\r\\n', 1000000)",
}


@pytest.mark.parametrize("name", ["xml", "json", "gml"])
def test_memory_limit(db, name):
    with pytest.raises(psycopg2.errors.ConfigurationLimitExceeded, match="graphmatch.work_mem"):
        db.rows(f"SET LOCAL graphmatch.work_mem = '8MB'; SELECT graph_read({LARGE[name]})")
    assert totals(db, b"<graphml><graph><node id='a'/></graph></graphml>")[:2] == (1, 1)


@pytest.mark.parametrize("name", LARGE)
def test_cancel(db, name):
    with pytest.raises(psycopg2.errors.QueryCanceled):
        db.rows(f"""SET LOCAL statement_timeout = 300;
                    SELECT graph_read({LARGE[name]}, options => jsonb_build_object('default_name', i))
                    FROM generate_series(1, 1000) i""")
    assert totals(db, b"<graphml><graph><node id='a'/></graph></graphml>")[:2] == (1, 1)
