"""Edit distance beside BBB and AStar-BMao, the heuristics alone, common subgraphs, and diffs of large graphs."""

import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import mean, median
from typing import Any

from bench.database import Database
from bench.edit_data import CHEMICAL_COSTS, Pair, read_pairs, shuffled, store_pairs, write_for_peers
from bench.edits import Lists
from bench.generate import network
from bench.run import Run, Table

LIMIT_MS = 1000.0
TRIES = 3

Outcome = tuple[float, Any]  # milliseconds, and the answer or None if time ran out


def solve_all(database: Database, call: str, tries: int = TRIES) -> list[Outcome]:
    """For each stored pair. The server takes the times, so that they hold no round trip."""
    runs = [database.rows(f"SELECT clock_timestamp(), ({call}), clock_timestamp() FROM pairs ORDER BY number")
            for _ in range(tries)]
    return [(min((end - start).total_seconds() * 1000 for start, _, end in rows), rows[0][1]) for rows in zip(*runs)]


def run_peer(pair: Pair, command: Callable[[Path, Path], list[Any]]) -> str | None:
    with tempfile.TemporaryDirectory() as folder:
        a, b = Path(folder, "a"), Path(folder, "b")
        write_for_peers(a, [pair.a])
        write_for_peers(b, [pair.b])
        try:
            return subprocess.run(command(a, b), check=True, capture_output=True, text=True,
                                  timeout=2 * LIMIT_MS / 1000).stdout
        except subprocess.TimeoutExpired:
            return None


def solve_with_bbb(program: Path, pair: Pair) -> Outcome:
    output = run_peer(pair, lambda a, b: [program, a, b])
    if output is None:
        return LIMIT_MS, None
    return float(re.findall(r"ElapsedTime\W+([\d.]+)", output)[0]), int(re.findall(r"GED\W+(\d+)", output)[0])


def solve_with_astar(program: Path, pair: Pair) -> Outcome:
    output = run_peer(pair, lambda a, b: [program, "-d", a, "-q", b, "-m", "pair", "-p", "astar", "-l", "BMao", "-g"])
    if output is None:
        return LIMIT_MS, None
    microseconds = re.findall(r"Total time: ([\d,]+)", output)[0].replace(",", "")
    return int(microseconds) / 1000, int(re.findall(r"GEDs \*+\s+(\d+)", output)[0])


def best_of_tries(solve: Callable[[Path, Pair], Outcome], program: Path, pair: Pair) -> Outcome:
    first = solve(program, pair)
    return first if first[1] is None else min([first] + [solve(program, pair) for _ in range(TRIES - 1)],
                                              key=lambda outcome: outcome[0])


def exact(run: Run) -> Table:
    table = Table("Exact edit distance",
                  "`graph_edit_distance` with unit costs, and every answer checked against the published one. Each "
                  "pair counts with the best of three tries, and with 1 s if it is not solved by then. Our times "
                  "are taken in the server. The peers' are their own, without reading the files, but each pair "
                  "starts a new process, which costs them some tens of microseconds in cold caches.",
                  ["pairs", "solver", "solved", "mean ms", "median ms", "ratio of means"])
    sets = {"molecule-pairs-timed": "molecules", "aids700-pairs": "AIDS700", "linux-pairs": "LINUX",
            "imdb-pairs": "IMDB"}
    for name, title in sets.items():
        pairs = read_pairs(run.data, name, 5 if run.quick else 300)
        store_pairs(run.database, pairs)
        solvers = {"ours": solve_all(run.database, "graph_edit_distance(a, b)")}
        for peer, program, solve in (("BBB", run.bbb, solve_with_bbb), ("AStar-BMao", run.astar, solve_with_astar)):
            if program:
                solvers[peer] = [best_of_tries(solve, program.resolve(), pair) for pair in pairs]
        means = {}
        for solver, outcomes in solvers.items():
            if any(answer not in (None, int(pair.answers[0])) for pair, (_, answer) in zip(pairs, outcomes)):
                raise AssertionError(f"{solver} has a wrong distance in {name}")
            times = [min(milliseconds, LIMIT_MS) for milliseconds, _ in outcomes]
            means[solver] = mean(times)
            table.rows.append([f"{title}, {len(pairs)}", solver, sum(time < LIMIT_MS for time in times), mean(times),
                               median(times), means[solver] / means["ours"]])
    return table


def heuristics(run: Run) -> Table:
    table = Table("The heuristics alone",
                  "`graph_diff` with `max_steps => 0`, against the published optimum. *Excess* is the mean share by "
                  "which the distance is too great. The last set has unequal costs.",
                  ["pairs", "optimal", "excess", "mean ms", "median ms"])
    sets = {"aids700-pairs": ("AIDS700", "{}"), "molecule-pairs": ("molecules", "{}"),
            "weighted-pairs": ("molecules with CHEM_2 costs", CHEMICAL_COSTS)}
    for name, (title, costs) in sets.items():
        pairs = read_pairs(run.data, name, 5 if run.quick else 2000)
        store_pairs(run.database, pairs)
        outcomes = solve_all(run.database, f"SELECT distance FROM graph_diff(a, b, '{costs}', max_steps => 0)")
        excesses = [(distance - float(pair.answers[0])) / max(1.0, float(pair.answers[0]))
                    for pair, (_, distance) in zip(pairs, outcomes)]
        times = [milliseconds for milliseconds, _ in outcomes]
        table.rows.append([f"{title}, {len(pairs):,}", f"{mean(excess < 1e-9 for excess in excesses):.1%}",
                           f"{mean(excesses):.2%}", mean(times), median(times)])
    return table


def common(run: Run) -> Table:
    pairs = read_pairs(run.data, "mcs-molecules", 5 if run.quick else None)
    store_pairs(run.database, pairs)
    table = Table("Common subgraphs of molecules",
                  f"`graph_common` on {len(pairs)} pairs, with the default budget.",
                  ["most", "proved", "mean ms", "median ms"])
    for title, options in (("edges", "'edges'"), ("edges, connected", "'edges', true"), ("nodes", "'nodes'")):
        outcomes = solve_all(run.database, f"SELECT optimal FROM graph_common(a, b, {options})")
        times = [milliseconds for milliseconds, _ in outcomes]
        table.rows.append([title, sum(optimal for _, optimal in outcomes), mean(times), median(times)])
    return table


def edited(chance: Random, graph: Lists, edits: int) -> Lists:
    """In turn a node is relabelled, an edge deleted, and one inserted."""
    labels, edges = list(graph.labels), list(graph.edges)
    for edit in range(edits):
        if edit % 3 == 0:
            labels[chance.randrange(len(labels))] = "new"
        elif edit % 3 == 1:
            edges.pop(chance.randrange(len(graph.edges) - edits))
        else:
            edges.append((chance.randrange(len(labels)), chance.randrange(len(labels)), "0"))
    return Lists(labels, edges, graph.directed)


def large(run: Run) -> Table:
    chance = Random(1)

    def generated(nodes: int, links: int) -> Lists:
        graph = network(chance, nodes, links, 20)
        return Lists(list(graph.labels), [(a, b, "0") for a, b in graph.edges], False)

    first = generated(1000 if run.quick else 10_000, 2)
    second = edited(chance, first, 20)
    cases = [("two versions with the same ids, 20 edits", Pair(first, second, [])),
             ("the same with new ids", Pair(first, shuffled(chance, second), []))]
    for nodes, links in [] if run.quick else [(40, 2), (200, 2), (300, 20), (3000, 3), (50_000, 2)]:
        cases.append(("unrelated", Pair(generated(nodes, links), generated(nodes, links), [])))
    table = Table("Diffs of large graphs",
                  "`graph_diff` with its default budget, on generated networks with 20 labels. One try each.",
                  ["pair", "nodes", "edges", "distance", "lower bound", "ms"])
    store_pairs(run.database, [pair for _, pair in cases])
    outcomes = solve_all(run.database, "SELECT ARRAY[distance, lower_bound] FROM graph_diff(a, b)", tries=1)
    for (title, pair), (milliseconds, bounds) in zip(cases, outcomes):
        table.rows.append([title, len(pair.a.labels), len(pair.a.edges), *map(int, bounds), milliseconds])
    return table


def measure(run: Run) -> list[Table]:
    return ([exact(run), heuristics(run), common(run)] if (run.data / "edit").is_dir() else []) + [large(run)]
