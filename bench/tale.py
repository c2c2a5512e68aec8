"""TALE: quality on planted queries, speed, the probe and the NH-Index."""

import random
import statistics
import subprocess

from bench.database import Row
from bench.planted import Planted, keepable_edges, load_biogrid, load_planted, recovery, search_sql
from bench.run import Run, Table

P_IMP = {"contacts": 0.25, "yeast": 0.15, "hprd": 0.15}


def measure(run: Run) -> list[Table]:
    quality = Table(
        "Recovering planted queries",
        "Each query is a region of a stored graph. At noise p, that share of its edges is moved and half "
        "that share of its nodes is relabelled. *Edges kept* is the query edges that the top match conserves, "
        "over those that the true mapping conserves; *nodes right* is the share of true pairs that it has. "
        "Both count 0 unless the source ranks first. Times are means for the top 20, with an index. "
        "*Paper* is `refine => false`, which is our code for the published steps, not its authors' program.",
        ["set, noise", "source first", "edges kept", "nodes right", "ms", "paper: edges kept",
         "paper: nodes right", "paper: ms"], plot=["edges kept", "paper: edges kept"], unit="share")
    tables = [quality]
    for name, p_imp in P_IMP.items():
        queries = load_planted(run.database, run.data / name)[::5 if run.quick else 1]
        run.database.rows("SELECT tale_build_index('graphs')")
        for noise in sorted({query.noise for query in queries}):
            chosen = [query for query in queries if query.noise == noise]
            ours = recovery(run.database, chosen, f"0.25, {p_imp}")
            paper = recovery(run.database, chosen, f"0.25, {p_imp}, refine => false")
            quality.rows.append([f"{name}, {noise}%", f"{ours.first:.0%}", f"{ours.edges_kept:.3f}",
                                 f"{ours.nodes_right:.3f}", ours.milliseconds, f"{paper.edges_kept:.3f}",
                                 f"{paper.nodes_right:.3f}", paper.milliseconds])
        if name == "contacts":
            tables.append(shortlist(run, queries[::6]))
    return tables + [species(run), probe(run), index_size(run)]


def shortlist(run: Run, queries: list[Planted]) -> Table:
    database = run.database
    settings = {"every candidate, no index": (False, None), "shortlist, no index": (False, 200),
                "shortlist, index": (True, 200)}
    ways: dict[str, list[tuple[float, list[Row]]]] = {name: [] for name in settings}
    sql = search_sql("0.25, 0.25, max_candidates => %s")
    for query in queries:
        for name, (use_index, limit) in settings.items():
            database.rows("SET graphmatch.enable_index = %s", use_index)
            ways[name].append(database.timed(sql, limit, query.name, repeats=2))
    table = Table("The top 20 over the contact maps",
                  "Means over every sixth planted query, the better of two runs. Most rows below the first are chance.",
                  ["way", "ms", "times faster", "same top hit", "top 20 in common"])
    baseline = ways["every candidate, no index"]
    for name, results in ways.items():
        mean = statistics.mean(time for time, _ in results)
        pairs = [(ours, full) for (_, ours), (_, full) in zip(results, baseline)]
        table.rows.append([name, mean, statistics.mean(time for time, _ in baseline) / mean,
                           f"{statistics.mean(float(ours[0] == full[0]) for ours, full in pairs):.0%}",
                           statistics.mean(float(len({*ours} & {*full})) for ours, full in pairs)])
    return table


def species(run: Run) -> Table:
    load_biogrid(run.database, run.data / "biogrid")
    table = Table("Interaction networks of two species against the human one",
                  "`tale_align` with orthologue groups. An edge can be kept if the human network joins "
                  "some orthologues of its ends.", ["query", "edges that can be kept", "kept", "share", "ms"])
    for name in ("mouse", "rat"):
        time, rows = run.database.timed(
            "SELECT matched_edges FROM networks q, networks t, tale_align(q.graph, t.graph, "
            "groups => 'homologene') WHERE q.graph_id = %s AND t.graph_id = 'human'", name, repeats=3)
        possible = keepable_edges(run.database, name)
        table.rows.append([name, possible, rows[0][0], f"{rows[0][0] / possible:.1%}", time])
    return table


def probe(run: Run) -> Table:
    table = Table("Probing 32,768 arrays of 32 bits",
                  "Random arrays and queries, with a quarter of a query's bits allowed to miss. In SQL the "
                  "rows are one `varbit[]` value, counted with `bit_count`; in C++, an array counted with the "
                  "processor's instruction.", ["way", "microseconds", "times faster than row by row"])
    database = run.database
    chance = random.Random(1)
    arrays = [f"{chance.getrandbits(32):032b}" for _ in range(32768 + 50)]
    database.rows("CREATE TABLE arrays AS SELECT array_agg(a) AS plain, nhbitmap_agg(a) AS sliced "
                  "FROM unnest(%s::varbit[]) a", arrays[50:])
    times = {}
    for way, expression in (("row by row", "(SELECT count(*) FROM unnest(plain) a WHERE bit_count(q & ~a) <= m)"),
                            ("`@~`", "cardinality(sliced @~ nhprobe(q, m))")):
        times[way], _ = database.timed(
            f"SELECT {expression} FROM arrays, unnest(%s::varbit[]) q, "
            "LATERAL (SELECT bit_count(q)::int / 4 AS m) misses", arrays[:50], repeats=3)
        table.rows.append([f"SQL, {way}", times[way] * 1000 / 50, times["row by row"] / times[way]])
    output = subprocess.run([run.program("probe_kernel")], check=True, capture_output=True, text=True).stdout
    kernels = {way: float(time) for way, time in (line.split("\t") for line in output.splitlines())}
    table.rows += [[f"C++, {way}", time, kernels["row by row"] / time] for way, time in kernels.items()]
    return table


def index_size(run: Run) -> Table:
    database = run.database
    table = Table("The NH-Index", "Built with the default `maintenance_work_mem` and `s_bit`.",
                  ["collection", "nodes", "build, ms", "ns a node", "bytes a node"])
    database.load("maps", run.data / "contacts" / "graphs.gfu.gz")
    database.rows("CREATE TABLE more_maps AS SELECT graph_id || n AS graph_id, graph "
                  "FROM maps, generate_series(1, 10) n")
    for name, collection in (("contact maps", "maps"), ("ten copies of them", "more_maps"),
                             ("networks, each label unique", "networks")):
        time, rows = database.timed("SELECT pg_relation_size(tale_build_index(%s))", collection)
        nodes = database.value(f"SELECT sum(graph_node_count(graph)) FROM {collection}")
        table.rows.append([name, nodes, time, time * 1e6 / nodes, rows[0][0] / nodes])
    return table
