"""What RDKit makes of a molecule, in the shape of our graphs. The tests use it too."""

import csv
import gzip
import re
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

from rdkit import Chem, RDLogger
from rdkit.Chem import rdSubstructLibrary

from bench.database import Database

RDLogger.DisableLog("rdApp.*")

ATOM_FACTS = ["aromatic", "charge", "hydrogens", "connections", "valence", "isotope", "radicals"]
RING_FACTS = ["rings", "ring_size"]

Facts = tuple[list[tuple[Any, ...]], set[tuple[Any, ...]]]


def their_facts(molecule: Any, names: list[str]) -> Facts:
    """Each atom's element and named properties, in order, and each bond. Hydrogens are not atoms here."""
    rings = molecule.GetRingInfo()
    getters: dict[str, Callable[[Any], Any]] = {
        "aromatic": lambda atom: atom.GetIsAromatic(),
        "charge": lambda atom: atom.GetFormalCharge(),
        "hydrogens": lambda atom: atom.GetTotalNumHs(True),
        "connections": lambda atom: atom.GetTotalDegree(),
        "valence": lambda atom: atom.GetTotalValence(),
        "isotope": lambda atom: atom.GetIsotope(),
        "radicals": lambda atom: atom.GetNumRadicalElectrons(),
        "rings": lambda atom: rings.NumAtomRings(atom.GetIdx()),
        "ring_size": lambda atom: rings.MinAtomRingSize(atom.GetIdx()),
    }
    atoms = [atom for atom in map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms())) if atom.GetAtomicNum() != 1]
    place = {atom.GetIdx(): number for number, atom in enumerate(atoms)}
    bonds = set()
    for bond in map(molecule.GetBondWithIdx, range(molecule.GetNumBonds())):
        a, b = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
        if a in place and b in place:
            bonds.add((*sorted((place[a], place[b])), bond.GetBondType().name.lower(), bond.IsInRing()))
    return [(atom.GetSymbol() if atom.GetAtomicNum() else "*", *(getters[name](atom) for name in names))
            for atom in atoms], bonds


def our_facts(database: Database, table: str, names: list[str]) -> dict[str, Facts]:
    """The same for each graph of a table."""
    facts = {}
    for key, nodes, edges in database.rows(f"""
            SELECT graph_id, graph_write(graph, 'json')::json -> 'nodes', graph_write(graph, 'json')::json -> 'links'
            FROM {table}"""):
        atoms = [node for node in nodes if node["label"] != "H"]
        place = {atom["id"]: number for number, atom in enumerate(atoms)}
        facts[key] = (
            [(atom["label"] or "*", *(atom.get(name, 0) for name in names)) for atom in atoms],
            {(*sorted((place[edge["source"]], place[edge["target"]])), edge.get("label", "unspecified"), edge["ring"])
             for edge in edges if edge["source"] in place and edge["target"] in place})
    return facts


def load(database: Database, table: str, records: list[str], form: str) -> None:
    """Reads SMILES or molfiles with chemistry. A graph's key is its place in the list, from 0."""
    if form == "smiles":
        text = "".join(f"{record} {number}\n" for number, record in enumerate(records))
    else:
        text = "".join(f"{number}\n{record.partition(chr(10))[2]}$$$$\n" for number, record in enumerate(records))
    database.create_collection(table)
    database.rows(f"INSERT INTO {table} SELECT * FROM graph_read(%s, %s, %s)",
                  text, form, '{"chemistry": true, "skip_errors": true}')


def parse(record: str) -> Any:
    """RDKit's molecule, or None."""
    return Chem.MolFromMolBlock(record) if "\n" in record else Chem.MolFromSmiles(record)


def canonical(molecule: Any) -> str:
    return str(Chem.MolToSmiles(molecule))


def contain_each_other(a: Any, b: Any) -> bool:
    """With their stereochemistry. It is slower than canonical SMILES, but also right on symmetric ring isomers."""
    a, b = Chem.Mol(a), Chem.Mol(b)
    for molecule in (a, b):
        # A match would compare the atoms' counts of rings, which in a cage depend on the order of the atoms.
        molecule.ClearComputedProps()
    return bool(a.HasSubstructMatch(b, useChirality=True) and b.HasSubstructMatch(a, useChirality=True))


def is_same_compound(a: Any, b: Any) -> bool:
    return a is not None and b is not None and (canonical(a) == canonical(b) or contain_each_other(a, b))


def substructure(text: str) -> Any:
    """RDKit's query for a SMILES or a molfile, in which a drawn hydrogen asks for at least that many. Or None."""
    parameters = Chem.SmilesParserParams()
    parameters.removeHs = False
    drawn = Chem.MolFromMolBlock(text, removeHs=False) if "\n" in text else Chem.MolFromSmiles(text, parameters)
    if drawn is None or not any(atom.GetAtomicNum() == 1 for atom in drawn.GetAtoms()):
        return drawn
    merged = Chem.MergeQueryHs(drawn)
    # It still has the rings under the atoms' old numbers, and a match looks at them.
    merged.ClearComputedProps()
    Chem.GetSymmSSSR(merged)
    return merged


def library_of(molecules: list[Any]) -> Any:
    """RDKit's fastest search: molecules in memory, screened by pattern fingerprints."""
    library = rdSubstructLibrary.SubstructLibrary(rdSubstructLibrary.MolHolder(), rdSubstructLibrary.PatternHolder())
    for molecule in molecules:
        library.AddMol(molecule)
    return library


def their_matches(library: Any, query: Any, stereo: bool = False) -> Any:
    return library.GetMatches(query, useChirality=stereo, numThreads=1, maxResults=-1)


def stereo_fragments(molecules: list[Any], count: int, random: Random) -> list[str]:
    """SMILES of the atoms around centres and double bonds, some inverted. Each is valid SMARTS too."""
    sites = [(molecule, atom.GetIdx()) for molecule in molecules for atom in molecule.GetAtoms()
             if atom.GetChiralTag() or any(bond.GetStereo() > Chem.BondStereo.STEREOANY for bond in atom.GetBonds())]
    fragments: list[str] = []
    for molecule, atom in random.choices(sites, k=20 * count):
        changed = Chem.Mol(molecule)
        if random.random() < 0.5:
            changed.GetAtomWithIdx(atom).InvertChirality()
        bonds = Chem.FindAtomEnvironmentOfRadiusN(changed, random.randint(1, 4), atom)
        piece = Chem.MolFromSmiles(Chem.MolToSmiles(Chem.PathToSubmol(changed, bonds))) if bonds else None
        # A cut beside a marked atom leaves a radical.
        if not piece or any(each.GetNumRadicalElectrons() for each in piece.GetAtoms()):
            continue
        text = Chem.MolToRandomSmilesVect(piece, 1, randomSeed=random.randrange(1, 2**30))[0]
        # Before 2023.09, RDKit inverts a centre that starts a SMARTS.
        if any(mark in text for mark in "@/\\") and not re.match(r"\[[^]]*@", text):
            fragments.append(text)
        if len(fragments) == count:
            break
    return fragments


def published_queries(folder: Path) -> dict[str, list[str]]:
    """By the name of their set, those that are there."""
    def first_words(path: Path) -> list[str]:
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        return [line.split()[0] for line in content.decode().splitlines() if line.strip()]

    def column(path: Path) -> list[str]:
        return [row["smarts"].strip() for row in csv.DictReader(path.read_text().splitlines())]

    sets = [("SMILES, PubChem fragments", "queries.txt.gz", first_words),
            ("SMILES, ZINC fragments", "zinc.frags.500.q.smi", first_words),
            ("SMARTS, ChEMBL alerts", "alert_collection.csv", column),
            ("SMARTS, Ehrlich and Rarey", "ehrlich_rarey_query.smarts", first_words)]
    return {name: read(folder / file) for name, file, read in sets if (folder / file).exists()}
