"""GEXF, XGMML, CX, Pajek and mmCIF, and what Gephi does to GraphML."""

import io
import json

import networkx
import psycopg2
import pytest

GEXF = """<gexf><graph><attributes class="node"><attribute id="0" title="age" type="integer"><default>7</default>
</attribute></attributes><nodes><node id="a" label="A"><attvalues><attvalue for="0" value="3"/></attvalues>
<nodes><node id="b" label="B"/></nodes></node></nodes>
<edges><edge source="a" target="b" type="directed" label="x" weight="2.5"/></edges></graph></gexf>"""
XGMML = """<graph label="n" directed="1" xmlns="http://www.cs.rpi.edu/XGMML"><node id="a" label="A">
<att name="age" value="3" type="integer"/><att><graph><node id="b" label="B"><att name="age" value="7" type="integer"/>
</node><node xlink:href="#a"/></graph></att></node><edge source="a" target="b" label="x" weight="2.5"/></graph>"""
CX = json.dumps([
    {"metaData": []}, {"edges": [{"@id": 0, "s": 1, "t": 2, "i": "x"}]}, {"nodes": [{"@id": 1, "n": "A"}]},
    {"nodeAttributes": [{"po": 1, "n": "age", "v": "3", "d": "integer"}, {"po": [2], "n": "age", "v": 7}]},
    {"nodes": [{"@id": 2, "n": "B"}]}, {"edgeAttributes": [{"po": 0, "n": "weight", "v": "2.5", "d": "double"}]}])
CX2 = json.dumps([
    {"CXVersion": "2.0"}, {"attributeDeclarations": [{"nodes": {"name": {"a": "n"}, "age": {"v": 7}}}]},
    {"nodes": [{"id": 1, "v": {"n": "A", "age": 3}}, {"id": 2, "v": {"n": "B"}}]},
    {"edges": [{"id": 0, "s": 1, "t": 2, "v": {"interaction": "x", "weight": 2.5}}]}])
PAJEK = '% note\n*Vertices 2\n1 "A" age 3\n2 B age 7\n*Arcs :1 "x"\n1 2 2.5\n*Edges\n'
NUMBERED = "(1:A {age: 3})-[:x {weight: 2.5}]->(2:B {age: 7})"
LETTERED = NUMBERED.replace("(1", "(a").replace("(2", "(b")
MMCIF = """data_x
_entry.id 1ABC
_struct.title
;A "title"
;
loop_
""" + "".join(f"_atom_site.{tag}\n" for tag in """group_PDB label_atom_id label_alt_id label_comp_id label_seq_id
pdbx_PDB_ins_code Cartn_x Cartn_y Cartn_z auth_seq_id auth_asym_id pdbx_PDB_model_num""".split()) + """\
ATOM CA A GLY 1 ? 0 0 0 5 AA 1
ATOM CA B GLY 1 ? 9 9 9 5 AA 1
ATOM "C5'" . GLY 1 ? 1 0 0 5 AA 1
HETATM CA . MSE 2 B 3.8 0 0 5 AA 1
HETATM CA . CA . ? 1 1 1 90 AA 1
HETATM CA . TRP . ? 1 5 1 91 AA 1
ATOM CA . ALA 3 ? 7 0 0 6 AA 2
"""
# Biopython leaves every hetero residue out of the sequence, even one within the chain.
BIOPYTHON = MMCIF[:MMCIF.index("ATOM CA")] + """\
ATOM CA . GLY 1 ? 0 0 0 1 A 1
HETATM CA . MSE . ? 20 0 0 5 A 1
ATOM CA . ALA 2 ? 23.8 0 0 6 A 1
HETATM CA . TRP . ? 1 5 1 91 A 1
"""
PDB_ATOM = "ATOM      1  CA  GLY A   {}       0.000   0.000   0.000\n"
MODELS = f"MODEL 1\n{PDB_ATOM.format(1)}ENDMDL\nMODEL 2\n{PDB_ATOM.format(2)}ENDMDL\n"
BLANK_LABELS = """<graphml><key id="label" for="node" attr.name="label"/><key id="n" for="node" attr.name="name"/>
<key id="e" for="edge" attr.name="Edge Label"/><graph><node id="P"><data key="label"/><data key="n">p</data></node>
<node id="Q"><data key="n">q</data><data key="label"></data></node>
<edge source="P" target="Q"><data key="e"/></edge></graph></graphml>"""
GEPHI = """<graphml><key id="label" for="node" attr.name="label"/><key id="e" for="edge" attr.name="Edge Label"/>
<graph><node id="P"/><node id="Q"/><edge source="P" target="Q"><data key="e">x</data></edge></graph></graphml>"""
BY_ID = "labelled by its id"
SIGNED = GEPHI.replace("Edge Label", "sign")


@pytest.mark.parametrize("text, options, expected", [
    *((text, {"properties": True}, LETTERED) for text in (GEXF, XGMML)),
    *((text, {"properties": True}, NUMBERED) for text in (CX, CX2, PAJEK)),
    ("*Vertices 4\n*Edgeslist\n1 2 3\n", {}, "(2:2)--(1:1)--(3:3), (4:4)"),
    ("*Vertices 2\n*Matrix\n0 1\n0 0\n", {}, "(1:1)-->(2:2)"),
    ("*Vertices 3 1\n*Matrix\n0 1\n", {}, "(1:1)--(3:3), (2:2)"),
    ("*Network n\n*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n1\n", {}, "(1:1)--(2:2)"),
    (MODELS, {}, "(1:G)"),
    (MMCIF, {}, "(5:G)--(`5B`:M)"),
    (BIOPYTHON, {}, "(1:G), (5:M)--(6:A)"),
    (GEPHI, {}, "(P:P)-[:x]-(Q:Q)"),
    (GEPHI, {"properties": True}, "(P:P)-[:x]-(Q:Q)"),
    (GEPHI, {"label": "label"}, "(P)-[:x]-(Q)"),
    (BLANK_LABELS, {}, "(P:p)--(Q:q)"),
    (BLANK_LABELS, {"properties": ["name"]}, "(P:p {name: 'p'})--(Q:q {name: 'q'})"),
    ('*Vertices 2\n1 "C:\\"\n2 "a \\"b\\" &#34;c"', {}, '(1:`C:\\`), (2:`a "b" "c`)'),
    ('<pathway><entry id="1" name="x:1"><graphics name="A, B"/></entry></pathway>', {"label": "symbol"}, "(1:A)")])
def test_samples(db, text, options, expected):
    assert db.column("SELECT graph::text FROM graph_read(%s, options => %s)", text, json.dumps(options)) == [
        db.value("SELECT %s::graph::text", expected)]


@pytest.mark.parametrize("text, cause", [
    ("*Vertices 2\n*Arcs\n1 3\n", "line 3: vertex"), ("*Vertices 2\n*Matrix\n0 1\n", "2 cells, not 4"),
    ("*Vertices 4000000000\n", "too short"),
    ("*Network n\n*Arcs\n", "expected .Vertices"), (MMCIF[:-8], "lacks values"), (MMCIF + "'open\n", "line 26"),
    ("data_x\n_cell.length_a 3\n", "no C-alpha"), (GEXF.replace('target="b"', 'target="c"'), "not declared"),
    (CX[:-1] + ', {"status": [{"success": false}]}]', "export failed"),
    ('<graph directed="1">' + "<att>" * 999 + "</att>" * 999 + "</graph>", "200")])
def test_faults(db, text, cause):
    with pytest.raises(psycopg2.Error, match=cause):
        db.rows("SELECT graph_read(%s)", text)


@pytest.mark.parametrize("text, options, notice", [
    (MMCIF, {}, "several models"), (MODELS, {}, "several models"), (GEXF, {}, "a group"), (XGMML, {}, "a group"),
    (GEXF.replace("<graph>", '<graph mode="dynamic">'), {}, "over time"),
    ("*Vertices 2\n*Arcs\n1 2 1 [1-4]\n2 1 1 [5]", {}, "over time"),
    ("*Vertices 2\n*Arcs\n1 2 -1", {}, "negative"), ("*Vertices 2\n*Arcs\n1 2 -1", {"properties": True}, BY_ID),
    ("*Vertices 1\n*Vector v\n*Vertices 1\n0.5", {}, "Vector v"),
    (CX[:-1] + ', {"cySubNetworks": [{}, {}]}]', {}, "2 networks"),
    (SIGNED * 2, {}, '"sign"'), (SIGNED, {"edge_label": "sign"}, BY_ID), (SIGNED, {"properties": True}, BY_ID)])
def test_what_is_not_used_gets_one_notice(db, text, options, notice):
    db.connection.notices.clear()
    db.rows("SELECT graph_read(%s, options => %s)", text, json.dumps(options))
    assert sum(notice in given for given in db.connection.notices) == 1
    assert notice != BY_ID or len(db.connection.notices) == 1


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("write", [networkx.write_gexf, networkx.write_pajek])
def test_what_networkx_writes(db, write, directed):
    graph = networkx.relabel_nodes(networkx.gnm_random_graph(30, 60, 1, directed), "gène {}".format)
    write(graph, file := io.BytesIO())
    edges = db.rows("SELECT s.label, t.label FROM graph_read(%s::bytea), graph_edges(graph) e, graph_nodes(graph) s, "
                    "graph_nodes(graph) t WHERE s.id = e.source AND t.id = e.target", file.getvalue())
    assert len(edges) == 60 and all(graph.has_edge(*edge) for edge in edges)


def test_mmcif_gives_what_pdb_gives(db, data):
    query = """SELECT graph_id, graph::text FROM graph_read(%s::bytea, options => '{"properties": true}')"""
    cif, pdb = (db.rows(query, (data / "formats" / "more" / f"1A8O.{kind}").read_bytes()) for kind in ("cif", "pdb"))
    assert cif == pdb and [row[0] for row in cif] == ["1A8O_A"]
