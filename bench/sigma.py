"""SIGMA: the paper's comparison of filters, and sigma_match against trying each set of deleted edges."""

import subprocess
from statistics import mean, median

from psycopg2.errors import QueryCanceled

from bench.run import Run, Table

METHODS = ["edge", "grafil", "multiset", "mom"]
FEW, ALL = 1000, 40000
COLLECTIONS = {FEW: "first_graphs", ALL: "graphs"}

# Query edges, graphs, deletions, and how far apart the graphs are that the baseline is timed on.
RACES = [
    (16, FEW, 0, 1), (16, FEW, 1, 1), (16, FEW, 2, 1), (16, FEW, 3, 1), (16, FEW, 4, 1), (16, ALL, 1, 1),
    (16, ALL, 2, 7), (32, FEW, 1, 1), (32, FEW, 2, 1), (32, FEW, 3, 7), (32, FEW, 4, 47), (32, ALL, 2, 29),
]
RACE_QUERIES = 10
FALSE_EDGE_SECONDS = 10


def measure(run: Run) -> list[Table]:
    database = run.database
    database.load("graphs", run.data / "aids" / "graphs.gfu.gz")
    database.load("queries", run.data / "aids" / "queries.gfu")
    database.create_collection("first_graphs")
    database.rows("INSERT INTO first_graphs SELECT * FROM graphs WHERE graph_id::int < %s", FEW)
    database.rows("VACUUM ANALYZE first_graphs")
    for collection in COLLECTIONS.values():
        database.rows("SELECT sigma_build_index(%s)", collection)
    tables = [filters(run, 16), filters(run, 32), speed(run)]
    return tables + ([false_edges(run)] if (run.data / "yeast" / "false-edges.gfu").exists() else [])


def query_names(run: Run, edges: int, count: int) -> list[str]:
    sql = "SELECT graph_id FROM queries WHERE starts_with(graph_id, %s) ORDER BY 1 LIMIT %s"
    return run.database.column(sql, f"query{edges}_", 3 if run.quick else count)


def call(function: str, more: str = "") -> str:
    """Takes the query's name, the deletions and the collection."""
    return f"{function}((SELECT graph FROM queries WHERE graph_id = %s), %s, %s{more})"


def counted(run: Run, function_call: str, *parameters: object, repeats: int = 2) -> tuple[float, int]:
    """The milliseconds and the rows of a call."""
    milliseconds, rows = run.database.timed(f"SELECT count(*) FROM {function_call}", *parameters, repeats=repeats)
    return milliseconds, rows[0][0]


def filters(run: Run, edges: int) -> Table:
    names = query_names(run, edges, 50)
    table = Table(
        f"Filters for missing edges, {edges}-edge queries",
        f"Means over {len(names)} queries on the first {FEW:,} molecules, with an index: the candidates "
        "that `sigma_filter` gives by each method, and its time, the better of two runs. The last column "
        "is the share of queries for which `multiset` leaves no more candidates than `grafil`.",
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
        f"Mean ms over the first {RACE_QUERIES} queries of each size, run once on each side. `sigma_match` runs "
        "through SQL and builds every mapping. The baseline is our own: the exact matcher for each set of deleted "
        "edges, fewest first, on each graph that has not yet matched. It has no index, but it has the graphs in "
        "memory and none of the costs of SQL. Where it is slow, it is timed on an evenly spread sample of the "
        "graphs and scaled up, so those ratios are estimates. The two must give the same answers.",
        ["query edges, graphs, deletions", "matches", "ours", "index off", "baseline", "sample", "baseline / ours",
         "baseline / index off"], plot=["ours", "index off", "baseline"])
    for edges, graphs, deletions, stride in RACES:
        stride *= 20 if run.quick else 1
        names = query_names(run, edges, RACE_QUERIES)
        searches = [(call("sigma_match"), name, deletions, COLLECTIONS[graphs]) for name in names]
        with run.database.index_off():
            scanned = mean(counted(run, *search, repeats=1)[0] for search in searches)
        results = [counted(run, *search, repeats=1) for search in searches]
        ours, theirs = mean(time for time, _ in results), mean(baseline(run, names, graphs, deletions, stride))
        table.rows.append([f"{edges}, {graphs:,}, {deletions}", float(mean(rows for _, rows in results)), ours, scanned,
                           theirs, "all" if stride == 1 else f"1 in {stride}", theirs / ours, theirs / scanned])
    return table


def false_edges(run: Run) -> Table:
    database = run.database
    database.load("network", run.data / "yeast" / "graphs.gfu.gz")
    database.load("queries", run.data / "yeast" / "false-edges.gfu")
    database.rows(f"SET statement_timeout = '{FALSE_EDGE_SECONDS}s'")
    times = []
    for name in database.column("SELECT graph_id FROM queries ORDER BY 1")[::10 if run.quick else 1]:
        try:
            times.append(counted(run, call("sigma_match"), name, 2, "network", repeats=1)[0])
        except QueryCanceled:
            times.append(FALSE_EDGE_SECONDS * 1000.0)
    database.rows("RESET statement_timeout")
    return Table(
        "Large queries with false edges",
        "`sigma_match(q, 2)` in the yeast network, for published queries with one or two edges added. Each runs "
        f"once, for at most {FALSE_EDGE_SECONDS} s.", ["queries", "median, ms", "slowest, ms", "over 2 s"],
        [[len(times), median(times), max(times), sum(time > 2000 for time in times)]])
