"""Exact search through SQL, beside Boost's VF2 and VEQ."""

from collections.abc import Iterable
from statistics import fmean, median
from typing import Any

from psycopg2.errors import QueryCanceled

from bench.run import Run, Table
from bench.sing_peers import TIME_LIMIT_SECONDS, UNSOLVED, Timing, split_gfu, time_veq, time_vf2

Timings = dict[str, Timing]  # by the name of the query

PEER_STRIDE = 5
MOST_OCCURRENCES = 100_000  # where VEQ_M stops
THROUGH_SQL = ("Our times are the better of two runs through SQL on one thread, round trip included. "
               "VEQ's are the processing times that it reports.")


class Workload:
    """One folder's graphs, indexed, and its queries."""

    def __init__(self, run: Run, name: str, sizes: Table) -> None:
        self.run = run
        self.graphs = run.data / name / "graphs.gfu.gz"
        queries = run.data / name / "queries.gfu"
        self.queries = dict(list(split_gfu(queries).items())[::25 if run.quick else 1])
        database = run.database
        database.load("graphs", self.graphs)
        database.load("queries", queries)
        milliseconds, _ = database.timed("SELECT sing_build_index()")
        index = database.value("SELECT pg_relation_size(sing_build_index())")
        count, size = database.rows("SELECT count(*), sum(pg_column_size(graph)) FROM graphs")[0]
        sizes.rows.append([name, count, milliseconds / 1000, index / 1e6, size / 1e6, index / size])

    def time(self, call: str, answer: str = "count(*)") -> Timings:
        """Times a search, in which q stands for the query."""
        sql = f"SELECT {answer} FROM (SELECT graph AS q FROM queries WHERE graph_id = %s) query, {call}"
        self.run.database.rows(f"SET statement_timeout = '{TIME_LIMIT_SECONDS}s'")
        timings = {}
        for name in self.queries:
            try:
                milliseconds, rows = self.run.database.timed(sql, name, repeats=2)
                timings[name] = Timing(milliseconds, int(rows[0][0] or 0))
            except QueryCanceled:
                timings[name] = UNSOLVED
        self.run.database.rows("RESET statement_timeout")
        return timings

    def fetched(self, name: str) -> int:
        """The graphs that the index leaves for a search to check."""
        self.run.database.rows("SELECT FROM queries q, sing_count(q.graph, 1) WHERE q.graph_id = %s", name)
        return int(self.run.database.value("SELECT verified FROM graphmatch_last_search()"))

    def veq(self, program: str, names: Iterable[str]) -> Timings:
        if self.run.veq is None:
            return {}
        return {name: time_veq(self.run.veq / program, self.graphs, self.queries[name]) for name in names}

    def vf2(self, names: list[str]) -> Timings:
        texts = [self.queries[name] for name in names]
        return dict(zip(names, time_vf2(self.run.program("sing_vf2"), self.graphs, texts)))


def check_agreement(ours: Timings, theirs: Timings) -> None:
    for name, timing in theirs.items():
        answers = [each.answer for each in (ours[name], timing) if each.answer is not None]
        if len({min(answer, MOST_OCCURRENCES) for answer in answers}) > 1:
            raise AssertionError(f"{name}: we answer {ours[name].answer} and a peer {timing.answer}")


def times(timings: Timings, names: Iterable[str]) -> list[float]:
    return [timings[name].milliseconds for name in names]


def mean_answer(timings: Timings, names: Iterable[str]) -> float:
    return fmean(timings[name].answer or 0 for name in names)


def unsolved(timings: Timings) -> int | str:
    return sum(timing.answer is None for timing in timings.values()) if timings else "-"


def beside(ours: Timings, theirs: Timings, names: Iterable[str]) -> list[Any]:
    """A peer's mean time and its ratio to ours, over those of the queries that it solved."""
    check_agreement(ours, theirs)
    solved = [name for name in names if theirs.get(name, UNSOLVED).answer is not None]
    if not solved:
        return ["-", "-"]
    mean = fmean(times(theirs, solved))
    return [mean, mean / fmean(times(ours, solved))]


def molecules(workload: Workload) -> list[Table]:
    groups: dict[str, list[str]] = {}
    sizes = "SELECT graph_edge_count(graph), graph_id FROM queries WHERE graph_id = ANY (%s) ORDER BY 1, 2"
    for edges, name in workload.run.database.rows(sizes, list(workload.queries)):
        groups.setdefault(str(edges), []).append(name)
    sample = [name for names in groups.values() for name in names[::PEER_STRIDE]]
    ours, veq, vf2 = workload.time("sing_count(q, 1)"), workload.veq("VEQ_S", sample), workload.vf2(sample)
    fetched = {name: workload.fetched(name) for name in workload.queries}
    by_counts = workload.time("sing_filter(q, method => 'counts')")
    by_starts = workload.time("sing_filter(q)")
    others = [workload.time(call) for call in ("graphs WHERE graph @> q", "sing_match(q)", "sing_count(q)")]
    groups["all"] = list(workload.queries)

    speed = Table(
        "Exact search in molecules",
        f"Mean ms for a query on the AIDS graphs, with `sing_count(q, 1)`. {THROUGH_SQL} Boost's VF2 is "
        f"slow, and VEQ reads the graphs anew for each query. So they run a sample, every {PEER_STRIDE}th "
        "query of each size, and the ratios are to our time on that sample.",
        ["query edges", "ours, on all queries", "graphmatch", "VEQ", "VEQ / ours", "Boost VF2", "VF2 / ours"],
        plot=["graphmatch", "VEQ", "Boost VF2"] if veq else ["graphmatch", "Boost VF2"])
    candidates = Table(
        "Candidates left by each filtering step",
        "Mean graphs for an AIDS query. `sing_filter` reads every path. A search reads only those that pay.",
        ["query edges", "after path counts", "after path starts", "fetched by a search", "answers"])
    forms = Table("Other forms of exact search", "Mean ms for the same queries.",
                  ["query edges", "`graph @> q`", "`sing_match(q)`", "`sing_count(q)`, all occurrences"])
    for edges, names in groups.items():
        peers = beside(ours, veq, names) + beside(ours, vf2, names)
        sampled = [name for name in names if name in sample]
        speed.rows.append([edges, fmean(times(ours, names)), fmean(times(ours, sampled)), *peers])
        candidates.rows.append([edges, mean_answer(by_counts, names), mean_answer(by_starts, names),
                                fmean(fetched[name] for name in names), mean_answer(ours, names)])
        forms.rows.append([edges] + [fmean(times(form, names)) for form in others])
    return [speed, candidates, forms]


def large_graphs(run: Run, sizes: Table) -> Table:
    table = Table(
        "Exact search in collections of large graphs",
        f"Ms for a query, with `sing_count(q, 1)`. {THROUGH_SQL} VEQ's mean and the ratio leave out the "
        f"queries that it does not solve in {TIME_LIMIT_SECONDS} s.",
        ["data", "graphmatch mean", "slowest", "unsolved", "VEQ mean", "VEQ / ours", "VEQ unsolved"])
    for name in ("dense-contacts", "backbones", "string-go"):
        workload = Workload(run, name, sizes)
        ours, veq = workload.time("sing_count(q, 1)"), workload.veq("VEQ_S", workload.queries)
        all_times = times(ours, ours)
        table.rows.append([name, fmean(all_times), max(all_times), unsolved(ours), *beside(ours, veq, ours),
                           unsolved(veq)])
    return table


def one_graph(run: Run, sizes: Table) -> Table:
    table = Table(
        "Exact search in one large graph",
        f"Ms for a query, with `sing_count(q, {MOST_OCCURRENCES})` and a limit of {TIME_LIMIT_SECONDS} s. "
        + THROUGH_SQL,
        ["data", "graphmatch median", "slowest", "unsolved", "VEQ median", "VEQ / ours", "VEQ unsolved"])
    for name in ("yeast", "human"):
        workload = Workload(run, name, sizes)
        ours = workload.time(f"sing_count(q, {MOST_OCCURRENCES})", "sum(occurrences)")
        veq = workload.veq("VEQ_M", workload.queries)
        check_agreement(ours, veq)
        middle = median(times(ours, ours))
        peer: list[Any] = [median(times(veq, veq)), median(times(veq, veq)) / middle] if veq else ["-", "-"]
        table.rows.append([name, middle, max(times(ours, ours)), unsolved(ours), *peer, unsolved(veq)])
    return table


def measure(run: Run) -> list[Table]:
    sizes = Table("The path index", "`sing_build_index()` with its defaults.",
                  ["data", "graphs", "build s", "index MB", "graphs MB", "index / graphs"])
    tables = molecules(Workload(run, "aids", sizes))
    return [*tables, large_graphs(run, sizes), one_graph(run, sizes), sizes]
