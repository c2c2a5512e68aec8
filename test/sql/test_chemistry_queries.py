"""SMILES, molfiles and SMARTS as queries, against RDKit."""

from random import Random

import psycopg2
import pytest
from molecules import CHOSEN, random_molecule
from rdkit import Chem

from bench.chemistry_oracle import load, published_queries, substructure

PRIMITIVES = """C c N n O o S s Cl a A * #6 #7 #8 H H0 H2 h h1 D1 D2 D3 D{2-} d2 X2 X3 X4 v3 v4 R R0 R1 R2 r r5 r6
                r{5-6} x x0 x2 x3 z z1 Z1 + - +0 13C se $(*=O) $(*:n) $([#7]~[!$(C=C)])""".split()
BONDS = ["", "", "", "-", "=", ":", "~", "@", "!@", "-,=", "!-", "-;!@", "=,:;@", "!:&@"]


@pytest.fixture(scope="module")
def molecules(db):
    random = Random(2)
    smiles = CHOSEN + list(filter(None, (random_molecule(random) for _ in range(200))))
    for table in ["indexed", "scanned"]:
        load(db, table, smiles, "smiles")
    db.rows("SELECT sing_build_index('indexed')")
    return [Chem.MolFromSmiles(each) for each in smiles]


def check(db, molecules, function, text, query):
    expected = {str(number) for number, molecule in enumerate(molecules) if molecule.HasSubstructMatch(query)}
    assert set(db.column(f"SELECT graph_id FROM scanned WHERE graph @@ {function}(%s)", text)) == expected, text
    assert set(db.column(f"SELECT graph_id FROM sing_match({function}(%s)::text::graphquery, max_per_graph => 1, "
                         "collection => 'indexed')", text)) == expected, text
    return bool(expected)


def test_random_smarts(db, molecules):
    random = Random(3)

    def atom():
        parts = [random.choice(["", "", "!"]) + random.choice(PRIMITIVES) for _ in range(random.randint(1, 3))]
        return "[" + "".join(part + random.choice(",,;&") for part in parts)[:-1] + "]"

    texts = [atom() + "".join(random.choice(BONDS) + atom() for _ in range(random.randint(0, 3))) for _ in range(400)]
    texts += ["[2H]", "[H+]", "C1CC1", "c1ccccc1-c", "C=1CCCC1", "[C@@H:1](C)N", "Cl.N", "[Na]", "F/C=C/F", "N->[Cu]"]
    assert sum(check(db, molecules, "smarts_query", text, Chem.MolFromSmarts(text)) for text in texts) > 200


def test_rings_of_any_atoms(db, molecules):
    rings = ["*1" + "*" * size + "1" for size in range(2, 10)]
    for text in [*rings, "a1aaaa1", "*1**2***2*1", "*1***1**", "*1.*1", "*1*(*)*.*1", "[$(*1**1)]*", "*1**2***1*2"]:
        assert check(db, molecules, "smarts_query", text, Chem.MolFromSmarts(text)), text


def test_smiles_and_molfiles(db, molecules):
    texts = [each for each in CHOSEN if "*" not in each] + ["[H]OC", "[H]C([H])=C", "C[N+]", "C1=CC=CC=C1O"]
    for text in texts:
        check(db, molecules, "molecule_query", text, substructure(text))
    for text in texts[1:30]:
        check(db, molecules, "molecule_query", Chem.MolToMolBlock(Chem.MolFromSmiles(text)), substructure(text))


@pytest.mark.parametrize("symbol, bond, more, smarts", [
    ("L", "1", "M  ALS   2  2 F Cl  Br  \n", "[#6]-[Cl,Br]"),
    ("L", "2", "M  ALS   2  2 T C   O   \n", "[#6]=[!#6!#8]"),
    ("Q", "1", "", "[#6]-[!#6!#1]"),
    ("A", "3", "", "[#6]#[!#1]"),
    ("O", "5", "", "[#6]-,=[#8]"),
    ("N", "4", "", "[#6]:[#7]"),
    ("N", "8  0  0  2", "", "[#6]!@[#7]"),
    ("N", "1", "M  SUB  1   2  -2\n", "[#6]-[#7D1]"),
    ("N", "1", "M  RBC  1   2   3\n", "[#6]-[#7x3]"),
])
def test_query_features_of_molfiles(db, molecules, symbol, bond, more, smarts):
    atom = "    0.0000    0.0000    0.0000 {:3} 0  0  0  0  0  0  0  0  0  0  0  0\n".format
    text = f"\n\n\n  2  1  0  0  0  0  0  0  0  0999 V2000\n{atom('C')}{atom(symbol)}  1  2  {bond}\n{more}M  END\n"
    assert check(db, molecules, "molecule_query", text, Chem.MolFromSmarts(smarts))
    if "ALS" in more:
        newer = Chem.MolToMolBlock(Chem.MolFromMolBlock(text), forceV3000=True)
        check(db, molecules, "molecule_query", newer, Chem.MolFromSmarts(smarts))


def test_published_queries(db, molecules, data):
    for name, texts in published_queries(data / "chemistry").items():
        function, read = ("smarts_query", Chem.MolFromSmarts) if "SMARTS" in name else ("molecule_query", substructure)
        for text in texts[::10]:
            check(db, molecules, function, text, read(text))


def test_respellings_are_isomorphic(db, molecules):
    for molecule in molecules[:len(CHOSEN)]:
        a, b = (Chem.MolToSmiles(molecule, doRandom=True, kekuleSmiles=kekule) for kekule in (False, True))
        assert db.rows("SELECT graph_isomorphic(a, b), a <-> b FROM graph_molecule(%s) a, graph_molecule(%s) b",
                       a, b) == [(True, 0)], (a, b)


def test_hydrogen_atoms_in_smarts(db):
    db.connection.notices.clear()
    assert db.rows("SELECT graph_molecule('CO') @@ smarts_query('O[#1]', merge) "
                   "FROM unnest(ARRAY[false, true]) merge") == [(False,), (True,)]
    assert "merge_hydrogens" in "".join(db.connection.notices)


def test_bad_smarts_is_an_error(db):
    for text, code in [("", "22P02"), ("[C", "22P02"), ("C1C", "22P02"), ("C()", "22P02"), ("[#200]", "22P02"),
                       ("C>>N", "0A000"), ("[C^2]", "0A000"), ("[$(" * 500, "54000")]:
        with pytest.raises(psycopg2.Error) as error:
            db.value("SELECT smarts_query(%s)", text)
        assert error.value.pgcode == code, text
    random = Random(4)
    for _ in range(2000):
        text = "".join(random.choices([*PRIMITIVES, *BONDS, *"[[[]]]()(){}1%.:é", "$("], k=random.randint(1, 8)))
        try:
            db.value(f"SELECT graph_molecule('CCO') @@ {random.choice(['smarts', 'molecule'])}_query(%s)", text)
        except psycopg2.Error as error:
            assert error.pgcode in ("22P02", "22023", "0A000"), text


@pytest.mark.parametrize("search, notice", [
    ("SELECT * FROM bare WHERE graph @@ molecule_query('c1ccccc1')", "needs chemistry"),
    ("SELECT * FROM sing_match(smarts_query('[#6]~[#8]'), collection => 'bare')", "needs chemistry"),
    ("SELECT * FROM bare WHERE graph @> graph_molecule('C=O')", "has edge labels"),
    ("SELECT * FROM sigma_match(graph_molecule('CC=O'), 1, 'bare')", "has edge labels"),
])
def test_no_silent_traps(db, search, notice):
    db.create_collection("bare")
    db.rows("INSERT INTO bare SELECT * FROM graph_read(E'c1ccccc1O a\\nCC=O b\\nCCO c')")
    for setup in ["SELECT", "SELECT sing_build_index('bare'); ANALYZE bare; SET enable_seqscan = off"]:
        db.rows(setup)
        db.connection.notices.clear()
        assert db.rows(search) == []
        assert [notice in each for each in db.connection.notices] == [True]
    db.rows("RESET enable_seqscan")


@pytest.mark.parametrize("search", [
    "SELECT graph <-> graph_molecule('CCO') FROM {} ORDER BY 1 LIMIT 2",
    "SELECT * FROM {} WHERE graph_isomorphic(graph_molecule('CCO'), graph)",
    "SELECT * FROM tale_match(graph_molecule('CC=O'), collection => '{}')",
    "SELECT * FROM tale_search(graph_molecule('CC=O'), collection => '{}')",
])
def test_rankings_tell_of_missing_bond_labels(db, search):
    for table, chemistry in [("bare", "false"), ("bonded", "true")]:
        db.create_collection(table)
        db.rows(f"INSERT INTO {table} SELECT * FROM graph_read(E'c1ccccc1O a\\nCC=O b\\nCCO c', options => %s)",
                f'{{"chemistry": {chemistry}}}')
        db.connection.notices.clear()
        db.rows(search.format(table))
        assert sum("has edge labels" in each for each in db.connection.notices) == (table == "bare")
