"""Each line of a molfile and each extension of a CXSMILES is used, refused or noticed. Tables of molecules."""

import csv
import gzip
import subprocess
from itertools import product
from pathlib import Path
from random import Random

import psycopg2
import pytest
from molecules import CHOSEN, random_molecule
from rdkit import Chem

from bench.chemistry_oracle import is_same_compound, load, parse
from rounds import rounds

FILES = Path(__file__).parent / "molecule_files"
CHEMISTRY = '{"chemistry": true}'


def text_of(name):
    return (FILES / name).read_text() if name.endswith(".mol") else name


def v2000(smiles, more):
    return Chem.MolToMolBlock(Chem.MolFromSmiles(smiles)).replace("M  END", more + "\nM  END")


def v3000(smiles, *more):
    lines = "".join(f"M  V30 {line}\n" for line in more)
    return Chem.MolToMolBlock(Chem.MolFromSmiles(smiles), forceV3000=True).replace(
        "M  V30 END CTAB", lines + "M  V30 END CTAB")


def with_notices(db, sql, *parameters):
    db.connection.notices.clear()
    return db.rows(sql, *parameters), "".join(db.connection.notices)


@pytest.mark.parametrize("query, found, not_found", [
    ("h0_drawn.mol", "CNC", "CN CN(C)C"),
    ("old_atom_list.mol", "CN CO", "CC CCl"),
    ("ring_any_bond.mol", "c1ccccc1", "C1=CC=CCC1"),
    ("two_any_atoms_aromatic_query.mol", "c1ccccc1 c1ccnnc1", "C1=CC=CCC1"),
    ("two_atom_lists_aromatic_query.mol", "c1ccccc1 c1ccnnc1", "C1=CC=CCC1 c1ncncn1"),
    ("any_bond_in_benzene_query.mol", "c1ccccc1", "C1=CC=CCC1"),
    ("six_atom_lists_kekule_query.mol", "c1ccccc1 c1ncncn1", "C1CCCCC1 c1cc[o+]cc1"),
    ("any_atom_aromatic_ring_query.mol", "c1ccccc1 c1cc[o+]cc1", "C1CCCCC1 c1ccoc1"),
    ("*c1cccc(*)c1 |$X_p;;;;;;Q_e;$|", "Clc1cccc(N)c1", "Cc1cccc(C)c1 Clc1cccc(C)c1"),
    ("*1C=CC=C1 |$AH_p$|", "c1ccoc1 C1C=CC=C1 c1ccc2[nH]ccc2c1", "C1C=Cc2ccccc12 C1CCCC1"),
    ("*1****1 |$Q_e;AH_p;AH_p;AH_p;AH_p$|", "C1CCOC1", "c1ccoc1"),
    ("CN |s:1:2|", "CNC", "CN"), ("CN |rb:1:*|", "CNC", "C1CN1"), ("CC |u:1|", "CC=O", "CCO"),
    (v2000("c1ccccc1C", "A    7\nOMe"), "COc1ccccc1", "Cc1ccccc1"),
])
def test_drawn_queries(db, query, found, not_found):
    for molecules, expected in [(found, True), (not_found, False)]:
        for smiles in molecules.split():
            matches = db.value("SELECT graph_molecule(%s) @@ molecule_query(%s)", smiles, text_of(query))
            assert matches == expected, smiles


def test_a_drawn_ring_finds_what_its_choices_find(db):
    random = Random(1)
    load(db, "rings", CHOSEN + list(filter(None, (random_molecule(random) for _ in range(300)))), "smiles")
    search = "SELECT graph_id FROM rings WHERE graph @@ molecule_query(%s)"
    # Whatever its atoms, a ring that is found has the bonds that are drawn, or is aromatic as a whole.
    five, six = "*1-*=*-*=*-1 *1:*:*:*:*:1", "*1:*:*:*:*:*:1"
    shapes = {"C1=CC=CC=C1": six, "C1C=CC=C1": five, "C1C=CC=N1": five, "C1CCCC1": "*1-*-*-*-*-1",
              "C1CC=CC=C1": "*1-*-*=*-*=*-1", "O=C1C=CC=CN1": f"*=*1-*=*-*=*-*-1 *={six}",
              "O=C1NC(=O)C=CN1": f"*=*1-*-*(=*)-*=*-*-1 *={six}",
              "C1=CC=C2CC=CC2=C1": "*1:*:*:*2-*-*=*-*:2:*:1 *1:*:*:*2:*:*:*:*:2:*:1"}
    for _ in range(rounds(40, 400)):
        smiles = random.choice(list(shapes))
        drawn = Chem.MolFromSmiles(smiles, sanitize=False)
        drawn.UpdatePropertyCache()
        free = [atom.GetIdx() for atom in drawn.GetAtoms() if atom.GetExplicitValence() < 4]
        lists = {atom: random.choice(["C N", "N O S", "C N O"] if drawn.GetAtomWithIdx(atom).GetExplicitValence() == 2
                                     else ["C N"]).split()
                 for atom in random.sample(free, 2)}
        expected = set()
        for choice in product(*lists.values()):
            for atom, symbol in zip(lists, choice):
                drawn.GetAtomWithIdx(atom).SetAtomicNum(Chem.Atom(symbol).GetAtomicNum())
            drawn.UpdatePropertyCache()
            expected.update(db.column(search, Chem.MolToSmiles(drawn, kekuleSmiles=True)))
        lines = "".join(f"M  ALS {atom + 1:3}{len(symbols):3} F {''.join(f'{each:4}' for each in symbols)}\n"
                        for atom, symbols in lists.items())
        query = Chem.MolToMolBlock(drawn, kekulize=False).replace("M  END", lines + "M  END")
        possible = {key for shape in shapes[smiles].split()
                    for key in db.column(search.replace("molecule_", "smarts_"), shape)}
        assert expected <= set(db.column(search, query)) <= possible, (smiles, lists)


@pytest.mark.parametrize("query", [
    "endpts.mol", "linknode.mol", "position_variation_query.mol", v2000("OCN", "M  LIN  1   2   3   1   3"),
    "OCN |LN:1:1.3|", "*Cl.c1ccccc1 |m:0:2.3.4|", "*C |$_R1;$,RG:_R1={C |$_AP1$|},{N}|",
])
def test_a_query_for_several_structures_is_refused(db, query):
    with pytest.raises(psycopg2.errors.FeatureNotSupported, match="not supported in a query, at line"):
        db.value("SELECT molecule_query(%s)", text_of(query))


@pytest.mark.parametrize("text, smiles, notice", [
    ("marvin_pyrrole.mol", "c1cc[nH]c1", None),
    ("marvin_implicit_h_pyrrole.mol", "c1cc[nH]c1", None),
    ("alias_ome_becomes_methyl.mol", "COc1ccccc1", None),
    ("polymer_sru_becomes_monomer.mol", "OCCO", "brackets of polymers"),
    ("linknode.mol", "OCN", "link nodes"),
    ("endpts.mol", "*Cl.c1ccccc1", "several atoms"),
    (v2000("CCO", "A    1\nPEG"), "CCO", '"PEG" on atom 1'),
    (v2000("CCO", "A    3\nOH\nG    1  2\nM  XYZ"), "CCO", None),
    (v2000("CCO", "M  XYZ  1"), "CCO", "not understood"),
    (v2000("CCO", "S  SKP  1\nM  ISO  1   1  13"), "CCO", None),
    (v2000("CCO", "M  STY  1   1 SUP\nM  SAL   1  2   1   2\nM  SMT   1 Et"), "CCO", None),
    (v2000("CN", "M  ZCH  1   2   1\nM  HYD  1   2   3"), "C[NH3+]", None),
    (v2000("*C", "M  RGP  1   1   1"), "*C", "R-groups"),
    (v3000("CCO", "BEGIN SGROUP", "1 SRU 0 ATOMS=(1 2)", "END SGROUP"), "CCO", "brackets of polymers"),
    (v3000("CCO", "BEGIN SGROUP", '1 DAT 0 ATOMS=(1 2) FIELDNAME="p Ka"', "END SGROUP"), "CCO", '"p Ka"'),
    (v3000("C[C@H](N)O", "BEGIN COLLECTION", "MDLV30/STERAC1 ATOMS=(1 2)", "END COLLECTION"), "C[C@H](N)O", "enhanced"),
    (v3000("C[C@H](N)O", "BEGIN COLLECTION", "MDLV30/STEABS ATOMS=(1 2)", "END COLLECTION"), "C[C@H](N)O", None),
    (v3000("CCO", "BEGIN OBJ3D", "1 -7 6", "END OBJ3D"), "CCO", "OBJ3D"),
    ("CC1(C)CCCC(C)(C)N1O |^1:10|", "CC1(C)CCCC(C)(C)N1[O]", None),
    ("CCC |^1:0,2,^2:1| name", "[CH2][C][CH2]", None),
    ("CN(C)(C)[Cu]Cl |C:1.3|", "CN(C)(C)->[Cu]Cl", None),
    ("C[C@H](N)O |w:1.1|", "CC(N)O", "stereo marks"),
    ("C1=CCCCCCC1 |t:0|", "C1=C/CCCCCC/1", None), ("C1=CCCCCCC1 |c:0|", "C1=C\\CCCCCC/1", None),
    ("C1=CCCCC1 |c:0,lp:2:1,f:0.1|", "C1=CCCCC1", None),
    ("FC(Cl)Br |(0,1,;0,0,;.87,-.5,;-.87,-.5,),wU:1.0|", "F[C@@H](Cl)Br", None),
    ("*c1ccccc1 |$CF3;;;;;;$|", "FC(F)(F)c1ccccc1", None),
    ("*CC* |$star_e;;;star_e$,Sg:n:1,2::hh,f|", "*CC*", "brackets of polymers"),
    ("CC* |$;;Pol_p$|", "CC*", '"Pol" on atom 3'), ("CC |xyz:1|", "CC", '"xyz"'), ("[CH3:1]C", "CC", "atom maps"),
    ("F[Si-2](F)(F)(F)(F)F", "F[Si-2](F)(F)(F)(F)F", None), ("Cl[Sn-2](Cl)(Cl)(Cl)(Cl)Cl",) * 2 + (None,),
])
def test_used_or_noticed(db, text, smiles, notice):
    rows, told = with_notices(db, "SELECT graph_molecule(%s)", text_of(text))
    assert db.value("SELECT %s @= graph_molecule(%s)", rows[0][0], smiles)
    assert notice in told and told.count("NOTICE") == 1 if notice else told == ""


def test_a_hydrogen_bond_costs_no_hydrogens(db):
    for text in ["COO |H:1.1|", v2000("COO", "M  ZBO  1   2   0"), v3000("COO").replace("V30 2 1 2 3", "V30 2 10 2 3")]:
        rows, told = with_notices(db, "SELECT graph_write(graph_molecule(%s), 'smiles')", text)
        assert rows == [("C[OH]~[OH2]",)] and "hydrogen bonds" in told


def test_a_faulty_extension_is_an_error_only_with_chemistry(db):
    for extension in ["|^1:7|", "|^9:0|", "|C:0.1|", "|$;;;;X_p$|", "|^1:0"]:
        with pytest.raises(psycopg2.errors.InvalidTextRepresentation):
            db.value("SELECT graph_molecule(%s)", "CCO " + extension)
    rows, told = with_notices(db, "SELECT graph_id FROM graph_read('CCO |^1:7| a', 'smiles')")
    assert rows == [("a",)] and "not understood" in told


@pytest.mark.parametrize("text", [
    "CO |^1:0,1| a\nC b", "CO |^1:0,1|\ta\nC\tb", "CO\t|^1:0,1|\ta\nC\tb", 'smiles,id\n"CO |^1:0,1|",a\nC,b',
    "smiles,id\nCO |^1:0,1|,a\nC,b", "smiles id\nCO |^1:0,1| a\nC b", '"CO |^1:0,1|",a\nCC,b',
])
def test_extensions_in_tables(db, text):
    rows = db.rows("SELECT graph_id, graph_write(graph, 'smiles') FROM graph_read(%s, 'smiles', %s)", text, CHEMISTRY)
    assert rows[0] == ("a", "[CH2][O]") and rows[1][0] == "b"


@pytest.mark.parametrize("content, keys, notice", [
    ("catalog_id_not_key.csv", ["A-1", "A-2"], None),
    ("excel_sep_header_dropped.csv", ["A-1", "A-2"], None),
    ("key_column_choice.tsv", ["BRD-1", "BRD-2", "BRD-3"], '"pubchem_cid" has gaps or repeats'),
    ("activity_id,compound_id,smiles\n1,a,CC\n2,a,CC", ["a", "a_2"], "names repeat"),
    ("vendor_id,cid,smiles\nx,1,CC\ny,2,CO", ["1", "2"], None),
    ("Structure,Label\nCCO,a\nCCN,b", ["a", "b"], None),
])
def test_keys_of_tables(db, content, keys, notice):
    content = content.encode() if "\n" in content else (FILES / content).read_bytes()
    rows, told = with_notices(db, "SELECT graph_id FROM graph_read(%s::bytea)", content)
    assert [key for key, in rows] == keys
    assert notice in told if notice else told == ""


def test_the_isomeric_column_is_read_where_it_is_filled(db):
    text = (FILES / "two_smiles_columns.csv").read_text() + "6,bare,16,C,\n"
    assert db.column("SELECT graph_write(graph, 'smiles') FROM graph_read(%s, options => %s)",
                     text, CHEMISTRY) == ["CCO", "[2H]OC", "C"]


def test_each_skipped_record_is_named(db):
    text = (FILES / "seven_bad_one_named.smi").read_text()
    read = """SELECT graph_id FROM graph_read(%s, options => '{"chemistry": true, "skip_errors": true}')"""
    rows, told = with_notices(db, read, text)
    assert rows == [("a",), ("f",)] and [line for line in range(1, 10) if f"line {line}:" not in told] == [1, 6]
    rejects = db.rows("SELECT * FROM graph_read_rejects(%s, options => %s)", text, CHEMISTRY)
    assert [(line, record) for line, _, record in rejects] == [
        (number, line) for number, line in enumerate(text.splitlines(), 1) if number not in (1, 6)]
    assert "valence of 5" in rejects[2][1]
    assert "graph_read_rejects" in with_notices(db, read, text * 3)[1]


def test_the_loader_writes_its_rejects(db, tmp_path):
    good, bad = v2000("CCO", "") + "$$$$\n", v2000("CCO", "").replace(" O ", " Zz") + '> <a>\n"b",\n\n$$$$\n'
    (tmp_path / "a.sdf").write_text(good + bad + good)
    (tmp_path / "b.smi").write_text("CCO x\n" + "CC( y\n" * 30)
    (tmp_path / "c.smi").write_text("CCO z\n")

    def run(rejects):
        return subprocess.run(["graphmatch-load", "-d", f"dbname={db.name} options=-cclient_min_messages=error",
                               "--chemistry", "--rejects", rejects, "sound", "a.sdf", "b.smi", "c.smi"],
                              cwd=tmp_path, capture_output=True, text=True)

    assert "would overwrite" in run("b.smi").stderr and "cannot write" in run("no/such.csv").stderr
    assert "Wrote 31 rejected records" in run("rejects.csv").stdout
    assert db.value("SELECT count(*) FROM sound") == 4
    rejects = list(csv.DictReader((tmp_path / "rejects.csv").open(newline="")))
    assert rejects[0] == {"file": "a.sdf", "line": str(good.count("\n") + 4), "record": bad,
                          "cause": 'atom 3 ("Zz") is no element'}
    assert [(each["file"], int(each["line"])) for each in rejects[1:]] == [("b.smi", line) for line in range(2, 32)]


def test_like_atoms_of_a_query_stay_alike(db):
    """Otherwise this count would list each of its 3.8 billion mappings."""
    db.rows("CREATE TABLE perfluoro AS SELECT 1 AS graph_id, "
            "graph_molecule('F' || repeat('C(F)(F)', 20) || 'F') AS graph")
    for function in ["smarts_query", "molecule_query"]:
        assert db.value(f"SELECT occurrences FROM sing_count({function}('F.F.F.F.F.F'), NULL, 'perfluoro', "
                        "unique_subgraphs => true)") == 5245786
        assert db.value(f"SELECT {function}('F.F.F')::text").count("hydrogens") == 3


def test_drugcentral(db, data):
    text = gzip.decompress((data / "chemistry" / "drugcentral.sdf.gz").read_bytes()).decode()
    ours = db.column("SELECT graph_write(graph, 'smiles') FROM graph_read(%s, options => %s)", text, CHEMISTRY)
    assert len(ours) == 75
    for record, smiles in zip(text.split("$$$$\n"), ours):
        theirs = parse(record)
        Chem.AssignAtomChiralTagsFromMolParity(theirs)
        assert is_same_compound(parse(Chem.MolToSmiles(theirs)), parse(smiles)), smiles
