"""Conditions that use the index: beside the RDKit cartridge and AStar-BMao, in a join, and on a million graphs."""

import re
import resource
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from random import Random
from typing import Any

from rdkit import Chem

from bench.cartridge import cartridge_server, load_molecules
from bench.chemistry_data import PIECES
from bench.chemistry_oracle import parse, published_queries
from bench.database import Database
from bench.edit_data import write_for_peers
from bench.run import Run, Table
from bench.threshold_data import edit_search, grown, library, load_lists, load_smiles, recombined, workflows

OURS, THEIRS = "graph_molecule(%(q)s)", "morganbv_fp(%(q)s::mol)"
SIMILARITY_SEARCHES = [
    ("distance under 0.3", f"WHERE graph <-> {OURS} < 0.3", f"prints WHERE fp %% {THEIRS}"),
    ("the same, the nearest ten", f"WHERE graph <-> {OURS} < 0.3 ORDER BY graph <-> {OURS} LIMIT 10",
     f"prints WHERE fp %% {THEIRS} ORDER BY fp <%%> {THEIRS} LIMIT 10"),
    ("the nearest ten", f"ORDER BY graph <-> {OURS} LIMIT 10", f"prints ORDER BY fp <%%> {THEIRS} LIMIT 10"),
    ("`graph <@ q`", f"WHERE graph <@ {OURS}", "molecules WHERE m <@ %(q)s::mol")]
FIRST_HITS = ("WHERE graph @@ molecule_query(%(q)s) LIMIT 100", "molecules WHERE m @> %(q)s::mol LIMIT 100")


def per_query(database: Database, sql: str, queries: Sequence[Any], runs: int = 3) -> tuple[float, float]:
    """The mean CPU time in the best run, and the mean number of rows."""
    times = []
    for _ in range(runs):
        start = database.cpu_milliseconds()
        rows = 0
        with database.connection.cursor() as cursor:
            for query in queries:
                cursor.execute(sql, {"q": query})
                rows += cursor.rowcount
        times.append(database.cpu_milliseconds() - start)
    return min(times) / len(queries), rows / len(queries)


def build(database: Database, table: str, kind: str) -> list[Any]:
    """Its CPU seconds and megabytes."""
    milliseconds, _ = per_query(
        database, f"CREATE INDEX {table}_{kind} ON {table} USING graphmatch (graph graph_{kind}_ops)", [None], 1)
    return [milliseconds / 1000, database.value(f"SELECT pg_relation_size('{table}_{kind}')") / 1e6]


def under_policy(database: Database, queries: list[str]) -> Table:
    table = Table("Under row-level security",
                  f"For {len(queries)} of the same queries. The policy hides every other row.",
                  ["search", "owner, ms", "under the policy, ms", "policy / owner"])
    database.rows("""DROP ROLE IF EXISTS bench_tenant; CREATE ROLE bench_tenant;
                     GRANT SELECT ON molecules TO bench_tenant; ALTER TABLE molecules ENABLE ROW LEVEL SECURITY;
                     CREATE POLICY half ON molecules USING (hashtext(graph_id) > 0)""")
    for function in ("tale_match", "sing_match"):
        times = []
        for role in ("NONE", "bench_tenant"):
            database.rows(f"SET ROLE {role}")
            times.append(per_query(database, f"SELECT FROM {function}({OURS}, collection => 'molecules')", queries)[0])
        table.rows.append([f"`{function}`", *times, times[1] / times[0]])
    database.rows("RESET ROLE; DROP OWNED BY bench_tenant; DROP ROLE bench_tenant")
    return table


def building(database: Database) -> Table:
    table = Table("Building the index", "Of the same molecules, with `maintenance_work_mem` at its default.",
                  ["operator class", "CPU seconds", "MB"])
    table.rows.append(["`graph_nh_ops`", *build(database, "molecules", "nh")])
    table.rows.append(["`graph_feature_ops`", *build(database, "molecules", "feature")])
    build(database, "molecules", "path")
    return table


def common_fragments(run: Run) -> list[str]:
    """Those with 100 hits or more. They lose their explicit hydrogens, which the cartridge would ignore."""
    published = published_queries(run.data / "chemistry").get("SMILES, PubChem fragments", [f"C{p}C" for p in PIECES])
    plain = [Chem.MolToSmiles(molecule) for each in published[::5] if (molecule := parse(each))]
    sql = "SELECT count(*) FROM (SELECT FROM molecules WHERE graph @@ molecule_query(%s) LIMIT 100) hits"
    return [each for each in plain if run.database.value(sql, each) == 100]


def beside_cartridge(run: Run, peer: Database | None, count: int, queries: list[str]) -> Table:
    fragments = common_fragments(run)
    version = (f"{peer.value('SELECT rdkit_toolkit_version()')} on PostgreSQL "
               f"{peer.value('SHOW server_version').split()[0]}" if peer else "not run")
    table = Table(
        "Beside the RDKit cartridge",
        f"{count:,} molecules, of which {len(queries)} are the queries; the last row's are {len(fragments)} fragments "
        "with 100 hits or more. "
        "Times are the backend's CPU time with parsing and planning, as means in the best of three runs. The cartridge "
        f"({version}) has GiST indexes on its molecules and on their Morgan fingerprints, and its threshold is a "
        "Tanimoto similarity of 0.7. That is another measure than ours, so the rows differ. Its `<@` compares charges "
        "and ours only labels.",
        ["search", "ours, ms", "rows", "cartridge, ms", "its rows", "cartridge / ours"])
    searches = [(*search, queries) for search in SIMILARITY_SEARCHES]
    for name, our_sql, their_sql, texts in [*searches, ("a substructure's first 100 hits", *FIRST_HITS, fragments)]:
        ours = per_query(run.database, f"SELECT graph_id FROM molecules {our_sql}", texts)
        theirs = per_query(peer, f"SELECT n FROM {their_sql}", texts) if peer else None
        table.rows.append([name, *ours, *((*theirs, theirs[0] / ours[0]) if theirs else "---")])
    return table


def growth(run: Run, smiles: list[str], queries: list[str]) -> Table:
    database = run.database
    large = 20_000 if run.quick else 1_000_000
    load_smiles(database, "made", recombined(smiles, large * 2))
    for name, count in (("small", large // 10), ("large", large)):
        database.rows(f"""CREATE TABLE {name} AS SELECT * FROM (
                              SELECT DISTINCT ON (graph_invariant(graph)) * FROM made) distinct_graphs
                          ORDER BY graph_id::int LIMIT {count}""")
        build(database, name, "feature")
        database.rows(f"VACUUM ANALYZE {name}")
    database.rows("DROP TABLE made")
    counts = [database.value(f"SELECT count(*) FROM {name}") for name in ("small", "large")]
    table = Table(
        "Ten times the graphs",
        "Distinct molecules, each joined from the halves of two of those above, with the same queries and timing. The "
        "smaller table is a part of the larger.",
        ["search", f"{counts[0]:,}, ms", "rows", f"{counts[1]:,}, ms", "rows", "growth"])
    searches = [(name, sql) for name, sql, _ in SIMILARITY_SEARCHES]
    for name, sql in [("distance under 0.1", f"WHERE graph <-> {OURS} < 0.1"), searches[0], *searches[2:],
                      ("within 2 edits", f"WHERE graph_edit_within(graph, {OURS}, 2)")]:
        few, many = (per_query(database, f"SELECT graph_id FROM {size} {sql}", queries) for size in ("small", "large"))
        table.rows.append([name, *few, *many, many[0] / few[0]])
    database.rows("DROP TABLE small, large")
    return table


def join(run: Run) -> Table:
    database = run.database
    count = 3000 if run.quick else 50_000
    load_lists(database, "workflows", grown(workflows(run.data), count))
    build(database, "workflows", "feature")
    start = database.cpu_milliseconds()
    pairs = database.value("SELECT count(*) FROM workflows a JOIN workflows b "
                           "ON a.graph_id < b.graph_id AND a.graph <-> b.graph < 0.3")
    return Table(
        "A similarity join",
        "All pairs under 0.3 among directed workflows: about 2,000, and copies of them with one to three nodes edited. "
        "One run.",
        ["graphs", "pairs", "CPU seconds"], [[count, pairs, (database.cpu_milliseconds() - start) / 1000]])


def astar(program: Path, graphs: Path, queries: Path, edits: int) -> tuple[float, int]:
    """Its CPU time in milliseconds, loading included, and its matches."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run([program, "-d", graphs, "-q", queries, "-m", "search", "-p", "astar", "-l", "BMao",
                             "-t", str(edits)], check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds * 1000, int(re.findall(r"#matches: (\d+)", output)[0])


def beside_astar(run: Run) -> Table:
    database = run.database
    graphs, places = edit_search(run.data)
    load_lists(database, "edited", graphs)
    build(database, "edited", "feature")
    table = Table(
        "Within some edits",
        f"`graph_edit_within` on {len(graphs):,} molecules with bond labels. The queries are {len(places)} of them, or "
        "the first ten at 8 edits. Our time is the backend's CPU time with parsing and planning. AStar-BMao has no "
        "index and holds its graphs in memory, and its time is its CPU time less that of a run that only loads them. "
        "Both are means in the best of three runs, or of one from 6 edits on.",
        ["edits", "mean hits", "ours, ms", "AStar-BMao, ms", "AStar-BMao / ours", "same count"])
    with tempfile.TemporaryDirectory() as folder:
        stored, asked = Path(folder, "graphs"), Path(folder, "queries")
        write_for_peers(stored, graphs)
        write_for_peers(asked, [])
        loading = min(astar(run.astar, stored, asked, 0)[0] for _ in range(5)) if run.astar else 0
        for edits in (1, 3) if run.quick else (1, 2, 3, 4, 5, 6, 8):
            chosen, runs = places[:10] if edits == 8 else places, 3 if edits < 6 else 1
            queries = [database.value("SELECT graph::text FROM edited WHERE graph_id = %s", each) for each in chosen]
            ours, hits = per_query(
                database, f"SELECT graph_id FROM edited WHERE graph_edit_within(graph, %(q)s, {edits})", queries, runs)
            table.rows.append([edits, hits, ours, *"---"])
            if run.astar:
                # The quick searches are repeated, or the loading would drown them.
                times = 1 if run.quick else max(1, 64 >> edits)
                write_for_peers(asked, [graphs[each] for each in chosen] * times)
                count = len(chosen) * times
                total, matches = min(astar(run.astar, stored, asked, edits) for _ in range(runs))
                theirs = (total - loading) / count
                table.rows[-1][3:] = [theirs, theirs / ours, "yes" if matches == round(hits * count) else "no"]
    return table


def measure(run: Run) -> list[Table]:
    smiles = library(run.data)[::50 if run.quick else 1]
    queries = [each for each in Random(1).sample(smiles, 10 if run.quick else 100) if parse(each)]
    settings = "SET max_parallel_workers_per_gather = 0; SET client_min_messages = warning"
    run.database.rows(settings)
    load_smiles(run.database, "molecules", smiles)
    built = building(run.database)
    secured = under_policy(run.database, queries[:20])
    run.database.rows("DROP INDEX molecules_nh")
    with ExitStack() as servers:
        peer = servers.enter_context(cartridge_server(run.cartridge, run.database)) if run.cartridge else None
        if peer:
            peer.rows(settings)
            load_molecules(peer, smiles)
        searched = beside_cartridge(run, peer, len(smiles), queries)
    return [searched, built, secured, growth(run, smiles, queries), join(run), beside_astar(run)]
