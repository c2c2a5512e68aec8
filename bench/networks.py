"""Network alignment beside HubAlign, SANA and SciPy's FAQ."""

import re
import resource
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from statistics import mean
from typing import Any

import numpy
from scipy.optimize import quadratic_assignment

from bench import network_data
from bench.database import Database
from bench.network_data import Edge, Networks
from bench.run import Run, Table

Outcome = tuple[dict[str, str], float]  # a mapping, and the CPU seconds that it took


def ours(database: Database, networks: Networks, structure: float, seed: int,
         seeds: dict[str, str] | None = None) -> Outcome:
    network_data.store(database, networks)
    start = database.cpu_milliseconds()
    mapping = network_data.align(database, networks, structure, seeds, seed)["mapping"]
    return mapping, (database.cpu_milliseconds() - start) / 1000


def run_peer(networks: Networks, command: list[Any], result: str) -> Outcome:
    """In a folder with the files a.el, b.el and scores. The program writes its pairs into `result`."""
    def write(name: str, rows: Iterable[Iterable[Any]]) -> None:
        Path(folder, name).write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))

    def simple(edges: list[Edge]) -> list[tuple[str, str]]:
        return sorted({(min(a, b), max(a, b)) for a, b, _ in edges if a != b})

    with tempfile.TemporaryDirectory() as folder:
        write("a.el", simple(networks.a))
        write("b.el", simple(networks.b))
        write("scores", networks.scores)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(list(map(str, command)), cwd=folder, check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        pairs = [line.split() for line in Path(folder, result).read_text().splitlines()]
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return {pair[0]: pair[1] for pair in pairs if len(pair) == 2}, seconds


def hubalign(program: Path, networks: Networks, alpha: float) -> Outcome:
    return run_peer(networks, [program.resolve(), "a", "a.el", "b", "b.el", "-l", 0.1, "-a", alpha, "-d", 10,
                               "-b", "scores"], "a-b.alignment")


def sana(program: Path, networks: Networks, seconds: float, seed: int) -> Outcome:
    """For edges alone. It anneals for so long, after it has found its temperatures."""
    return run_peer(networks, [program.resolve(), "-fg1", "a.el", "-fg2", "b.el", "-s3", 0, "-ec", 1,
                               "-tolerance", 0, "-t", seconds / 60, "-seed", seed + 1, "-o", "out"], "out.align")


def faq(networks: Networks, seeds: dict[str, str], seed: int) -> Outcome:
    """The ids must be those of Networks.renamed()."""
    size = len(networks.truth)
    matrices = numpy.zeros((2, size, size))
    for matrix, edges in zip(matrices, (networks.a, networks.b)):
        for a, b, weight in edges:
            matrix[int(a), int(b)] = weight
    fixed = numpy.array([[int(a), int(b)] for a, b in seeds.items()], dtype=int).reshape(-1, 2)
    start = time.process_time()
    found = quadratic_assignment(*matrices, options={"maximize": True, "partial_match": fixed, "rng": seed})
    return {str(a): str(b) for a, b in enumerate(found.col_ind)}, time.process_time() - start


def edge_correctness(networks: Networks, mapping: dict[str, str]) -> float:
    ours, theirs = ({frozenset(edge[:2]) for edge in edges} for edges in (networks.a, networks.b))
    return mean(frozenset(map(mapping.get, edge)) in theirs for edge in ours)


def node_score(networks: Networks, mapping: dict[str, str]) -> float:
    best: dict[str, float] = {}
    for a, b, score in networks.scores:
        if mapping.get(a) == b:
            best[a] = max(score, best.get(a, 0))
    return sum(best.values())


def rows_of_means(figures: dict[tuple[str, str], list[list[float]]]) -> list[list[Any]]:
    return [[*key, *(float(mean(column)) for column in zip(*runs))] for key, runs in figures.items()]


def species(run: Run, tries: int) -> Table:
    figures = defaultdict(list)
    for seed in range(tries):
        networks = network_data.mouse_and_worm(run.data).renamed(seed)
        outcomes = {("edges and scores", "ours, `structure => 0.3`"): ours(run.database, networks, 0.3, seed)}
        if run.hubalign and seed == 0:
            outcomes["edges and scores", "HubAlign, `-a 0.7`"] = hubalign(run.hubalign, networks, 0.7)
        outcomes["edges", "ours, `structure => 1`"] = alone = ours(run.database, networks, 1, seed)
        if run.hubalign and seed == 0:
            outcomes["edges", "HubAlign, `-a 1`"] = hubalign(run.hubalign, networks, 1)
        if run.sana and seed == 0:
            outcomes["edges", "SANA, annealing as long as we take"] = sana(run.sana, networks, alone[1], seed)
            outcomes["edges", "SANA, annealing for 60 s"] = sana(run.sana, networks, 60, seed)
        for key, (mapping, seconds) in outcomes.items():
            figures[key].append([edge_correctness(networks, mapping), node_score(networks, mapping), seconds])
    return Table("Mouse to worm",
                 f"Two interaction networks with BLAST's bit scores. Ours are means over {tries} shufflings of the "
                 "ids, each with its own `seed`, and the peers ran once. SANA's CPU time includes its search for "
                 "its temperatures, which comes on top of the time that it is given.",
                 ["aim", "aligner", "edge correctness", "sum of bit scores", "CPU s"], rows_of_means(figures))


def known_partners(run: Run, tries: int) -> Table:
    figures = defaultdict(list)
    for seed in range(tries):
        for animal in ("worm", "larva"):
            networks = network_data.halves_of_brain(run.data, animal).renamed(seed)
            for title, share in ((animal, 0), (f"{animal}, a fifth seeded", 0.2)):
                seeds = networks.draw_seeds(share, seed)
                outcomes = {"ours": ours(run.database, networks, 1, seed, seeds)}
                if animal == "worm" or seed == 0:
                    outcomes["FAQ"] = faq(networks, seeds, seed)
                arcs = {edge[:2] for edge in networks.b}
                for aligner, (mapping, seconds) in outcomes.items():
                    kept = mean((mapping[a], mapping[b]) in arcs for a, b, _ in networks.a)
                    figures[title, aligner].append([networks.share_right(mapping, seeds), kept, seconds])
        networks = network_data.noisy_yeast(run.data).renamed(seed)
        outcomes = {"ours": ours(run.database, networks, 1, seed)}
        if run.sana and seed == 0:
            outcomes["SANA, annealing as long as we take"] = sana(run.sana, networks, outcomes["ours"][1], seed)
            outcomes["SANA, annealing for 60 s"] = sana(run.sana, networks, 60, seed)
        for aligner, (mapping, seconds) in outcomes.items():
            figures["yeast, 25% more edges", aligner].append(
                [networks.share_right(mapping, {}), edge_correctness(networks, mapping), seconds])
    return Table("Known partners",
                 "The left half of a brain against the right, with direction and with the synapse counts as weights, "
                 "and a network against a noisy copy. *Nodes right* counts only the nodes that are no seeds. "
                 f"Means over {tries} shufflings, but one run of SANA, and of FAQ on the larva. FAQ is SciPy's "
                 "`quadratic_assignment` with its defaults.",
                 ["networks", "aligner", "nodes right", "edge correctness", "CPU s"], rows_of_means(figures))


def large(run: Run) -> Table:
    networks = (network_data.generated(500, 5, 10) if run.quick else network_data.generated(20_000, 15, 50)).renamed(0)
    network_data.store(run.database, networks)
    table = Table("Large networks",
                  f"Two generated copies of a network of {len(networks.truth):,} nodes and {len(networks.a):,} edges, "
                  f"each with a quarter of its edges moved, and {len(networks.scores):,} noisy scores. Memory is the "
                  "peak of a new backend, with the shared buffers that it read.",
                  ["threads", "nodes right", "score", "s", "MB"])
    for threads in (1, 2):
        session = Database(run.database.name)
        session.rows(f"SET graphmatch.max_threads = {threads}")
        start = time.perf_counter()
        row = network_data.align(session, networks, 0.5)
        seconds = time.perf_counter() - start
        status = Path(f"/proc/{session.connection.get_backend_pid()}/status").read_text()
        table.rows.append([threads, networks.share_right(row["mapping"], {}), row["score"], seconds,
                           int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) // 1024])
        session.close()
    return table


def measure(run: Run) -> list[Table]:
    tries = 1 if run.quick else 5
    real = [species(run, tries), known_partners(run, tries)] if (run.data / "alignment").is_dir() else []
    return real + [large(run)]
