"""ORDER BY graph <-> q: its speed beside RDKit's fingerprints, the classes of nearest neighbours, and duplicates."""

import csv
import gzip
import statistics
import time
from pathlib import Path
from random import Random
from typing import Any

from bench.database import Database
from bench.run import Run, Table
from bench.scale_data import create, repeated

NEAREST = "SELECT graph_id FROM {} WHERE {} ORDER BY graph <-> %s::graph LIMIT {}"
CLOSE_ANALOGUE = 0.7
# A scan takes as long for one query as for another.
SCANNED_QUERIES = 3


def class_accuracy(database: Database, data: Path, name: str, step: int = 1, tale: bool = False) -> list[float]:
    """How often the nearest other graph has a graph's class, by the distance and if asked by tale_match."""
    database.load("graphs", data / "classes" / f"{name}.gfu.gz")
    # The files are sorted by class, so ties must not go by the order of rows or keys.
    database.rows("UPDATE graphs SET graph_id = md5(graph_id) || graph_id; SELECT tale_build_index('graphs')")
    searches = ["(SELECT graph_id FROM (SELECT graph_id, graph <-> q.graph AS distance FROM graphs "
                "WHERE graph_id <> q.graph_id ORDER BY 2 FETCH FIRST ROW WITH TIES) nearest ORDER BY 1 LIMIT 1)"]
    searches += ["tale_match(q.graph_id, top_k => 1)"] * tale
    return [float(database.value(
        f"SELECT avg((split_part(m.graph_id, '_', -1) = split_part(q.graph_id, '_', -1))::int) "
        f"FROM (SELECT *, row_number() OVER (ORDER BY graph_id) AS n FROM graphs) q, LATERAL {search} m "
        f"WHERE mod(n, {step}) = 0")) for search in searches]


def morgan_fingerprints(path: Path) -> dict[str, Any]:
    """By the keys that graph_read gives, for the molecules that RDKit reads."""
    from rdkit import Chem, RDLogger
    from rdkit.Chem import AllChem

    RDLogger.DisableLog("rdApp.*")
    rows = csv.DictReader(gzip.decompress(path.read_bytes()).decode().splitlines())
    molecules = ((str(number), Chem.MolFromSmiles(row["smiles"])) for number, row in enumerate(rows, 1))
    return {key: AllChem.GetMorganFingerprintAsBitVect(molecule, 2, 2048) for key, molecule in molecules if molecule}


def time_scan(database: Database, sql: str, query: str, repeats: int = 1) -> float:
    database.rows("SET enable_indexscan = off")
    milliseconds, _ = database.timed(sql, query, repeats=repeats)
    database.rows("RESET enable_indexscan")
    return milliseconds


def beside_rdkit(run: Run, path: Path, queries: dict[str, str]) -> Table:
    import numpy
    from rdkit import DataStructs

    prints = morgan_fingerprints(path)
    keys, library = list(prints), list(prints.values())
    ours, scores, whole, analogues, found = [], [], [], 0, 0
    scanned: list[float] = []
    for key, query in queries.items():
        if key not in prints:
            continue
        ours.append(run.database.timed(NEAREST.format("molecules", "true", 10), query, repeats=2)[0])
        if len(scanned) < SCANNED_QUERIES:
            scanned.append(time_scan(run.database, NEAREST.format("molecules", "true", 10), query, 2))
        timings = []
        for _ in range(2):
            start = time.perf_counter()
            similarities = DataStructs.BulkTanimotoSimilarity(prints[key], library)
            middle = time.perf_counter()
            best = numpy.argpartition(similarities, -11)[-11:]
            timings.append((middle - start, time.perf_counter() - start))
        scores.append(1000 * min(part for part, _ in timings))
        whole.append(1000 * min(both for _, both in timings))
        close = {keys[i] for i in best if similarities[i] >= CLOSE_ANALOGUE} - {key}
        analogues += len(close)
        found += len(close & set(run.database.column(NEAREST.format("molecules", "true", 11), query)))
    mean = statistics.mean
    return Table(
        "Beside RDKit's Morgan fingerprints",
        "Mean ms for the same queries, the better of two runs on both sides. RDKit has no index, but it has 2,048-bit "
        "fingerprints of radius 2 ready in memory. With the index off we work out each graph's features anew, for "
        f"{SCANNED_QUERIES} of the queries. The ratios are to `BulkTanimotoSimilarity` alone, since picking its top "
        "10 mostly times Python. A *close analogue* is another molecule of that top 10 with a similarity of "
        f"{CLOSE_ANALOGUE} or more.",
        ["`<->`", "index off", "RDKit", "with its top 10", "RDKit / ours", "RDKit / index off", "close analogues",
         "of those, in our top 10"],
        [[mean(ours), mean(scanned), mean(scores), mean(whole), mean(scores) / mean(ours),
          mean(scores) / mean(scanned), analogues, found]])


def speed(run: Run, queries: dict[str, str]) -> Table:
    database = run.database
    table = Table("The ten nearest molecules",
                  f"Means over {len(queries)} stored molecules as queries, with bond labels, the better of two runs. "
                  "The larger collection is copies of the smaller. The filter has no index of its own. With the index "
                  "off, one query runs once.",
                  ["graphs", "filter keeps", "ms", "index off, ms", "index build, s", "index / graphs"])
    create(database, "many_molecules", repeated("molecules", 2 if run.quick else 10))
    database.rows("SET max_parallel_workers_per_gather = 0")
    for name in ("molecules", "many_molecules"):
        build, [(size,)] = database.timed("SELECT pg_relation_size(tale_build_index(%s))", name)
        count, stored = database.rows(f"SELECT count(*), sum(pg_column_size(graph)) FROM {name}")[0]
        for share, where in (("all", "true"), ("1.5%", "hashtext(graph_id) & 1023 < 15")):
            sql = NEAREST.format(name, where, 10)
            indexed = statistics.mean(database.timed(sql, query, repeats=2)[0] for query in queries.values())
            scanned = time_scan(database, sql, next(iter(queries.values())))
            table.rows.append([count, share, indexed, scanned, build / 1000, size / stored])
    return table


def duplicates(database: Database) -> Table:
    elapsed, [(count, copies)] = database.timed("""
        WITH hashed AS MATERIALIZED (SELECT graph_id, graph, graph_invariant(graph) AS invariant FROM molecules)
        SELECT count(*), count(*) FILTER (WHERE graph_id IN (
            SELECT b.graph_id FROM hashed a JOIN hashed b USING (invariant)
            WHERE a.graph_id < b.graph_id AND graph_isomorphic(a.graph, b.graph))) FROM hashed""", repeats=2)
    return Table("Duplicates", "A self-join of the molecules on `graph_invariant`, checked with `graph_isomorphic`.",
                 ["graphs", "copies of an earlier one", "ms"], [[count, copies, elapsed]])


def measure(run: Run) -> list[Table]:
    database = run.database
    hiv = run.data / "smiles" / "HIV.csv.gz"
    if hiv.exists():
        database.load("molecules", hiv, '{"bond_labels": true}')
    else:
        database.load("molecules", run.data / "aids" / "graphs.gfu.gz")
    sample = Random(1).sample(database.column("SELECT graph_id FROM molecules ORDER BY 1"), 5 if run.quick else 50)
    queries = {key: database.value("SELECT graph::text FROM molecules WHERE graph_id = %s", key) for key in sample}
    tables = [speed(run, queries), *([beside_rdkit(run, hiv, queries)] if hiv.exists() else []), duplicates(database)]
    if (run.data / "classes").exists():
        table = Table("The class of the nearest neighbour",
                      "How often the nearest other graph has the same class. Ties go by a hash of the key. "
                      "`tale_match` runs on an even sample, and the distance is shown on that too.",
                      ["set", "`<->`", "sample", "`<->` on it", "`tale_match` on it"])
        for name, step in (("MUTAG", 1), ("ENZYMES", 3), ("NCI1", 20), ("IMDBBINARY", 10)):
            shares = class_accuracy(database, run.data, name, step * (10 if run.quick else 1), True)
            table.rows.append([name, f"{class_accuracy(database, run.data, name)[0]:.2f}", f"1 in {step}",
                               *(f"{share:.2f}" for share in shares)])
        tables.append(table)
    return tables
