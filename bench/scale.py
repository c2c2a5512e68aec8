"""Each search and each index at a usual size and at ten times that."""

import gzip
import re
import subprocess
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from statistics import fmean
from typing import Any

from bench import scale_data
from bench.database import Database
from bench.planted import search_sql
from bench.run import Run, Table
from bench.scale_data import WORKLOADS, Workload

SMALL_BUFFERS = "16MB"


def connect(threads: int) -> Database:
    database = Database("bench")
    database.rows("SET graphmatch.max_threads = %s", threads)
    return database


def peak_megabytes(database: Database, work: Callable[[], Any]) -> float:
    """How far the backend's private memory rises while it works."""
    status = Path(f"/proc/{database.value('SELECT pg_backend_pid()')}/status")
    done = threading.Event()

    def private() -> int:
        return int(status.read_text().split("RssAnon:")[1].split()[0])

    def watch() -> None:
        while not done.wait(0.002):
            samples.append(private())

    samples = [private()]
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        work()
    finally:
        done.set()
        watcher.join()
    return (max(samples) - samples[0]) / 1024


def size_of(database: Database, collection: str) -> str:
    graphs = database.value(f"SELECT count(*) FROM {collection}")
    if graphs > 1:
        return f"{graphs:,}"
    return f"{database.value(f'SELECT graph_node_count(graph) FROM {collection}'):,} nodes"


def collections(database: Database) -> Table:
    def row(name: str, original: str, tables: list[str], copies: str) -> list[str]:
        return [name, size_of(database, original), " and ".join(size_of(database, each) for each in tables), copies]

    return Table("The collections", "The large ones are made of copies, so they show speed and not quality.",
                 ["collection", "distinct graphs", "sizes below", "the rest are"],
                 [row("contact maps", "many_maps WHERE strpos(graph_id, '/') = 0", ["maps", "many_maps"],
                      "copies with the amino acids permuted"),
                  row("molecules", "molecules", ["molecules", "many_molecules"], "exact copies"),
                  row("pathways", "human", ["human", "many_pathways"], "exact copies")])


def indexes() -> Table:
    table = Table("Building indexes", "Each in a new connection, with `maintenance_work_mem` at 64 MB. Memory is "
                  "the rise in the backend's private pages. SIGMA uses SING's index.",
                  ["index", "size", "build, s", "index, MB", "graphs, MB", "memory, MB"])
    for workload in WORKLOADS:
        for collection in workload.collections if workload.paper != "sigma" else ():
            database = connect(1)
            results = []
            build = f"SELECT pg_relation_size({workload.paper}_build_index('{collection}'))"
            memory = peak_megabytes(database, lambda: results.append(database.timed(build)))
            time, rows = results[0]
            stored = database.value(f"SELECT sum(pg_column_size(graph)) FROM {collection}")
            table.rows.append([workload.name, size_of(database, collection), time / 1000, rows[0][0] / 1e6,
                               stored / 1e6, memory])
            database.close()
    return table


def query_names(database: Database, workload: Workload) -> list[str]:
    return database.column(f"SELECT graph_id FROM {workload.queries} ORDER BY 1")


def times_of(database: Database, workload: Workload, collection: str) -> list[float]:
    return [database.timed(workload.sql(collection), name)[0] for name in query_names(database, workload)]


def searches() -> Table:
    table = Table(
        "Searching", "Mean ms over an even sample of the queries, the better of two runs. *First* is one of them "
        "as the first statement of a new connection on two threads, beside the same one warm. SIGMA has 16 edges "
        "and 2 deletions. In one generated graph, TALE looks for 1,000 nodes with a tenth of their edges gone, and "
        "SING for 20.",
        ["search, size", "one thread", "two threads", "gain", "gain over 50 ms", "least gain", "first", "warm",
         "memory, MB"],
        plot=["one thread", "two threads"])
    for workload in WORKLOADS:
        for collection in workload.collections:
            single, double, watched = connect(1), connect(2), connect(2)
            sql, names = workload.sql(collection), query_names(single, workload)
            # In turns, so that a busy spell of the machine slows both.
            one, two = zip(*([each.timed(sql, name, repeats=2)[0] for each in (single, double)] for name in names))
            fresh = Database("bench")
            first, _ = fresh.timed(sql, names[0])
            memory = peak_megabytes(watched, lambda: times_of(watched, workload, collection))
            slow = [(a, b) for a, b in zip(one, two) if a > 50]
            table.rows.append([f"{workload.name}, {size_of(single, collection)}", fmean(one), fmean(two),
                               sum(one) / sum(two), sum(a for a, _ in slow) / sum(b for _, b in slow) if slow else "-",
                               min(a / b for a, b in zip(one, two)),
                               first, two[0], memory])
            for database in (single, double, watched, fresh):
                database.close()
    return table


def shortlist(run: Run) -> Table:
    database = connect(2)
    size = size_of(database, "many_maps")
    table = Table(
        f"TALE's shortlist among {size} contact maps, real and relabelled",
        "All planted queries on two threads, run once. Aligning every candidate is slow, so it runs the first query "
        "at each noise. The copies have their labels permuted, so that little but the source is related to a query, "
        "which is easier than as many real proteins would be.",
        ["noise", "source first", "ms", "every candidate, ms", "same top hit", "top 20 in common",
         "20th score", "20th score of all"])
    lines = gzip.decompress((run.data / "contacts" / "planted-truth.tsv.gz").read_bytes()).decode().splitlines()
    sources = dict(line.split("\t")[:2] for line in lines)
    sql = search_sql("0.25, 0.25, collection => 'many_maps', max_candidates => %s", "m.graph_id, m.score")
    for noise in (10, 20, 30):
        names = [name for name in sources if f"noise{noise}" in name]
        results = [database.timed(sql, 200, name) for name in names]
        time, full = database.timed(sql, None, names[0])
        ours = results[0][1]
        first = fmean(rows[0][0] == sources[name] for name, (_, rows) in zip(names, results))
        table.rows.append([f"{noise}%", f"{first:.0%}", fmean(each for each, _ in results), time,
                           "yes" if ours[0] == full[0] else "no", len({*ours} & {*full}), ours[-1][1], full[-1][1]])
    database.close()
    return table


def related() -> Table:
    database = connect(2)
    table = Table(f"`tale_search` among {size_of(database, 'many_maps')} contact maps, real and relabelled",
                  "Means on two threads over ten stored chains as queries, with `ordered => true`, run once.",
                  ["rows searched", "ms"])
    queries = database.column("SELECT graph_id FROM many_maps ORDER BY md5(graph_id) LIMIT 10")
    keys = database.column("SELECT graph_id FROM many_maps ORDER BY 1")
    for name, among in (("all", None), ("1%, through `among`", keys[::100])):
        table.rows.append([name, fmean(database.timed(
            "SELECT count(*) FROM tale_search(%s, collection => 'many_maps', ordered => true, among => %s)",
            query, among)[0] for query in queries)])
    database.close()
    return table


def clients(run: Run) -> Table:
    table = Table("Many clients", "Searches a second from pgbench at the usual sizes, on one thread each.",
                  ["search", "1 client", "2 clients", "8 clients"])
    for workload in WORKLOADS[:4]:
        count = run.database.value(f"SELECT count(*) FROM {workload.queries}")
        name = f"(SELECT graph_id FROM {workload.queries} ORDER BY 1 OFFSET :n LIMIT 1)"
        with tempfile.NamedTemporaryFile("w") as script:
            script.write(f"\\set n random(0, {count - 1})\nSET graphmatch.max_threads = 1;\n"
                         + workload.sql(workload.collections[0]) % name)
            script.flush()
            outputs = [subprocess.check_output(
                ["pgbench", "-n", "-c", str(number), "-T", "1" if run.quick else "2", "--random-seed=1",
                 "-f", script.name, "bench"], text=True, stderr=subprocess.DEVNULL) for number in (1, 2, 8)]
        table.rows.append([workload.name, *(float(re.findall(r"tps = ([\d.]+)", each)[0]) for each in outputs)])
    return table


def restart_with_buffers(setting: str) -> None:
    server = Database("postgres")
    folder = Path(server.value("SHOW data_directory"))
    server.rows(f"ALTER SYSTEM SET shared_buffers = {setting}")
    server.close()
    owner = folder.stat()
    subprocess.run(["pg_ctl", "restart", "-s", "-w", "-D", folder, "-l", folder.parent / "server.log"],
                   check=True, cwd=folder, user=owner.st_uid, group=owner.st_gid)


def small_buffers() -> Table:
    table = Table(f"With `shared_buffers` at {SMALL_BUFFERS}",
                  "The same searches at the large sizes on two threads. The operating system caches the files.",
                  ["search", "ms"])
    restart_with_buffers(f"'{SMALL_BUFFERS}'")
    database = connect(2)
    table.rows = [[each.name, fmean(times_of(database, each, each.collections[1]))] for each in WORKLOADS]
    database.close()
    restart_with_buffers("DEFAULT")
    return table


def measure(run: Run) -> list[Table]:
    scale_data.load(run)
    return [collections(run.database), indexes(), searches(), shortlist(run), related(), clients(run), small_buffers()]
