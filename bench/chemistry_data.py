"""The molecules of the chemistry benchmarks: real ones where the data has them, and else generated stand-ins."""

import csv
import gzip
from pathlib import Path
from random import Random

from bench.chemistry_oracle import published_queries
from bench.run import Run

# Each has a free bond at both ends.
PIECES = ["C", "CC", "C(C)", "C(=O)", "C(=O)N", "O", "N(C)", "S(=O)(=O)", "C=C", "C(Cl)", "c1ccc(cc1)", "c1ccc(nc1)",
          "c1ccc(o1)", "C1CCN(CC1)", "c1ccc2cc(ccc2c1)", "C([N+](=O)[O-])", "c1nc(cs1)"]
STEREO_PIECES = ["[C@H](O)", "[C@@H](N)", "C/C=C/C", "C/C=C\\C", "[C@H]1CC[C@@H](CC1)"]
STAND_IN_ALERTS = ["[Cl,Br,I][CX4;CH,CH2]", "C=CC(=O)[!N]", "[N+](=O)[O-]", "[$([NH]C=O),$([OH])]", "[R2]a",
                   "[CH2;!R]S"]


def text_of(path: Path) -> str:
    return gzip.decompress(path.read_bytes()).decode()


def chains(random: Random, pieces: list[str], count: int, least: int, most: int) -> list[str]:
    return ["C" + "".join(random.choices(pieces, k=random.randint(least, most))) + "C" for _ in range(count)]


def molecules_and_queries(run: Run) -> tuple[str, list[str], dict[str, list[str]]]:
    path = run.data / "smiles" / "HIV.csv.gz"
    queries = published_queries(run.data / "chemistry")
    if path.exists() and queries:
        return "HIV", [row.split(",")[0] for row in text_of(path).split()[1:]], queries
    random = Random(1)
    return ("generated", chains(random, PIECES, 10_000, 3, 10),
            {"SMILES": chains(random, PIECES, 600, 1, 3), "SMARTS": STAND_IN_ALERTS})


def approved_drugs(run: Run) -> dict[str, str]:
    """SMILES by key. Some are salts of others."""
    path = run.data / "chemistry" / "approved_drugs.csv.gz"
    if path.exists():
        return {row["molecule_chembl_id"]: row["smiles"] for row in csv.DictReader(text_of(path).splitlines())}
    bases = chains(Random(2), PIECES + STEREO_PIECES, 1000, 3, 10)
    return {str(number): smiles for number, smiles in enumerate(bases + [each + ".Cl" for each in bases[::3]])}


def library(run: Run) -> list[str]:
    path = run.data / "chemistry" / "library100k.smi.gz"
    if path.exists():
        return [line.split()[0] for line in text_of(path).splitlines()]
    return chains(Random(3), PIECES + STEREO_PIECES, 10_000, 3, 10)


def molfiles(run: Run) -> dict[str, list[str]]:
    """The records of each SDF that is there."""
    folder = run.data / "chemistry"
    paths = {"PubChem, 2D": folder / "mols.1000.sdf.gz", "COD, 3D": folder / "cod.sdf.gz"}
    return {name: text_of(path).split("$$$$\n")[:-1] for name, path in paths.items() if path.exists()}
