"""How fast files are read and loaded, and how soon a reader gives way to a cancel."""

import gzip
import subprocess
import time
from pathlib import Path

from psycopg2.extensions import QueryCanceledError

from bench.run import Run, Table

FILES = ["aids/graphs.gfu.gz", "contacts/graphs.gfu.gz", "smiles/HIV.csv.gz", "biogrid/human.tsv.gz"]

# A path of n nodes in each format: the opening, a node, what comes between, an edge, and the closing.
PATHS = {
    "GraphML": ("<graphml><graph>", '<node id="%1$s"/>', "", '<edge source="%1$s" target="%2$s"/>',
                "</graph></graphml>"),
    "GML": ("graph [", "node [ id %1$s ]", "", "edge [ source %1$s target %2$s ]", "]"),
    "node-link JSON": ('{"nodes": [', '{"id": %1$s},', '{"id": 0}], "links": [',
                       '{"source": %1$s, "target": %2$s},', '{"source": 0, "target": 1}]}'),
    "CSV": ("source,target", "", "", "%1$s,%2$s", ""),
}

MAKE_PATH = """
    INSERT INTO file SELECT convert_to(concat_ws(E'\\n', %s,
        (SELECT string_agg(format(%s, i), E'\\n') FROM generate_series(1, %s) i), %s,
        (SELECT string_agg(format(%s, i, i + 1), E'\\n') FROM generate_series(1, %s - 1) i), %s), 'UTF8')"""

READ = "SELECT count(*), sum(graph_edge_count(graph)) FROM file, graph_read(content)"


def empty_file_table(run: Run) -> None:
    run.database.rows("""DROP TABLE IF EXISTS file; CREATE UNLOGGED TABLE file (content bytea);
                         ALTER TABLE file ALTER content SET STORAGE external""")


def loader_seconds(run: Run, path: Path) -> float:
    run.database.rows("DROP TABLE IF EXISTS loaded")
    start = time.perf_counter()
    subprocess.run(["graphmatch-load", "-q", "-d", run.database.name, "loaded", path], check=True,
                   stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def loading(run: Run) -> Table:
    table = Table(
        "Loading files",
        "graph_read alone, and graphmatch-load into a new table from start to exit. The best of three runs.",
        ["file", "MB unpacked", "graphs", "edges", "graph_read, s", "graphmatch-load, s"])
    repeats = 1 if run.quick else 3
    for name in FILES[-1:] if run.quick else FILES:
        path = run.data / name
        if not path.exists():
            continue
        empty_file_table(run)
        run.database.rows("INSERT INTO file VALUES (%s)", path.read_bytes())
        milliseconds, [(graphs, edges)] = run.database.timed(READ, repeats=repeats)
        table.rows.append([name, len(gzip.decompress(path.read_bytes())) / 1e6, graphs, edges,
                           milliseconds / 1000, min(loader_seconds(run, path) for _ in range(repeats))])
    return table


def cancel_delay(run: Run, after_milliseconds: int) -> float:
    start = time.perf_counter()
    try:
        run.database.rows(f"SET LOCAL statement_timeout = {after_milliseconds}; {READ}")
    except QueryCanceledError:
        pass
    return max(0.0, (time.perf_counter() - start) * 1000 - after_milliseconds)


def large_graphs(run: Run) -> Table:
    nodes, cancels = (20_000, 2) if run.quick else (1_000_000, 4)
    table = Table(
        "Reading one large graph",
        f"A generated path of {nodes:,} nodes. The last column is the longest wait from a timeout "
        f"to its error, over {cancels} timeouts spread evenly across the read.",
        ["format", "MB", "graph_read, s", "MB/s", "cancel, ms"])
    for name, (opening, node, between, edge, closing) in PATHS.items():
        empty_file_table(run)
        run.database.rows(MAKE_PATH, opening, node, nodes, between, edge, nodes, closing)
        megabytes = run.database.value("SELECT length(content) FROM file") / 1e6
        milliseconds, _ = run.database.timed(READ)
        delay = max(cancel_delay(run, 1 + int(milliseconds * (i + 0.5) / cancels)) for i in range(cancels))
        table.rows.append([name, megabytes, milliseconds / 1000, megabytes * 1000 / milliseconds, delay])
    return table


def measure(run: Run) -> list[Table]:
    return [loading(run), large_graphs(run)]
