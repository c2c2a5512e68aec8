"""Stereochemistry and the identity of molecules, against RDKit."""

import gzip
import math
import re
from itertools import combinations
from random import Random
from xml.etree import ElementTree

import psycopg2
import pytest
from molecules import STEREOISOMERS, random_stereoisomers
from rdkit import Chem
from rdkit.Chem import AllChem

from bench.chemistry_oracle import contain_each_other, is_same_compound, load, parse, stereo_fragments, substructure
from rounds import rounds


@pytest.fixture(scope="module")
def families():
    """Lists of SMILES, each of stereoisomers of one skeleton."""
    random = Random(1)
    return [line.split() for line in STEREOISOMERS] + [random_stereoisomers(random) for _ in range(rounds(60, 600))]


def respelled(smiles, random):
    molecule = Chem.MolFromSmiles(smiles)
    if random.random() < 0.3:
        molecule = Chem.AddHs(molecule)
    spelling = Chem.MolToRandomSmilesVect(molecule, 1, randomSeed=random.randrange(1, 2**30))[0]
    # RDKit misreads a few of its own spellings, such as a slash on a hydrogen beside a ring digit.
    return spelling if contain_each_other(parse(spelling), parse(smiles)) else smiles


def written(db, records):
    load(db, "read", records, "sdf" if "\n" in records[0] else "smiles")
    return db.column("SELECT graph_write(graph, 'smiles') FROM read ORDER BY graph_id::int")


def changed(db, records):
    """The records that do not come back as the compound that RDKit reads in them."""
    return [(record, ours) for record, ours in zip(records, written(db, records), strict=True)
            if not is_same_compound(parse(record), parse(ours))]


def notices(db, sql, *parameters):
    db.connection.notices.clear()
    db.rows(sql, *parameters)
    return "".join(db.connection.notices)


def test_smiles_come_back(db, families):
    random = Random(2)
    records = [spelling for family in families for each in family for spelling in (each, respelled(each, random))]
    assert changed(db, records) == []


def test_an_unknown_double_bond_between_known_ones_stays_unknown(db):
    records = ["C/C=C(\\[H])C=CC(/[H])=C/C", "C/C=C(\\[H])C=CC(\\[H])=C/C"]
    assert all(is_read_as(db, *pair) for pair in zip(records, written(db, records)))
    assert db.column("SELECT count(properties -> 'stereo') FROM read, graph_edge_properties(graph) "
                     "GROUP BY graph_id") == [2, 2]


@pytest.mark.parametrize("v3000", [False, True])
def test_wedges_and_drawn_double_bonds(db, families, v3000):
    random = Random(3)
    records = []
    for family in families:
        molecule = Chem.MolFromSmiles(respelled(random.choice(family), random))
        molecule = Chem.AddHs(molecule) if random.random() < 0.3 else molecule
        AllChem.Compute2DCoords(molecule)
        # Where RDKit draws one atom upon another, the drawing has no meaning.
        places = {tuple(place.round(2)) for place in molecule.GetConformer().GetPositions()}
        if len(places) == molecule.GetNumAtoms():
            records.append(Chem.MolToMolBlock(molecule, forceV3000=v3000))
    assert changed(db, records) == []


def test_coordinates_in_space(db, families):
    random = Random(4)
    records = []
    for family in families[:rounds(25, 200)]:
        molecule = Chem.AddHs(Chem.MolFromSmiles(family[0]))
        Chem.RemoveStereochemistry(molecule)
        if AllChem.EmbedMolecule(molecule, randomSeed=1, maxAttempts=3) == 0:
            records.append(Chem.MolToMolBlock(molecule if random.random() < 0.5 else Chem.RemoveHs(molecule)))
    assert changed(db, records) == []


def molfile(atoms, bonds):
    """Of atoms (symbol, x, y, parity) and bonds (from, to, type, stereo)."""
    return (f"\n\n\n{len(atoms):3}{len(bonds):3}  0  0  0  0  0  0  0  0999 V2000\n"
            + "".join(f"{x:10.4f}{y:10.4f}    0.0000 {symbol:3} 0  0{parity:3}\n" for symbol, x, y, parity in atoms)
            + "".join("{:3}{:3}{:3}{:3}\n".format(*bond) for bond in bonds) + "M  END\n")


def is_read_as(db, text, smiles):
    return db.value("SELECT graph_molecule(%s) @= graph_molecule(%s)", text, smiles)


def test_parities_count_where_there_are_no_coordinates(db):
    for parity in (1, 2):
        text = molfile([("C", 0, 0, parity), *((symbol, 0, 0, 0) for symbol in ["F", "Cl", "Br"])],
                       [(3, 1, 1, 0), (1, 2, 1, 0), (1, 4, 1, 0)])
        theirs = Chem.MolFromMolBlock(text)
        Chem.AssignAtomChiralTagsFromMolParity(theirs)
        assert "@" in Chem.MolToSmiles(theirs) and is_read_as(db, text, Chem.MolToSmiles(theirs))
        # A hydrogen counts as the last neighbour, whatever its number.
        drawn = molfile([("C", 0, 0, parity), *((symbol, 0, 0, 0) for symbol in ["H", "F", "Cl", "Br"])],
                        [(1, other, 1, 0) for other in range(2, 6)])
        assert is_read_as(db, drawn, Chem.MolToSmiles(theirs))


def test_drawings_that_leave_it_open(db):
    star = [("C", 0, 0, 0), ("F", 0, 1, 0), ("Cl", 0.87, -0.5, 0), ("Br", -0.87, -0.5, 0)]
    for first, second, tells in [(4, 0, False), (1, 6, True)]:
        text = molfile(star, [(1, 2, 1, first), (1, 3, 1, second), (1, 4, 1, 0)])
        assert is_read_as(db, text, "FC(Cl)Br")
        assert ("stereo marks" in notices(db, "SELECT graph_molecule(%s)", text)) == tells
    zigzag = [("F", -0.5, 0.87, 0), ("C", 0, 0, 0), ("C", 1, 0, 0), ("F", 1.5, -0.87, 0)]
    for atoms, single, double, smiles in [(zigzag, 0, 0, "F/C=C/F"), (zigzag, 0, 3, "FC=CF"), (zigzag, 4, 0, "FC=CF"),
                                          ([("F", -1, 0, 0), *zigzag[1:]], 0, 0, "FC=CF")]:
        assert is_read_as(db, molfile(atoms, [(2, 1, 1, single), (2, 3, 2, double), (3, 4, 1, 0)]), smiles)


def test_same_agrees_with_rdkit(db, families):
    random = Random(5)
    records = [spelling for family in families for each in family for spelling in (each, respelled(each, random))]
    load(db, "read", records, "smiles")
    ours = set(db.rows("SELECT a.graph_id::int, b.graph_id::int FROM read a JOIN read b ON a.graph @= b.graph"))
    molecules = [parse(each) for each in records]
    by_skeleton = {}
    for number, molecule in enumerate(molecules):
        by_skeleton.setdefault(Chem.MolToSmiles(Chem.RemoveAllHs(molecule), isomericSmiles=False), []).append(number)
    theirs = {pair for numbers in by_skeleton.values() for pair in combinations(numbers, 2)
              if contain_each_other(molecules[pair[0]], molecules[pair[1]])}
    assert [(records[a], records[b]) for a, b in {(a, b) for a, b in ours if a < b} ^ theirs] == []
    assert len(theirs) > len(records) / 2


@pytest.mark.parametrize("a, b, same", [
    ("C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O", False), ("C[C@H](N)C(=O)O", "CC(N)C(=O)O", False),
    ("[18F]CC", "FCC", False), ("CC(=O)O", "CC(=O)[O-]", False), ("[CH2]C", "CC", False), ("[2H]OC", "OC", False),
    ("Oc1ccccn1", "O=c1cccc[nH]1", False), ("C1CCCCC1", "C1CC1.C1CC1", False), ("CN.Cl", "Cl.NC", True),
    ("CN->[Pt]", "[Pt]<-NC", True), ("[Cu]->[Pt]", "[Cu]<-[Pt]", False), ("CN(=O)=O", "C[N+]([O-])=O", True),
    ("C[C@H](C)O", "CC(C)O", True), ("[H][C@](F)(Cl)Br", "[C@H](F)(Cl)Br", True), ("F/C=C/F", "C(\\F)=C/F", True),
    ("F[C@TH2](Cl)(Br)I", "F[C@@](Cl)(Br)I", True), ("C/C=C1.F/1", "C/C=C\\F", True),
    ("C[P@H]CC", "C[P@@H]CC", False), ("C[P@H]CC", "C[P@@]([H])CC", True), ("C[P@H]CC", "[P@H](C)CC", True),
])
def test_what_counts(db, a, b, same):
    assert db.rows("SELECT a @= b, molecule_same(b, a) FROM graph_molecule(%s) a, graph_molecule(%s) b",
                   a, b) == [(same, same)]


def test_how_hydrogens_are_stored_plays_no_part(db, families):
    random = Random(6)
    text = "".join(respelled(family[0], random) + "\n" for family in families)
    for hydrogens in ["add", "keep"]:
        assert all(db.column("""
            SELECT a.graph @= b.graph AND molecule_hash(a.graph) = molecule_hash(b.graph)
                   AND graph_molecule(graph_write(b.graph, 'smiles')) @= a.graph
            FROM graph_read(%s, 'smiles', '{"chemistry": true}') a JOIN graph_read(%s, 'smiles', %s) b USING (graph_id)
            """, text, text, f'{{"chemistry": true, "hydrogens": "{hydrogens}"}}'))
    removal = """SELECT graph_write(graph, 'smiles')
                 FROM graph_read('C[C@H]([2H])F', 'smiles', '{"chemistry": true, "hydrogens": "remove"}')"""
    assert db.value(removal) == "CCF" and "removed hydrogen" in notices(db, removal)


def test_configurations_survive_other_forms_and_parts(db):
    salt = "Cl.C/C=C\\[C@H](N)CCCCC[C@@H](O)F"
    assert db.rows("""
        SELECT m::text::graph @= m, m::jsonb::graph @= m, (graph_components(m))[1] @= graph_molecule(%s),
               graph_write(graph_subgraph(m, '{3,4,5,6,7,8}'), 'smiles') ~ '[/\\\\]'
        FROM graph_molecule(%s) m""", salt[3:], salt) == [(True, True, True, False)]


def test_stored_hashes_never_change(db):
    assert db.column("SELECT molecule_hash(graph_molecule(each)) FROM unnest(%s) each",
                     ["CCO", "[13CH3][C@H]([NH3+])/C=C/c1ccccc1", "C[C@H]1CC[C@@H](O)CC1.N->[Pt]"]) == [
        1951631940, -384033435, 1938468888]


def test_a_registry_refuses_a_compound_twice(db):
    db.rows("CREATE TABLE registry (graph graph, EXCLUDE USING hash (graph molecule_ops WITH @=))")
    db.rows("INSERT INTO registry SELECT graph_molecule(each) FROM unnest(%s) each ON CONFLICT DO NOTHING",
            ["C[C@H](N)O", "C[C@@H](N)O", "N[C@@H](C)O", "CC(N)O"])
    assert db.value("SELECT count(*) FROM registry") == 3
    with pytest.raises(psycopg2.errors.ExclusionViolation):
        db.rows("INSERT INTO registry VALUES (graph_molecule('OC(C)N'))")
    look_up = "SELECT count(*) FROM registry WHERE graph_molecule('O[C@H](C)N') @= graph"
    db.rows("SET enable_seqscan = off")
    assert db.value(look_up) == 1 and "registry_graph_excl" in "".join(db.column("EXPLAIN " + look_up))
    db.rows("RESET enable_seqscan")
    assert db.value("SELECT amvalidate(oid) FROM pg_opclass WHERE opcname = 'molecule_ops'")


@pytest.mark.parametrize("graph, obstacle", [
    ("(a:C)--(b:O)", "no count of hydrogens"), ("(a:C {hydrogens: 3})-->(b:O {hydrogens: 1})", "arrows"),
    ("(a:TP53)", "no element"), ('(a:C {hydrogens: 4, chirality: "R"})', "chirality"),
])
def test_same_takes_only_molecules(db, graph, obstacle):
    for sql in ["SELECT %s @= graph_molecule('C')", "SELECT molecule_hash(%s)"]:
        with pytest.raises(psycopg2.errors.InvalidParameterValue, match=obstacle):
            db.value(sql, graph)


@pytest.mark.parametrize("text, notice", [
    ("C[C@H](C)O", "stereo marks"), ("C/C=C(/C)C", "stereo marks"), ("C/C=CC", "stereo marks"),
    ("C/C(\\F)=C/C", "stereo marks"), ("FC=[C@]=CF", "stereo marks"), ("FC=[C@AL1]=CF", "axial"),
    ("Cl[Pt@SP1](Cl)(N)N", "planar"), ("C[C@H](N)O |&1:1|", "enhanced stereo"), ("C[C@H](N)O |r|", "enhanced stereo"),
    ("C[C@H](N)O |a:1|", None), ("C[C@H](N)/C=C/F", None), ("C[C@H]1CC[C@@H](C)CC1", None),
])
def test_what_is_dropped_gets_a_notice(db, text, notice):
    told = notices(db, "SELECT graph_molecule(%s)", text)
    assert notice in told if notice else told == ""


def test_one_notice_serves_a_file(db):
    told = notices(db, "SELECT FROM graph_read(%s, 'smiles', %s)", "CCO a\nC[C@H](C)O b\nC[C@H](C)N c",
                   '{"chemistry": true}')
    assert told.count("NOTICE") == 1 and "in 2 molecules, the first at line 2 (atom 2)" in told


def test_long_and_symmetric_molecules_stay_tame(db):
    arm = "C" * rounds(1500, 10000)
    assert is_read_as(db, f"{arm}[C@H](F){arm}", f"{arm}[C@@H](F){arm}")
    assert not is_read_as(db, f"O{arm}[C@H](F){arm}", f"O{arm}[C@@H](F){arm}")
    trans, cis = "[C@H]1CC[C@@H](CC1)", "[C@H]1CC[C@H](CC1)"
    assert not is_read_as(db, f"N{trans * 60}{cis}{trans * 40}O", f"N{trans * 61}{cis}{trans * 39}O")
    assert is_read_as(db, f"N{trans * 60}{cis}{trans * 40}O", f"O{trans * 40}{cis}{trans * 60}N")


@pytest.fixture(scope="module")
def searched(db, families):
    smiles = [each for family in families[:rounds(40, 150)] for each in family]
    load(db, "searched", smiles, "smiles")
    db.rows("SELECT sing_build_index('searched')")
    return [parse(each) for each in smiles]


@pytest.mark.parametrize("call, read", [("molecule_query(%s, true)", substructure),
                                        ("smarts_query(%s, false, true)", Chem.MolFromSmarts)])
def test_queries_agree_with_use_chirality(db, searched, call, read):
    texts = stereo_fragments(searched, rounds(60, 600), Random(7))
    texts += ["C[C@@H]1CC[C@H](C)CC1", "C/C=C/C=C\\C", "[S@](C)(=O)CC"]
    if "smarts" in call:
        texts += ["[C@](C)(N)C=O", "C[C@](N)C=O", "[C@H]", "C[C@]O", "C[C@]1CC[C@@](C)CC1", "[$(C[C@H](N)C=O)]C",
                  "[#6]/[#6]=[#7]\\*", "C1CCC/C=C/CC1", "O[C;@@;H1](C)*", "C(\\C)=C/C"]
    differ = 0
    for text in texts:
        query = read(text)
        flat = [number for number, each in enumerate(searched) if each.HasSubstructMatch(query)]
        expected = {str(number) for number in flat if searched[number].HasSubstructMatch(query, useChirality=True)}
        differ += len(expected) != len(flat)
        assert set(db.column(f"SELECT graph_id FROM searched WHERE graph @@ {call}", text)) == expected, text
        assert set(db.column(f"SELECT graph_id FROM sing_match({call}::text::graphquery, max_per_graph => 1, "
                             "collection => 'searched')", text)) == expected, text
    assert differ > len(texts) / 2


@pytest.mark.parametrize("query, found, not_found", [
    ("molecule_query('[H][C@](F)(Cl)Br', true)", "[C@H](F)(Cl)Br", "[C@@H](F)(Cl)Br FC(Cl)Br"),
    ("molecule_query('[H]/C(F)=C/F', true)", "F/C=C\\F", "F/C=C/F FC=CF"),
    ("molecule_query('[H]/N=C(/C)F', true)", "[H]/N=C(/C)F", "[H]/N=C(\\C)F N=C(C)F"),
    ("molecule_query('F[C@H](Cl)Br', false)", "F[C@@H](Cl)Br FC(Cl)Br", "FCCl"),
    ("smarts_query('[H][C@](F)(Cl)Br', true, true)", "[C@H](F)(Cl)Br", "[C@@H](F)(Cl)Br"),
    ("smarts_query('[C@H](F)(Cl)Br', false, true)", "[C@H](F)(Cl)Br", "[C@@H](F)(Cl)Br"),
    ("molecule_query('[C@H](F)(Cl)Br', true)", "[C@H](F)(Cl)Br", "[C@@H](F)(Cl)Br"),
    ("smarts_query('[$(F/C=C/F)]', false, true)", "F/C=C/F", "F/C=C\\F FC=CF"),
    ("smarts_query('F[C@?H](Cl)Br', false, true)", "F[C@H](Cl)Br FC(Cl)Br", "F[C@@H](Cl)Br"),
    ("smarts_query('F/C=C/?F', false, true)", "F/C=C/F FC=CF", "F/C=C\\F"),
    ("""'(c:C)--(f:F), (c)--(l:Cl), (c)--(b:Br) WHERE chirality(c, f, l, b) = "anticlockwise"'""",
     "F[C@](Cl)(Br)I F[C@](Cl)(Br)[H]", "F[C@@](Cl)(Br)I FC(Cl)Br"),
    ("""'(a:F)--(b)--(c)--(d:F) WHERE stereo(a, b, c, d) <> "cis"'""", "F/C=C/F Cl/C(F)=C\\F", "F/C=C\\F FC=CF FCCF"),
    ("'(a)--(b) WHERE chirality(a, b, b, a) IS NULL AND stereo(a, a, b, b) IS NULL'", "F[C@H](Cl)Br F/C=C/F", "C"),
])
def test_stereo_queries(db, query, found, not_found):
    for molecules, expected in [(found, True), (not_found, False)]:
        for smiles in molecules.split():
            assert db.value(f"SELECT graph_molecule(%s) @@ {query}::graphquery", smiles) == expected, smiles


def test_counts_respect_stereo(db):
    """The two centres of the query are alike but for their configurations."""
    load(db, "acids", ["OC(=O)[C@H](O)[C@H](O)C(=O)O", "OC(=O)[C@H](O)[C@@H](O)C(=O)O"], "smiles")
    for query in ["OC(=O)[C@H](O)[C@H](O)C(=O)O", "OC(=O)[C@H](O)[C@@H](O)C(=O)O", "OC(=O)[C@H](O)C"]:
        for unique in (False, True):
            theirs = [len(parse(each).GetSubstructMatches(parse(query), useChirality=True, uniquify=unique))
                      for each in db.column("SELECT graph_write(graph, 'smiles') FROM acids ORDER BY graph_id")]
            assert db.column("SELECT occurrences FROM sing_count(molecule_query(%s, true), NULL, 'acids', "
                             "unique_subgraphs => %s) ORDER BY graph_id", query, unique) == list(filter(None, theirs))


def test_a_query_says_that_it_ignores_its_marks(db):
    for call, tells in [("molecule_query('F/C=C/F')", True), ("smarts_query('F[C@H](Cl)Br')", True),
                        ("molecule_query('F/C=C/F', false)", False), ("smarts_query('FC=CF')", False)]:
        assert ("stereo => true" in notices(db, f"SELECT {call}")) == tells


def read_picture(picture, smiles):
    """What RDKit makes of the places, wedges and crossed bonds in the picture of a molecule."""
    molecule = Chem.MolFromSmiles(smiles, sanitize=False)
    groups = [(group.get("class"), group) for group in ElementTree.fromstring(picture).iter() if group.get("class")]
    places = {int(group[0].text.split(":")[0]): (float(group[-1].get("x")), float(group[-1].get("y")) - 4)
              for kind, group in groups if kind.startswith("node")}

    def atom_at(point):
        return min(places, key=lambda number: math.dist(places[number], point))

    marks = {}
    for kind, group in groups:
        if kind.startswith("edge "):
            shapes = [[float(each) for each in re.findall(r"-?[\d.]+", shape.get("d") or shape.get("points"))]
                      for shape in group[1:]]
            if len(shapes[0]) == 6:
                marks[atom_at(shapes[0][:2]), atom_at(shapes[0][2:4])] = 1
            elif len(shapes) == 5:
                marks[atom_at(shapes[0][:2]), atom_at(shapes[-1][:2])] = 6
            elif len(shapes) == 2 and any(abs(shapes[0][at] - shapes[1][at] - shapes[0][at + 2] + shapes[1][at + 2]) > 2
                                          for at in (0, 1)):
                marks[atom_at(shapes[0][:2]), atom_at(shapes[0][2:])] = 3
    Chem.SanitizeMol(molecule)
    Chem.Kekulize(molecule)
    bonds = []
    for bond in molecule.GetBonds():
        ends = bond.GetBeginAtomIdx() + 1, bond.GetEndAtomIdx() + 1
        ends = ends if ends in marks else ends[::-1]
        bonds.append((*ends, int(bond.GetBondTypeAsDouble()), marks.get(ends, 0)))
    lines = [f"M  {kind}  1{atom.GetIdx() + 1:4}{value:4}\n" for atom in molecule.GetAtoms()
             for kind, value in [("CHG", atom.GetFormalCharge()), ("ISO", atom.GetIsotope())] if value]
    atoms = [(molecule.GetAtomWithIdx(number - 1).GetSymbol(), x / 25, -y / 25, 0)
             for number, (x, y) in sorted(places.items())]
    return parse(molfile(atoms, bonds).replace("M  END", "".join(lines) + "M  END"))


def test_pictures_show_the_isomer(db, families):
    shown = 0
    # RDKit's reader drops the hydrogen of an imine.
    chosen = [each for family in families[:rounds(30, 150)] for each in family[:2] if "[H]" not in each]
    for smiles in chosen:
        picture = db.value("SELECT graph_svg(graph_molecule(%s))", smiles)
        if "not as drawn" not in picture:
            shown += 1
            assert is_same_compound(read_picture(picture, smiles), parse(smiles)), smiles
    assert shown > 0.9 * len(chosen)
    assert "not as drawn" in db.value("""SELECT match_svg(graph_molecule('F/C=C/F'), graph_molecule('F/C=C\\F'),
                                                          '{"1": "1", "2": "2", "3": "3", "4": "4"}')""")


def test_the_approved_drugs(db, data):
    rows = gzip.decompress((data / "chemistry" / "approved_drugs.csv.gz").read_bytes()).decode().splitlines()[1:]
    records = [row.rpartition(",")[2] for row in rows]
    assert len(changed(db, records)) <= len(records) / 1000
    assert db.value("SELECT count(*) FROM read a JOIN read b ON a.graph @= b.graph") == len(records)


@pytest.mark.parametrize("name", ["mols.1000.sdf.gz", "cod.sdf.gz"])
def test_real_molfiles(db, data, name):
    assert changed(db, gzip.decompress((data / "chemistry" / name).read_bytes()).decode().split("$$$$\n")[:-1]) == []
