"""protein_align beside TM-align, and protein_search and its E-values on SCOP40."""

import lzma
import re
import resource
import shutil
import statistics
import subprocess
import tarfile
import tempfile
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, takewhile
from pathlib import Path

from bench.database import Database
from bench.related import E_VALUES, merged_fold
from bench.run import Run, Table

NAMES = dict(zip("ARNDCQEGHILKMFPSTWYV",
                 "ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL".split()))
READ = """graph_read(%s::bytea, 'pdb', '{"properties": ["x", "y", "z"]}')"""
ALIGN_TEXTS = f"protein_align((SELECT graph FROM {READ}), (SELECT graph FROM {READ}))"
LEVELS = {"family": 4, "superfamily": 3, "fold": 2}  # the parts of a SCOP class that name each


@dataclass
class Domain:
    scop: str
    sequence: str
    steps: str  # from each residue to the next, in hundredths of an angstrom

    def pdb(self) -> str:
        numbers = list(map(int, self.steps.split()))
        points = zip(*(accumulate(numbers[axis::3]) for axis in range(3)))
        return "".join(f"ATOM  {i:5}  CA  {NAMES.get(letter, 'UNK')} A{i:4}    {x / 100:8.3f}{y / 100:8.3f}"
                       f"{z / 100:8.3f}\n" for i, (letter, (x, y, z)) in enumerate(zip(self.sequence, points), 1))

    def group(self, parts: int) -> str:
        return ".".join(self.scop.split(".")[:parts])


def cells(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text().splitlines()]


class Scop40:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with lzma.open(folder / "domains.tsv.xz", "rt") as lines:
            self.domains = {key: Domain(*rest) for key, *rest in (line.split("\t") for line in lines)}
        self.sizes = Counter(domain.group(parts) for domain in self.domains.values() for parts in LEVELS.values())
        self.pairs = [(query, target) for query, target, *_ in cells(folder / "alignments.tsv")]
        header, *rows = cells(folder / "queries.tsv")
        self.published = {row[0]: dict(zip(header[1:], map(float, row[1:]))) for row in rows}

    def load(self, database: Database, keys: set[str] | None = None) -> None:
        """Makes the table graphs of these domains, or of all."""
        database.create_collection("graphs")
        for key in sorted(keys or self.domains):
            database.rows(f"INSERT INTO graphs SELECT %s, graph FROM {READ}", key, self.domains[key].pdb().encode())
        database.rows("SELECT tale_build_index('graphs')")
        database.rows("VACUUM ANALYZE graphs")

    def circular_pairs(self) -> list[list[bytes]]:
        with tarfile.open(self.folder / "circular.tar.xz") as archive:
            files = {Path(each.name).stem: file.read() for each in archive if (file := archive.extractfile(each))}
        return [[files[key] for key in line.split()] for line in files["pairs"].decode().splitlines()]

    def sensitivity(self, query: str, ranking: list[str]) -> dict[str, float]:
        """For each level that adds domains to the one below, the share of those before the first other fold."""
        ours = self.domains[query]
        hits = list(takewhile(lambda hit: hit.group(2) == ours.group(2), map(self.domains.__getitem__, ranking)))
        shares = {}
        found_below, size_below = 0, 1
        for level, parts in LEVELS.items():
            found, size = sum(hit.group(parts) == ours.group(parts) for hit in hits), self.sizes[ours.group(parts)]
            if size > size_below:
                shares[level] = (found - found_below) / (size - size_below)
            found_below, size_below = found, size
        return shares

    def false_hits(self, results: dict[str, dict[str, float]]) -> list[float]:
        """Given each query's rows, the E-values of those of another fold."""
        return [e_value for query, rows in results.items() for key, e_value in rows.items()
                if merged_fold(self.domains[key].group(2)) != merged_fold(self.domains[query].group(2))]


def tm_align(query: str, target: str) -> tuple[float, float]:
    """The mean of TM-align's two TM-scores, and its CPU time in milliseconds."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a").write_text(query)
        Path(folder, "b").write_text(target)
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        output = subprocess.run(["TMalign", "a", "b"], cwd=folder, capture_output=True, text=True, check=True).stdout
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return statistics.mean(map(float, re.findall(r"^TM-score= (\S+)", output, re.M))), seconds * 1000


def alignments(run: Run, scop: Scop40) -> Table:
    database = run.database
    pairs = scop.pairs[1::50 if run.quick else 2]
    texts = [(scop.domains[query].pdb(), scop.domains[target].pdb()) for query, target in pairs]
    start = database.cpu_milliseconds()
    ours = [database.value(f"SELECT (tm_query + tm_target) / 2 FROM {ALIGN_TEXTS}", query.encode(), target.encode())
            for query, target in texts]
    from_text = database.cpu_milliseconds()
    for pair in pairs:
        database.rows("SELECT tm_query FROM graphs q, graphs t, protein_align(q.graph, t.graph) "
                      "WHERE q.graph_id = %s AND t.graph_id = %s", *pair)
    stored = database.cpu_milliseconds()
    table = Table(
        "Aligning two domains",
        f"{len(pairs)} pairs of SCOP40 domains, which are the half that no constant was tuned on. A pair's TM-score "
        "is the mean of those by either length. Times are CPU time for a pair. TM-align's includes starting the "
        "program and reading two PDB files of C-alpha atoms, and it does not look for circular permutations.",
        ["method", "TM-score", "pairs over 0.05 behind the other", "ms from PDB text", "ms from a table"])
    behind: int | str = "-"
    if shutil.which("TMalign"):
        theirs, times = zip(*(tm_align(*pair) for pair in texts))
        behind = sum(a < b - 0.05 for a, b in zip(ours, theirs))
        table.rows.append(["TM-align", statistics.mean(theirs), sum(b < a - 0.05 for a, b in zip(ours, theirs)),
                           statistics.mean(times), "-"])
    table.rows.insert(0, ["`protein_align`", statistics.mean(ours), behind, (from_text - start) / len(pairs),
                          (stored - from_text) / len(pairs)])
    return table


def searches(run: Run, scop: Scop40) -> list[Table]:
    database = run.database
    queries = list(scop.published)[1::50 if run.quick else 2]
    ranking = Table(
        "The relatives of a domain",
        f"{len(queries)} queries among {len(scop.domains):,} domains of SCOP40, which are the half that no constant "
        "was tuned on. A ranking of 300 is read down to the first domain of another fold. *Family* is the share of "
        "the query's family before it, *superfamily* that of the rest of its superfamily, and *fold* that of the rest "
        "of its fold. The time is CPU time for the default top 20. The other programs were not run here: their "
        "figures are those published with Foldseek for the same queries among all 11,211 domains, so they faced half "
        "as many decoys again.",
        ["search", *LEVELS, "ms"])
    chance = Table(
        "E-values on SCOP40",
        "The mean rows of another fold at or below each E-value, for the same queries. The Rossmann-like folds count "
        "as one, and so do the beta-propellers. The last column is the share of the query's family at or below 0.01.",
        ["search", *map(str, E_VALUES), "family kept"])
    for name, call in (("`protein_search`", "protein_search(%s, %s)"),
                       ("`tale_search`, in order", "tale_search(%s, %s, ordered => true)")):
        results = {query: {key: e for key, e in database.rows(f"SELECT graph_id, e_value FROM {call}", query, 300)}
                   for query in queries}
        start = database.cpu_milliseconds()
        for query in queries:
            database.rows(f"SELECT * FROM {call}", query, 20)
        time = (database.cpu_milliseconds() - start) / len(queries)
        shares = [scop.sensitivity(query, list(rows)) for query, rows in results.items()]
        ranking.rows.append([name, *(statistics.mean(each[level] for each in shares if level in each)
                                     for level in LEVELS), time])
        false = scop.false_hits(results)
        kept = [sum(e <= 0.01 and scop.domains[key].scop == family for key, e in rows.items())
                / (scop.sizes[family] - 1)
                for query, rows in results.items() if scop.sizes[family := scop.domains[query].scop] > 1]
        chance.rows.append([name, *(sum(e <= limit for e in false) / len(queries) for limit in E_VALUES),
                            statistics.mean(kept)])
    for name, prefix in (("Foldseek", "foldseek"), ("TM-align", "tm"), ("DALI", "dali")):
        ranking.rows.append([name, *(statistics.mean(scop.published[query][f"{prefix}_{level}"] for query in queries)
                                     for level in LEVELS), "-"])
    return [ranking, chance]


def measure(run: Run) -> list[Table]:
    if not (run.data / "scop40").is_dir():
        return []
    scop = Scop40(run.data / "scop40")
    scop.load(run.database)
    return [alignments(run, scop), *searches(run, scop)]
