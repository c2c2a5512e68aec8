"""Exact search where it is hardest: unlabelled pairs, long trees, and counts in one network."""

import gzip
import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from random import Random
from statistics import median

import psycopg2.errors

from bench.database import Database
from bench.generate import Graph, from_gfu
from bench.run import Run, Table
from bench.sing_peers import split_gfu

LIMIT_MS = 2000.0
EASY_MS = 100.0
# A family of pairs that were picked because they were slow, and so is kept out of the totals.
CHOSEN = "losses"
MOTIFS = {
    "triangle": "(a)--(b)--(c)--(a)",
    "path": "(a)--(b)--(c)--(d)",
    "star": "(a)--(b)--(c), (b)--(d)",
    "tailed triangle": "(a)--(b)--(c)--(a)--(d)",
    "4-cycle": "(a)--(b)--(c)--(d)--(a)",
    "diamond": "(a)--(b)--(c)--(d)--(a)--(c)",
    "4-clique": "(a)--(b)--(c)--(d)--(a)--(c), (b)--(d)",
}

Outcome = tuple[float, bool | None]  # milliseconds, and the answer unless time ran out


def as_text(graph: Graph) -> str:
    nodes = [f"({node}:{label})" for node, label in enumerate(graph.labels)]
    return ", ".join(nodes + [f"({a})--({b})" for a, b in graph.edges])


def solve(database: Database, query: Graph, target: Graph) -> Outcome:
    """Both graphs are stored first, so that reading them is not timed, as it is not for the peer."""
    database.rows("DROP TABLE IF EXISTS pair; CREATE TABLE pair AS SELECT %s::graph AS query, %s::graph AS target",
                  as_text(query), as_text(target))
    database.rows(f"SET statement_timeout = {LIMIT_MS:.0f}")
    try:
        milliseconds, rows = database.timed("SELECT target @> query FROM pair")
        return milliseconds, rows[0][0]
    except psycopg2.errors.QueryCanceled:
        return LIMIT_MS, None
    finally:
        database.rows("RESET statement_timeout")


def solve_with_glasgow(program: Path, query: Graph, target: Graph) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        for name, graph in (("query", query), ("target", target)):
            lines = [[len(graph.labels)]] + [[len(set(row)), *set(row)] for row in graph.neighbours()]
            Path(folder, name).write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
        command = [str(program.resolve()), "--format", "lad", "--timeout", f"{LIMIT_MS / 1000:.0f}", "query", "target"]
        output = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    fields = dict(re.findall(r"^(\w+) = (\w+)$", output, flags=re.MULTILINE))
    if fields["status"] == "aborted" or float(fields["runtime"]) > LIMIT_MS:
        return LIMIT_MS, None
    return float(fields["runtime"]), fields["status"] == "true"


def pairs(run: Run) -> Table:
    folder = run.data / "hard"
    texts = split_gfu(gzip.decompress((folder / "pairs.gfu.gz").read_bytes()).decode())
    listed = [line.split("\t")[:3] for line in (folder / "expected.tsv").read_text().splitlines()[1:]]
    groups: dict[str, list[list[Outcome]]] = defaultdict(list)
    for family, name, expected in listed[::-20 if run.quick else 1]:
        query, target = from_gfu(texts[f"{name}.pattern"]), from_gfu(texts[f"{name}.target"])
        outcomes = [solve(run.database, query, target)]
        if run.glasgow:
            outcomes.append(solve_with_glasgow(run.glasgow, query, target))
        answers = {str(answer).lower() for _, answer in outcomes if answer is not None} | {expected}
        if {"true", "false"} <= answers:
            raise AssertionError(f"the answers for {name} differ")
        groups["chosen for being slow" if family == CHOSEN else "sampled"].append(outcomes)
        if family != CHOSEN and min(milliseconds for milliseconds, _ in outcomes) < EASY_MS:
            groups[f"sampled, and under {EASY_MS:.0f} ms for either"].append(outcomes)

    solvers = ["ours", "Glasgow"] if run.glasgow else ["ours"]
    table = Table("Unlabelled pairs",
                  "Whether the target contains the query, with one try and 2 s for each pair. A pair that is not "
                  "solved counts 2 s. Glasgow runs with its defaults, and reports whole milliseconds.",
                  ["pairs", "number"] + [f"{solver}: {what}" for solver in solvers
                                         for what in ("solved", "total s", "median ms")])
    for name, rows in sorted(groups.items(), key=lambda group: (not group[0].startswith("sampled"), group[0])):
        table.rows.append([name, len(rows)])
        for column in zip(*rows):
            times = [milliseconds for milliseconds, _ in column]
            table.rows[-1] += [sum(answer is not None for _, answer in column), sum(times) / 1000, median(times)]
    return table


def renumbered(chance: Random, graph: Graph) -> Graph:
    order = chance.sample(range(len(graph.labels)), len(graph.labels))
    number = {old: new for new, old in enumerate(order)}
    return Graph([graph.labels[old] for old in order], [(number[a], number[b]) for a, b in graph.edges])


def alkane(carbons: int) -> Graph:
    holders = [0, carbons - 1] + 2 * list(range(carbons))
    return Graph(["C"] * carbons + ["H"] * len(holders),
                 [(i, i + 1) for i in range(carbons - 1)] + [(c, carbons + i) for i, c in enumerate(holders)])


def trees(run: Run) -> Table:
    chance = Random(1)
    shapes = {
        "alkane": alkane(666),
        "chain": Graph(["C"] * 2000, [(i - 1, i) for i in range(1, 2000)]),
        "binary tree": Graph(["C"] * 2000, [((i - 1) // 2, i) for i in range(1, 2000)]),
        "random tree": Graph(["C"] * 2000, [(chance.randrange(i), i) for i in range(1, 2000)]),
    }
    table = Table("A tree of 2,000 nodes in itself", "The slowest of five renumberings.", ["tree", "ms"])
    for name, graph in shapes.items():
        outcomes = [solve(run.database, renumbered(chance, graph), renumbered(chance, graph)) for _ in range(5)]
        if any(answer is False for _, answer in outcomes):
            raise AssertionError(f"the {name} was not found in itself")
        table.rows.append([name, max(milliseconds for milliseconds, _ in outcomes)])
    return table


def count(database: Database, motif: str, induced: bool, threads: int) -> tuple[float, int]:
    database.rows(f"SET graphmatch.max_threads = {threads}")
    sql = ("SELECT occurrences FROM sing_count(%s::graph, collection => 'network', induced => %s, "
           "unique_subgraphs => true)")
    milliseconds, rows = database.timed(sql, motif, induced)
    if milliseconds < 300:
        milliseconds = min(milliseconds, database.timed(sql, motif, induced, repeats=2)[0])
    return milliseconds, int(rows[0][0]) if rows else 0


def counts(run: Run) -> Table:
    table = Table("Counting subgraphs in one network",
                  "`sing_count` with `unique_subgraphs`, for queries without labels. Times under 0.3 s are the best "
                  "of three.",
                  ["network", "subgraph", "count", "ms", "gain from 2 threads", "induced count", "induced ms"])
    networks = {"human": "human/graphs.gfu.gz", "biogrid": "biogrid/human.tsv.gz"}
    for network, path in networks.items():
        run.database.load("network", run.data / path)
        for name, motif in list(MOTIFS.items())[:2 if run.quick else None]:
            one, found = count(run.database, motif, False, 1)
            two, again = count(run.database, motif, False, 2)
            if again != found:
                raise AssertionError(f"two threads count another number of the {name}")
            induced_time, induced = count(run.database, motif, True, 1)
            table.rows.append([network, name, found, one, one / two, induced, induced_time])
    return table


def measure(run: Run) -> list[Table]:
    return ([pairs(run)] if (run.data / "hard").is_dir() else []) + [trees(run), counts(run)]
