"""Exact search through SQL, with the index and without, beside Boost's VF2 and VEQ."""

import gzip
from collections.abc import Iterable
from random import Random
from statistics import fmean, median
from typing import Any

from psycopg2.errors import QueryCanceled

from bench.generate import exact_query, from_gfu, to_gfu
from bench.run import Run, Table
from bench.sing_peers import TIME_LIMIT_SECONDS, UNSOLVED, Timing, split_gfu, time_veq, time_vf2

Timings = dict[str, Timing]  # by the name of the query

QUERY_EDGES = (4, 8, 16, 32)
PEER_QUERIES = 10  # of each size
MOST_OCCURRENCES = 100_000  # where VEQ_M stops
ALIKE = ("Each side runs each query once. Ours is through SQL, until the client has all rows. A peer has the graphs "
         "in memory and no index, and its time leaves out reading them.")


class Workload:
    """One folder's graphs, indexed, and its queries."""

    def __init__(self, run: Run, name: str, sizes: Table) -> None:
        self.run = run
        self.graphs = gzip.decompress((run.data / name / "graphs.gfu.gz").read_bytes()).decode()
        queries = run.data / name / "queries.gfu"
        self.queries = dict(list(split_gfu(queries.read_text()).items())[::25 if run.quick else 1])
        database = run.database
        database.load("graphs", run.data / name / "graphs.gfu.gz")
        database.load("queries", queries)
        milliseconds, _ = database.timed("SELECT sing_build_index()")
        index = database.value("SELECT pg_relation_size(sing_build_index())")
        count, size = database.rows("SELECT count(*), sum(pg_column_size(graph)) FROM graphs")[0]
        sizes.rows.append([name, count, milliseconds / 1000, index / 1e6, size / 1e6, index / size])

    def by_size(self) -> dict[int, list[str]]:
        sql = ("SELECT graph_edge_count(graph), array_agg(graph_id ORDER BY graph_id) FROM queries "
               "WHERE graph_id = ANY (%s) GROUP BY 1 ORDER BY 1")
        return {edges: names for edges, names in self.run.database.rows(sql, list(self.queries))}

    def cut_queries(self, each: int) -> dict[int, list[str]]:
        """Adds connected parts of random graphs to the queries, and gives their names by size."""
        chance = Random(1)
        sources = [from_gfu(text) for text in chance.sample(list(split_gfu(self.graphs).values()), 1000)]
        groups = {edges: [f"cut{edges}_{number}" for number in range(each)] for edges in QUERY_EDGES}
        for edges, names in groups.items():
            for name in names:
                self.queries[name] = to_gfu(name, exact_query(chance, sources, edges))
                self.run.database.rows("INSERT INTO queries SELECT %s, graph FROM graph_read(%s, 'gfu')",
                                       name, self.queries[name])
        return groups

    def time(self, call: str, names: Iterable[str], total: str | None = None) -> Timings:
        """Times a search, in which q stands for the query. Its answer is the total, or else its rows, fetched."""
        sql = f"SELECT {total or 'graph_id'} FROM (SELECT graph AS q FROM queries WHERE graph_id = %s) query, {call}"
        self.run.database.rows(f"SET statement_timeout = '{TIME_LIMIT_SECONDS}s'")
        timings = {}
        for name in names:
            try:
                milliseconds, rows = self.run.database.timed(sql, name)
                timings[name] = Timing(milliseconds, int(rows[0][0] or 0) if total else len(rows))
            except QueryCanceled:
                timings[name] = UNSOLVED
        self.run.database.rows("RESET statement_timeout")
        return timings

    def time_both_ways(self, call: str, names: list[str], total: str | None = None) -> tuple[Timings, Timings]:
        """With the index and without. The second goes first, as it brings the graphs into memory."""
        with self.run.database.index_off():
            self.time(call, names[:1], total)
            scanned = self.time(call, names, total)
        indexed = self.time(call, names, total)
        check_agreement(indexed, scanned)
        return indexed, scanned

    def fetched(self, name: str) -> int:
        """The graphs that the index leaves for a search to check."""
        self.run.database.rows("SELECT count(*) FROM queries q, sing_count(q.graph, 1) WHERE q.graph_id = %s", name)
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
            raise AssertionError(f"{name}: we answer {ours[name].answer} and the other side {timing.answer}")


def times(timings: Timings, names: Iterable[str]) -> list[float]:
    return [timings[name].milliseconds for name in names]


def mean_answer(timings: Timings, names: Iterable[str]) -> float:
    return fmean(timings[name].answer or 0 for name in names)


def unsolved(timings: Timings) -> int | str:
    return sum(timing.answer is None for timing in timings.values()) if timings else "-"


def wins(theirs: Timings, ours: Timings, names: list[str]) -> str:
    quicker = sum(a < b for a, b in zip(times(theirs, names), times(ours, names)))
    return f"{quicker} of {len(names)}"


def peer_columns(peer: str) -> list[str]:
    return [peer, f"{peer} / ours", f"{peer} / index off", f"{peer} beats index off"]


def beside(indexed: Timings, scanned: Timings, theirs: Timings, names: list[str]) -> list[Any]:
    """The cells under peer_columns()."""
    if not theirs:
        return ["-"] * 4
    check_agreement(indexed, theirs)
    mean = fmean(times(theirs, names))
    return [mean, mean / fmean(times(indexed, names)), mean / fmean(times(scanned, names)),
            wins(theirs, scanned, names)]


def molecule_race(workload: Workload, title: str, queries: str, groups: dict[int, list[str]]) -> Table:
    everything = [name for names in groups.values() for name in names]
    indexed, scanned = workload.time_both_ways("sing_count(q, 1)", everything)
    peers = {"VF2": workload.vf2(everything), "VEQ": workload.veq("VEQ_S", everything)}
    peers = {name: timings for name, timings in peers.items() if timings}
    table = Table(
        title, f"Mean ms of `sing_count(q, 1)` on the AIDS graphs, for {queries}. VF2 is Boost's. {ALIKE}",
        ["query edges", "ours", "index off", *(column for peer in peers for column in peer_columns(peer))],
        plot=["ours", "index off", *peers])
    for edges, names in [*groups.items(), ("all", everything)]:
        table.rows.append([edges, fmean(times(indexed, names)), fmean(times(scanned, names)),
                           *(cell for theirs in peers.values() for cell in beside(indexed, scanned, theirs, names))])
    return table


def molecule_details(workload: Workload, groups: dict[int, list[str]]) -> list[Table]:
    everything = [name for names in groups.values() for name in names]
    fetched = {name: workload.fetched(name) for name in everything}
    by_counts, by_starts, *searches = (
        workload.time(call, everything, "count(*)")
        for call in ("sing_filter(q, method => 'counts')", "sing_filter(q)", "sing_count(q, 1)",
                     "graphs WHERE graph @> q", "sing_match(q)", "sing_count(q)"))
    candidates = Table(
        "Candidates left by each filtering step",
        "Mean graphs for all the published queries. `sing_filter` reads every path. A search reads only those that "
        "pay.", ["query edges", "after path counts", "after path starts", "fetched by a search", "answers"])
    forms = Table(
        "Forms of exact search", "Mean ms for the same queries, with the index and the rows counted in the server.",
        ["query edges", "`sing_count(q, 1)`", "`graph @> q`", "`sing_match(q)`", "`sing_count(q)`, all occurrences"])
    for edges, names in [*groups.items(), ("all", everything)]:
        candidates.rows.append([edges, mean_answer(by_counts, names), mean_answer(by_starts, names),
                                fmean(fetched[name] for name in names), mean_answer(searches[0], names)])
        forms.rows.append([edges] + [fmean(times(form, names)) for form in searches])
    return [candidates, forms]


def molecules(workload: Workload) -> list[Table]:
    published = workload.by_size()
    sample = {edges: names[::max(1, len(names) // PEER_QUERIES)] for edges, names in published.items()}
    each = 1 if workload.run.quick else PEER_QUERIES
    return [molecule_race(workload, "Exact search in molecules", "an even sample of the published queries", sample),
            molecule_race(workload, "The same for freshly cut queries",
                          f"{each} connected parts of random molecules at each size", workload.cut_queries(each)),
            *molecule_details(workload, published)]


def large_graphs(run: Run, sizes: Table) -> Table:
    table = Table(
        "Exact search in collections of large graphs",
        f"Mean ms of `sing_count(q, 1)`. {ALIKE} All times and ratios leave out the queries that either side does not "
        f"solve in {TIME_LIMIT_SECONDS} s.",
        ["data", "ours", "index off", *peer_columns("VEQ"), "we leave unsolved", "VEQ leaves unsolved"])
    for name in ("dense-contacts", "backbones", "string-go"):
        workload = Workload(run, name, sizes)
        indexed, scanned = workload.time_both_ways("sing_count(q, 1)", list(workload.queries))
        veq = workload.veq("VEQ_S", workload.queries)
        solved = [query for query in workload.queries
                  if all(side[query].answer is not None for side in (indexed, scanned, veq) if side)]
        table.rows.append([name, fmean(times(indexed, solved)), fmean(times(scanned, solved)),
                           *beside(indexed, scanned, veq, solved), unsolved(indexed), unsolved(veq)])
    return table


def one_graph(run: Run, sizes: Table) -> Table:
    table = Table(
        "Exact search in one large graph",
        f"Ms of `sing_count(q, {MOST_OCCURRENCES})` with the index off, as VEQ has none. Each side runs each query "
        f"once, for at most {TIME_LIMIT_SECONDS} s. Ours is through SQL and fetches the graph each time, which VEQ's "
        "time leaves out.",
        ["data", "our median", "slowest", "unsolved", "VEQ's median", "VEQ / ours", "VEQ wins", "VEQ leaves unsolved"])
    for name in ("yeast", "human"):
        workload = Workload(run, name, sizes)
        names = list(workload.queries)
        _, ours = workload.time_both_ways(f"sing_count(q, {MOST_OCCURRENCES})", names, "sum(occurrences)")
        middle = median(times(ours, names))
        peer: list[Any] = ["-"] * 3
        if veq := workload.veq("VEQ_M", names):
            check_agreement(ours, veq)
            peer = [median(times(veq, names)), median(times(veq, names)) / middle, wins(veq, ours, names)]
        table.rows.append([name, middle, max(times(ours, names)), unsolved(ours), *peer, unsolved(veq)])
    return table


def measure(run: Run) -> list[Table]:
    sizes = Table("The path index", "`sing_build_index()` with its defaults.",
                  ["data", "graphs", "build s", "index MB", "graphs MB", "index / graphs"])
    tables = molecules(Workload(run, "aids", sizes))
    return [*tables, large_graphs(run, sizes), one_graph(run, sizes), sizes]
