"""How the main job's time grows, up to a million different graphs."""

import gzip
from random import Random
from statistics import fmean

from bench.edits import make_queries, one_node_edited
from bench.run import Run, Table
from bench.scale import connect, peak_megabytes

QUERIES = 20


def molecules(run: Run) -> list[str]:
    """SMILES of one component each."""
    library = run.data / "chemistry" / "library100k.smi.gz"
    lines = gzip.decompress((library if library.exists() else run.data / "smiles" / "HIV.csv.gz").read_bytes())
    found = (line.replace(",", " ").split()[0] for line in lines.decode().splitlines()[1:])
    return [smiles for smiles in found if "." not in smiles]


def grow(run: Run, parts: list[str], size: int) -> None:
    """Fills the table graphs up to that size. Two SMILES in a row are two molecules joined by a bond."""
    database = run.database
    chance = Random(size)
    while (count := database.value("SELECT count(*) FROM graphs")) < size:
        text = "".join(f"{chance.choice(parts)}{chance.choice(parts)}\n" for _ in range(min(50_000, size - count)))
        database.rows("INSERT INTO graphs SELECT graph_invariant(graph), graph FROM graph_read(%s, 'smiles') "
                      "ON CONFLICT DO NOTHING", text)
    database.rows("VACUUM ANALYZE graphs")


def measure(run: Run) -> list[Table]:
    database = run.database
    table = Table(
        "`tale_match` among up to a million different graphs",
        "Each graph is two random molecules joined by a bond, and no two have the same `graph_invariant`. A query is "
        f"one of the first graphs, shuffled, with one node relabelled or added. Means over {QUERIES} queries for the "
        "top 20, the better of two runs. The index is built anew for each size. The source counts as found if it is "
        "in the top 20, or if 20 graphs score as well.",
        ["graphs", "index build, s", "index, MB", "source first", "source found", "one thread, ms",
         "times the row above", "two threads, ms", "memory, MB"])
    sql = "SELECT m.graph_id, score FROM edited q, tale_match(q.graph) m WHERE q.graph_id = %s"
    own = "SELECT score FROM edited q JOIN graphs t USING (graph_id), tale_align(q.graph, t.graph) WHERE graph_id = %s"
    parts = molecules(run)
    database.create_collection("graphs")
    keys: list[str] = []
    for size in (1000, 10_000) if run.quick else (10_000, 100_000, 1_000_000):
        grow(run, parts, size)
        keys = keys or make_queries(database, "edited", "graphs", QUERIES, one_node_edited)
        building, ((index, index_bytes),) = database.timed(
            "SELECT i::text, pg_relation_size(i) FROM tale_build_index() i")
        single, double = connect(1), connect(2)
        memory = peak_megabytes(double, lambda: double.rows(sql, keys[0]))
        one, two = zip(*([each.timed(sql, key, repeats=2) for each in (single, double)] for key in keys))
        mean = fmean(time for time, _ in one)
        first = fmean(rows[0][0] == key for key, (_, rows) in zip(keys, one))
        found = fmean(key in dict(rows) or database.value(own, key) <= rows[-1][1] for key, (_, rows) in zip(keys, one))
        table.rows.append([size, building / 1000, index_bytes / 1e6, f"{first:.0%}", f"{found:.0%}", mean,
                           mean / table.rows[-1][5] if table.rows else "-", fmean(time for time, _ in two), memory])
        single.close()
        double.close()
        database.rows(f"DROP INDEX {index}")
    return [table]
