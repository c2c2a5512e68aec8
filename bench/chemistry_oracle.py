"""What RDKit makes of a molecule, in the shape of our graphs. The tests use it too."""

from typing import Any

from rdkit import Chem, RDLogger

from bench.database import Database

RDLogger.DisableLog("rdApp.*")

ATOM_FACTS = ["aromatic", "charge", "hydrogens", "connections", "valence", "isotope", "radicals"]
RING_FACTS = ["rings", "ring_size"]

Facts = tuple[list[tuple[Any, ...]], set[tuple[Any, ...]]]


def their_facts(molecule: Any, names: list[str]) -> Facts:
    """Each atom's element and named properties, in order, and each bond. Hydrogens are not atoms here."""
    rings = molecule.GetRingInfo()
    getters = {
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
