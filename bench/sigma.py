"""SIGMA: the paper's comparison of filters, and sigma_match against trying each set of deleted edges."""

import subprocess
from statistics import mean

from bench.run import Run, Table

METHODS = ["edge", "grafil", "multiset", "mom"]
FEW, ALL = 1000, 40000
COLLECTIONS = {FEW: "first_graphs", ALL: "graphs"}

# Query edges, graphs, deletions, and how far apart the graphs are that the baseline is timed on.
RACES = [
    (16, FEW, 1, 1), (16, FEW, 2, 1), (16, FEW, 3, 1), (16, FEW, 4, 1), (16, ALL, 1, 1), (16, ALL, 2, 7),
    (32, FEW, 1, 1), (32, FEW, 2, 1), (32, FEW, 3, 7), (32, FEW, 4, 47), (32, ALL, 2, 29),
]


def measure(run: Run) -> list[Table]:
    database = run.database
    database.load("graphs", run.data / "aids" / "graphs.gfu.gz")
    database.load("queries", run.data / "aids" / "queries.gfu")
    database.create_collection("first_graphs")
    database.rows("INSERT INTO first_graphs SELECT * FROM graphs WHERE graph_id::int < %s", FEW)
    database.rows("VACUUM ANALYZE first_graphs")
    for collection in COLLECTIONS.values():
        database.rows("SELECT sigma_build_index(%s)", collection)
    return [filters(run, 16), filters(run, 32), speed(run)]


def query_names(run: Run, edges: int, count: int) -> list[str]:
    sql = "SELECT graph_id FROM queries WHERE starts_with(graph_id, %s) ORDER BY 1 LIMIT %s"
    return run.database.column(sql, f"query{edges}_", 3 if run.quick else count)


def call(function: str, more: str = "") -> str:
    """Takes the query's name, the deletions and the collection."""
    return f"{function}((SELECT graph FROM queries WHERE graph_id = %s), %s, %s{more})"


def counted(run: Run, function_call: str, *parameters: object) -> tuple[float, int]:
    """The milliseconds and the rows of a call."""
    milliseconds, rows = run.database.timed(f"SELECT count(*) FROM {function_call}", *parameters, repeats=3)
    return milliseconds, rows[0][0]


def filters(run: Run, edges: int) -> Table:
    names = query_names(run, edges, 50)
    table = Table(
        f"Filters for missing edges, {edges}-edge queries",
        f"Means over {len(names)} queries on the first {FEW:,} molecules, with an index: the candidates "
        "that `sigma_filter` gives by each method, and its time. The last column is the share of queries "
        "for which `multiset` leaves no more candidates than `grafil`.",
        ["deletions", "matches", *METHODS, *(f"{method} ms" for method in METHODS), "multiset no worse"],
        plot=["matches", *METHODS], unit="graphs")
    for deletions in range(1, 5):
        where = (deletions, COLLECTIONS[FEW])
        matches = [counted(run, call("sigma_match"), name, *where)[1] for name in names]
        results = {method: [counted(run, call("sigma_filter", ", method => %s"), name, *where, method)
                            for name in names] for method in METHODS}
        no_worse = [ours[1] <= theirs[1] for ours, theirs in zip(results["multiset"], results["grafil"])]
        table.rows.append([deletions, float(mean(matches)),
                           *(float(mean(rows for _, rows in results[method])) for method in METHODS),
                           *(mean(time for time, _ in results[method]) for method in METHODS),
                           f"{sum(no_worse) / len(names):.0%}"])
    return table


def baseline(run: Run, names: list[str], graphs: int, deletions: int, stride: int) -> list[float]:
    """Its milliseconds for each query on all the graphs. Its answers must be those of sigma_match."""
    folder = run.data / "aids"
    command = [run.program("sigma_baseline"), folder / "graphs.gfu.gz", graphs, stride,
               folder / "queries.gfu", deletions, *names]
    sql = f"SELECT graph_id || ':' || deletions FROM {call('sigma_match')} WHERE mod(graph_id::int, %s) = 0"
    times = []
    for line in subprocess.check_output([str(part) for part in command], text=True).splitlines():
        name, milliseconds, *matches = line.split()
        ours = run.database.column(sql, name, deletions, COLLECTIONS[graphs], stride)
        if sorted(ours) != sorted(matches):
            raise AssertionError(f"sigma_match and the baseline differ on {name} at {deletions} deletions")
        times.append(float(milliseconds) * graphs / len(range(0, graphs, stride)))
    return times


def speed(run: Run) -> Table:
    table = Table(
        "Search with missing edges",
        "Means over the first 20 queries of each size, the best of three runs on both sides. "
        "`sigma_match` runs through SQL on one thread, "
        "with an index, and builds every mapping. The baseline runs the exact matcher for each set of "
        "deleted edges, fewest first, on each graph that has not yet matched. It has no index, but it has "
        "the graphs in memory and none of the costs of SQL. Where it is slow, it is timed on an evenly "
        "spread sample of the graphs and scaled up. The two must give the same answers.",
        ["query edges, graphs, deletions", "matches", "ms", "baseline ms", "sample", "times faster"],
        plot=["times faster"], unit="times faster than the baseline")
    for edges, graphs, deletions, stride in RACES:
        stride *= 20 if run.quick else 1
        names = query_names(run, edges, 20)
        results, their_times = [], []
        # In turns, so that a busy spell of the machine slows both sides.
        for some in (names[first:first + 5] for first in range(0, len(names), 5)):
            their_times += baseline(run, some, graphs, deletions, stride)
            results += [counted(run, call("sigma_match"), name, deletions, COLLECTIONS[graphs]) for name in some]
        ours, theirs = mean(time for time, _ in results), mean(their_times)
        table.rows.append([f"{edges}, {graphs:,}, {deletions}", float(mean(rows for _, rows in results)),
                           ours, theirs, "all" if stride == 1 else f"1 in {stride}", theirs / ours])
    return table
