"""Molecules that are read with chemistry, against RDKit."""

import gzip
import subprocess
from random import Random

import psycopg2
import pytest
from molecules import CHOSEN, FULLERENE, random_molecule
from rdkit import Chem, rdBase

from bench.chemistry_oracle import ATOM_FACTS, RING_FACTS, load, our_facts, parse, their_facts

MOLFILE = """ethanol


  3  2  0  0  0  0  0  0  0  0999 V2000
    0.0000    0.0000    0.0000 C   0  0
    1.5000    0.0000    0.0000 C   0  0
    2.0000    1.0000    0.0000 O   0  0
  1  2  1
  2  3  1
M  END
"""


@pytest.fixture(scope="module")
def molecules():
    random = Random(1)
    return CHOSEN + list(filter(None, (random_molecule(random) for _ in range(1200))))


def spelled(smiles, how):
    molecule = Chem.MolFromSmiles(smiles)
    if how == "aromatic":
        return Chem.MolToSmiles(molecule, doRandom=True)
    if how == "with hydrogens":
        return Chem.MolToSmiles(Chem.AddHs(molecule))
    if molecule.GetNumConformers() == 0:
        molecule.AddConformer(Chem.Conformer(molecule.GetNumAtoms()))
    return smiles if how == "as given" else Chem.MolToMolBlock(molecule, forceV3000=how == "V3000")


def is_read_otherwise_by_later_rdkit(molecule):
    """After 2022.09, which graphmatch follows, RDKit makes more bonds to metals dative and drops their radicals."""
    has_dative_bond = any(bond.GetBondType() == Chem.BondType.DATIVE for bond in molecule.GetBonds())
    has_bound_metal = any(atom.GetDegree() > 0 and atom.GetAtomicNum() > 0
                          and Chem.GetPeriodicTable().GetDefaultValence(atom.GetAtomicNum()) < 0
                          for atom in molecule.GetAtoms())
    return rdBase.rdkitVersion >= "2023" and (has_dative_bond or has_bound_metal)


def disagreements(db, records, names):
    load(db, "read", records, "sdf" if "\n" in records[0] else "smiles")
    ours = our_facts(db, "read", names)
    return [record for number, record in enumerate(records)
            if (theirs := parse(record)) and ours.get(str(number)) != their_facts(theirs, names)
            and not is_read_otherwise_by_later_rdkit(theirs)]


@pytest.mark.parametrize("how", ["as given", "aromatic", "with hydrogens", "V2000", "V3000"])
def test_atoms_and_bonds_agree(db, molecules, how):
    records = [spelled(smiles, how) for smiles in (molecules if how == "as given" else molecules[:400])]
    assert disagreements(db, records, ATOM_FACTS + RING_FACTS) == []


@pytest.mark.parametrize("name", ["smiles/HIV.csv.gz", "chemistry/mols.1000.sdf.gz", "chemistry/cod.sdf.gz"])
def test_real_molecules_agree(db, data, name):
    text = gzip.decompress((data / name).read_bytes()).decode()
    records = text.split("$$$$\n")[:-1:3] if "sdf" in name else [row.split(",")[0] for row in text.split()[1::40]]
    assert len(disagreements(db, records, ATOM_FACTS)) <= len(records) / 1000


def test_rdkit_reads_our_smiles_as_the_same_molecule(db, molecules):
    for smiles in molecules[:500]:
        written = db.value("SELECT graph_write(graph_molecule(%s), 'smiles')", smiles)
        ours, theirs = (Chem.MolFromSmiles(each) for each in (written, smiles))
        assert ours.HasSubstructMatch(theirs) and theirs.HasSubstructMatch(ours), smiles
        assert sorted(their_facts(ours, ATOM_FACTS)[0]) == sorted(their_facts(theirs, ATOM_FACTS)[0]), smiles


@pytest.mark.parametrize("text, message", [
    ("CC(C)(C)(C)C", r'atom 2 \("C"\) cannot have a valence of 5'),
    ("c1ccnc1", "no Kekulé form"),
    ("Cc", "is in no ring"),
    ("C12CC12", "two bonds"),
    ("[C,N]", "invalid SMILES: expected"),
    ("C\nN", "several lines"),
    (MOLFILE.replace("O ", "Ph"), "molfile at line 4: atom 3 .* is no element"),
    (MOLFILE.replace("O ", "Q "), "line 7: atom 3 is a query"),
    (MOLFILE.replace("  2  3  1", "  2  3  5"), "line 9: bond 2 is a query"),
    (MOLFILE + "$$$$\n" + MOLFILE, "more follows"),
])
def test_nonsense_is_refused(db, text, message):
    with pytest.raises(psycopg2.errors.InvalidTextRepresentation, match=message):
        db.value("SELECT graph_molecule(%s)", text)


def test_a_bad_record_has_its_line_or_is_skipped(db):
    read = "SELECT graph_id FROM graph_read(E'CCO a\\nc1ccnc1 b\\nCCN c', 'smiles', %s)"
    with pytest.raises(psycopg2.errors.InvalidTextRepresentation, match="line 2"):
        db.rows(read, '{"chemistry": true}')
    assert db.column(read, '{"chemistry": true, "skip_errors": true}') == ["a", "c"]


def test_v2000_and_v3000_mix(db):
    newer = Chem.MolToMolBlock(Chem.MolFromMolBlock(MOLFILE), forceV3000=True).replace(" O ", " O -\nM  V30 ")
    graphs = db.column("SELECT graph FROM graph_read(%s)", f"{MOLFILE}$$$$\n{newer}$$$$\n{MOLFILE}")
    assert graphs == ["(1:C)--(2:C)--(3:O)"] * 3


def test_query_features_are_not_dropped_in_silence(db):
    db.connection.notices.clear()
    db.rows("SELECT * FROM graph_read(%s)", MOLFILE.replace("  2  3  1", "  2  3  5"))
    assert "query features are ignored, the first on bond 2 at line 9" in db.connection.notices[0]


def test_untidy_lists_of_smiles(db):
    for text, names in [("F/C=C\\\\F a", ["a"]),
                        ("CCO ethanol 46.07\nCO wood spirit 32.04", ["ethanol", "wood spirit"]),
                        ("CCO compound 1\nCO compound 2", ["compound 1", "compound 2"]),
                        ("compound_chembl_id,canonical_smiles\nCHEMBL545,CCO", ["CHEMBL545"])]:
        assert db.column("SELECT graph_id FROM graph_read(%s)", text) == names


def test_options_beside_chemistry(db):
    read = "SELECT graph FROM graph_read(%s, options => %s)"
    assert db.value(read, MOLFILE, '{"properties": ["x"]}') == "(1:C {x: 0})--(2:C {x: 1.5})--(3:O {x: 2})"
    graph = db.value(read, MOLFILE, '{"chemistry": true, "hydrogens": "add"}')
    assert db.value("SELECT graph_write(%s, 'smiles')", graph) == "C(C(O[H])([H])[H])([H])([H])[H]"
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match="true with chemistry"):
        db.value(read, MOLFILE, '{"chemistry": true, "bond_labels": false}')
    with pytest.raises(psycopg2.errors.InvalidParameterValue, match="no count of hydrogens"):
        db.value("SELECT graph_write('(a:C)', 'smiles')")


def test_cages_and_belts_stay_tame(db):
    rings = "SELECT max((properties -> 'rings')::int) FROM graph_node_properties(graph_molecule(%s))"
    assert db.value(rings, ".".join([FULLERENE] * 100)) == 3
    # The belt has 2 ** 200 large rings.
    assert db.value(rings, "C2" + "c1ccc(cc1)" * 200 + "C2") == 2
    assert db.value(rings, "C1" + "C(C" * 50000 + ")" * 50000 + "C1") == 1


def test_the_loader_points_to_chemistry(db, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.mol").write_text(MOLFILE.replace("ethanol", name))

    def run(*options):
        return subprocess.run(["graphmatch-load", "-qr", "-d", db.name, *options, "loaded", *tmp_path.iterdir()],
                              check=True, capture_output=True, text=True).stderr

    assert run().count("--chemistry") == 1
    assert run("-o", "chemistry=false") == run("--chemistry") == ""
    assert db.column("SELECT graph = graph_molecule('CCO') FROM loaded") == [True, True]


def test_smiles_in_place_of_a_graph_gets_a_hint(db):
    with pytest.raises(psycopg2.errors.InvalidTextRepresentation, match="molecule_query"):
        db.value("SELECT '(a)'::graph @> 'c1ccccc1'")
    db.create_collection("keyed")
    with pytest.raises(psycopg2.errors.UndefinedObject, match="graph_molecule"):
        db.rows("SELECT * FROM sigma_match('c1ccccc1', 1, 'keyed')")


def test_pictures_show_bonds_and_charges(db):
    def strokes(smiles):
        picture = db.value("SELECT graph_svg(graph_molecule(%s))", smiles)
        return picture.count("<path") + picture.count("<line"), picture.count("dasharray")

    assert [strokes(each) for each in ["CC", "C=C", "C#C", "c1ccccc1"]] == [(1, 0), (2, 0), (3, 0), (12, 6)]
    picture = db.value("SELECT graph_svg(graph_molecule('[Mg+2].C[O-]'))")
    assert ">Mg2+</text>" in picture and ">O\u2212</text>" in picture
