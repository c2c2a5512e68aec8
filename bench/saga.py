"""SAGA on the human pathways of KEGG, and on molecules."""

import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from bench import kegg
from bench.database import Database, Row
from bench.run import Run, Table

# Those of the paper's ten that KEGG still has.
DISEASES = ["hsa04930", "hsa04940", "hsa04950", "hsa05010", "hsa05020", "hsa05030", "hsa05120"]
SETTINGS = "collection => 'human', groups => 'ko_groups', directed => false"


def search(database: Database, query: str, more: str = "", repeats: int = 1) -> tuple[float, list[Row]]:
    return database.timed(
        "SELECT graph_id, distance, matched_nodes, optimal, p_value "
        f"FROM saga_match(%s::text, top_k => NULL, {SETTINGS} {more})", query, repeats=repeats)


@dataclass
class Literal:
    """One run of the paper's three steps."""

    index_ms: float
    search_ms: float
    distances: dict[str, float] | None  # None if it ran out of time


def three_steps(run: Run, queries: list[str], seconds: int) -> list[Literal]:
    program = run.program("saga_three_steps")
    results = []
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / table for table in ("human", "ko_groups")]
        for file in files:
            file.write_text("".join(f"{a}\t{b}\n" for a, b in run.database.rows(f"TABLE {file.name}")))
        for query in queries:
            output = subprocess.check_output([program, *files, str(seconds), query], text=True)
            times, *lines = [line.split() for line in output.splitlines()]
            distances = None if lines == [["unfinished"]] else {key: float(value) for key, value in lines}
            results.append(Literal(float(times[0]), float(times[1]), distances))
    return results


def disease_queries(run: Run) -> Table:
    queries = DISEASES[:2] if run.quick else DISEASES
    seconds = 2 if run.quick else 5
    table = Table(
        "The disease queries",
        "Each against all the human pathways, with KO groups, run once on each side. `saga_match` runs through SQL "
        "and reads the groups each time. The three steps are our plain transcription of the paper, not its authors' "
        f"program. They run in memory with an index of their own, and are stopped after {seconds} s. Their time "
        "leaves out reading the groups and building that index for the query, which is shown apart.",
        ["query", "nodes", "rows", "saga_match (ms)", "index off (ms)", "three steps (ms)", "three steps / ours",
         "their index (ms)", "rows closer than theirs"], plot=["saga_match (ms)", "index off (ms)"])
    search(run.database, "hsa04310")  # brings the tables into memory
    ours_in_all = scanned_in_all = theirs_in_all = 0.0
    more_in_all = ""
    for query, literal in zip(queries, three_steps(run, queries, seconds)):
        ms, rows = search(run.database, query)
        with run.database.index_off():
            scanned, _ = search(run.database, query)
        ours = {row[0]: row[1] for row in rows}
        closer: int | str = "-"
        if literal.distances is not None:
            assert all(ours[key] <= distance for key, distance in literal.distances.items()), query
            closer = sum(literal.distances.get(key) != distance for key, distance in ours.items())
        more = "over " if literal.distances is None else ""
        nodes = run.database.value("SELECT graph_node_count(graph) FROM human WHERE graph_id = %s", query)
        table.rows.append([query, nodes, len(rows), ms, scanned, f"{more}{literal.search_ms:,.1f}",
                           f"{more}{literal.search_ms / ms:,.1f}", literal.index_ms, closer])
        ours_in_all += ms
        scanned_in_all += scanned
        theirs_in_all += literal.search_ms
        more_in_all = more_in_all or more
    table.rows.append(["all", "", "", ours_in_all, scanned_in_all, f"{more_in_all}{theirs_in_all:,.1f}",
                       f"{more_in_all}{theirs_in_all / ours_in_all:,.1f}", "", ""])
    return table


def every_pathway(run: Run) -> Table:
    table = Table(
        "Every pathway as a query", "Each against all the others, with KO groups and no limit on rows.",
        ["direction", "queries", "median (ms)", "slowest (ms)", "slowest query", "rows", "optimal (%)"])
    keys = run.database.column("SELECT graph_id FROM human ORDER BY 1")[::40 if run.quick else 1]
    for directed in (False, True):
        sql = ("SELECT count(*), count(*) FILTER (WHERE optimal) FROM saga_match(%s::text, top_k => NULL, "
               "collection => 'human', groups => 'ko_groups', directed => %s)")
        results = {key: run.database.timed(sql, key, directed) for key in keys}
        times = {key: ms for key, (ms, _) in results.items()}
        rows, optimal = (sum(counts[0][i] for _, counts in results.values()) for i in (0, 1))
        slowest = max(keys, key=lambda key: times[key])
        table.rows.append(["counts" if directed else "ignored", len(keys), statistics.median(times.values()),
                           times[slowest], slowest, rows, f"{100 * optimal / rows:.2f}"])
    return table


def findings(run: Run) -> Table:
    shuffles = 5 if run.quick else 100
    table = Table(
        "The paper's findings",
        f"With {shuffles} random graphs for each pathway. The times are for the whole query with its "
        "p-values. The paper used the 162 pathways of 2006.",
        ["query", "match", "rank", "nodes", "paper's nodes", "p-value", "paper's p-value",
         "one thread (ms)", "two threads (ms)"])
    for query in dict.fromkeys(finding[0] for finding in kegg.FINDINGS):
        times: list[float] = []
        for threads in (2, 1):
            run.database.rows(f"SET graphmatch.max_threads = {threads}")
            ms, rows = search(run.database, query, f", random_graphs => {shuffles}")
            times.insert(0, ms)
        found = {row[0]: (rank, row[2], row[4]) for rank, row in enumerate(rows, 1)}
        for _, match, nodes, p_value in (finding for finding in kegg.FINDINGS if finding[0] == query):
            rank, our_nodes, our_p_value = found[match]
            table.rows.append([query, match, rank, our_nodes, nodes or "-", f"{our_p_value:.5f}",
                               str(p_value), *times])
    return table


def mouse_wnt(database: Database) -> Table:
    table = Table("The mouse Wnt pathway", "mmu04310 against the human pathways, with KO groups.",
                  ["function", "ranked first", "matched nodes", "time (ms)"])
    for function in ("saga_match", "tale_match"):
        ms, rows = database.timed(
            f"SELECT graph_id, matched_nodes FROM {function}("
            f"(SELECT graph FROM mouse WHERE graph_id = 'mmu04310'), {SETTINGS})", repeats=3)
        table.rows.append([function, *rows[0], ms])
    return table


def index(database: Database) -> Table:
    ms, rows = database.timed("SELECT pg_relation_size(saga_build_index('human'))")
    pathways = database.value("SELECT count(*) FROM human")
    return Table("The index", "Over the human pathways, with d_max = 3.",
                 ["pathways", "build (ms)", "size (MB)"], [[pathways, ms, rows[0][0] / 1e6]])


def molecules(run: Run) -> Table:
    database = run.database
    database.load("molecules", run.data / "aids" / "graphs.gfu.gz")
    database.load("queries", run.data / "aids" / "queries.gfu")
    count = 20 if run.quick else 300
    database.rows(f"CREATE TABLE sample AS SELECT * FROM molecules ORDER BY md5(graph_id) LIMIT {count}")
    table = Table(
        "Molecules",
        f"Few labels are the hard case. Means over 2 queries of each size against {count:,} molecules, with "
        "the default step budget and graphmatch.work_mem = 16MB. All rows are taken from a tenth of them.",
        ["query edges", "top 20 (ms)", "all rows (ms for each molecule)", "optimal, of all rows (%)"])
    database.rows("SET graphmatch.work_mem = '16MB'")
    sql = "SELECT optimal FROM saga_match(%s::graph, top_k => %s, collection => %s)"
    database.rows("CREATE VIEW tenth AS SELECT * FROM sample ORDER BY md5(graph_id) LIMIT %s", count // 10)
    for edges in (4, 8, 16, 32):
        queries = database.column(
            "SELECT graph FROM queries WHERE graph_edge_count(graph) = %s ORDER BY graph_id LIMIT 2", edges)
        best = [database.timed(sql, query, 20, "sample")[0] for query in queries]
        every = [database.timed(sql, query, None, "tenth") for query in queries]
        table.rows.append([edges, statistics.mean(best),
                           statistics.mean(ms for ms, _ in every) / (count // 10),
                           100.0 * statistics.mean(int(row[0]) for _, rows in every for row in rows)])
    database.rows("RESET graphmatch.work_mem")
    return table


def measure(run: Run) -> list[Table]:
    kegg.load(run.database, run.data)
    return [index(run.database), disease_queries(run), every_pathway(run), findings(run),
            mouse_wnt(run.database), molecules(run)]
