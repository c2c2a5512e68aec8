"""PDB and mmCIF: the order of a chain, modified residues, ligands, and the options for structures."""

import json
from pathlib import Path

import psycopg2
import pytest

SAMPLES = Path(__file__).parent / "structures"
CIF_ATOMS = "loop_\n" + "".join(f"_atom_site.{tag}\n" for tag in """group_PDB label_atom_id label_comp_id
    auth_asym_id auth_seq_id Cartn_x Cartn_y Cartn_z""".split())


def atom(number, x, name="GLY", chain="A", record="ATOM", b_factor=90.0):
    number, insertion = (number[:-1], number[-1]) if isinstance(number, str) else (number, " ")
    place = f"{x:8.3f}   0.000   0.000"
    return f"{record:6}    1  CA  {name} {chain}{number:>4}{insertion}   {place}  1.00{b_factor:6.2f}\n"


def read(db, content, **options):
    del db.connection.notices[:]
    return dict(db.rows("SELECT graph_id, graph::text FROM graph_read(%s::bytea, options => %s)",
                        content.encode(), json.dumps(options)))


def normal(db, text):
    return db.value("SELECT %s::graph::text", text)


def was_told(db, words):
    return any(words in notice for notice in db.connection.notices)


def test_a_fused_chain_aligns_in_the_order_of_its_file(db):
    plain, fused = (read(db, (SAMPLES / f"bundle_{name}.pdb").read_text())["A"] for name in ("plain", "numbered_1001"))
    assert was_told(db, "chain_position") and "chain_position" not in plain
    db.create_collection("graphs")
    db.rows("INSERT INTO graphs VALUES ('fused', %s)", fused)
    search = "SELECT matched_nodes, mapping ->> '21', evidence FROM tale_search(%s::graph, ordered => true)"
    scanned = db.rows(search, plain)
    db.rows("SELECT tale_build_index('graphs')")
    assert scanned[0][:2] == (60, "1001") and db.rows(search, plain) == scanned


def test_an_insertion_may_come_before_its_number(db):
    assert read(db, atom("184A", 0) + atom(184, 3.8))["A"] == normal(
        db, "(184A:G {chain_position: 1})--(184:G {chain_position: 2})")


def test_numbers_decide_where_hetero_residues_come_last(db):
    content = atom(1, 0) + atom(3, 7.6) + atom(2, 3.8, "MSE", record="HETATM")
    assert read(db, content)["A"] == normal(db, "(1:G)--(2:M)--(3:G)")


def test_modified_residues_have_their_parents_letters(db):
    graph = read(db, (SAMPLES / "modified_residues.pdb").read_text())["A"]
    assert "".join(db.column("SELECT label FROM graph_nodes(%s::graph) ORDER BY id", graph)) == "ASTYKA"


@pytest.mark.parametrize("content", [
    "MODRES 1ABC ZZZ A    2  TRP  RARE\n" + atom(1, 0) + atom(2, 3.8, "ZZZ", record="HETATM"),
    "data_x\n_pdbx_struct_mod_residue.label_comp_id ZZZ\n_pdbx_struct_mod_residue.parent_comp_id TRP\n"
    + CIF_ATOMS + "ATOM CA GLY A 1 0 0 0\nHETATM CA ZZZ A 2 3.8 0 0\n",
    "data_x\n" + CIF_ATOMS + "ATOM CA GLY A 1 0 0 0\nHETATM CA ZZZ A 2 3.8 0 0\n"
    "loop_\n_pdbx_struct_mod_residue.label_comp_id\n_pdbx_struct_mod_residue.parent_comp_id\nYYY ALA\nZZZ TRP\n"])
def test_the_header_names_the_parent_of_a_rare_residue(db, content):
    assert list(read(db, content).values()) == [normal(db, "(1:G)--(2:W)")]


def test_a_chain_of_ligands_is_left_out_and_a_modified_peptide_is_not(db):
    ligands = atom(1, 0, "SAH", "L", "HETATM") + atom(2, 9, "GLU", "L", "HETATM")
    peptide = atom(1, 0, "SEP", "P", "HETATM") + atom(2, 3.8, "MLE", "P", "HETATM")
    assert list(read(db, ligands + atom(1, 0) + peptide)) == ["A", "P"] and was_told(db, "only ligands")
    with pytest.raises(psycopg2.DataError, match="there are only ligands"):
        read(db, ligands)


def test_min_plddt(db):
    content = atom(1, 0, b_factor=69.9) + atom(2, 3.8, b_factor=70) + atom(3, 7.6)
    assert read(db, content, min_plddt=70)["A"] == normal(db, "(2:G)--(3:G)") and was_told(db, "below 70")
    assert read(db, content, min_plddt=95)["A"] == normal(db, "") and was_told(db, "without residues")
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match="from 0 to 100"):
        read(db, content, min_plddt=101)
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match="has no pLDDT"):
        read(db, atom(1, 0)[:54], min_plddt=70)


def test_a_whole_structure(db):
    content = atom(1, 0) + "TER\n" + atom(1, 5, "SER", "B")
    assert read(db, content, split_chains=False, properties=["chain"], default_name="s") == {
        "s": normal(db, '(`A:1`:G {chain: "A"})--(`B:1`:S {chain: "B"})')}
    unnamed = atom(1, 0, chain=" ") + "TER\n" + atom(1, 5, chain=" ")
    assert read(db, unnamed, split_chains=False) == {"1": normal(db, "(`1:1`:G)--(`2:1`:G)")}


def test_the_manuals_pattern_finds_the_catalytic_triad(db, data):
    page = (Path(__file__).parents[2] / "docs" / "proteins.md").read_text()
    pattern = page[page.index("'(his:H)") + 1:].split("'")[0]
    content = (data / "scop40" / "4CHA_ca.pdb").read_text()
    (graph,) = read(db, content, split_chains=False, cutoff=12, properties=["distance"]).values()
    found = db.column("SELECT mapping FROM sing_align(%s::graphquery, %s::graph, NULL)", pattern, graph)
    assert sorted((each["his"], each["asp"], each["ser"]) for each in found) == [
        ("B:57", "B:102", "C:195"), ("F:57", "F:102", "G:195")]
