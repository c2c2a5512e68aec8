"""What an application pays: loading from Python, updating a row that has a graph, and cutting out a region."""

import asyncio
import csv
import gzip
import io
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import asyncpg
import networkx
import psycopg

import graphmatch.asyncpg
import graphmatch.psycopg
from bench.run import ROOT, Run, Table
from graphmatch import Graph

Workflow = tuple[list[tuple[Any, ...]], list[tuple[Any, ...]]]  # nodes and edges, as Graph() takes them


def read_workflows(folder: Path) -> list[Workflow]:
    workflows: dict[str, Workflow] = defaultdict(lambda: ([], []))
    with gzip.open(folder / "nodes.csv.gz", "rt") as nodes, gzip.open(folder / "edges.csv.gz", "rt") as edges:
        for key, node, kind, version in list(csv.reader(nodes))[1:]:
            workflows[key][0].append((node, kind, {"version": float(version)} if version else {}))
        # Graph() refuses an edge that is listed twice.
        for key, source, target, kind, out_port, in_port in list(csv.reader(dict.fromkeys(edges)))[1:]:
            workflows[key][1].append((source, target, kind, {"out_port": int(out_port), "in_port": int(in_port)}))
    return list(workflows.values())


def generated_workflow(chance: Random) -> Workflow:
    size = chance.randint(2, 24)
    return ([(node, f"kind{int(chance.expovariate(0.05))}", {"version": chance.randint(1, 4)}) for node in range(size)],
            [(chance.randrange(node), node, "main", {"out_port": 0, "in_port": 0}) for node in range(1, size)])


def seconds(work: Callable[[], object]) -> tuple[float, float]:
    """On the clock, and on the processor in this process."""
    start = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - start[0], time.process_time() - start[1]


def loading(run: Run, workflows: list[Workflow]) -> Table:
    database, count = run.database, 2000 if run.quick else 50000
    distinct = [Graph(*each, directed=True) for each in workflows]
    networks = [each.to_networkx(create_using=networkx.MultiDiGraph if each.edges else None) for each in distinct]
    rows = [(str(number), distinct[number % len(distinct)]) for number in range(count)]
    connection = psycopg.connect(dbname=database.name, autocommit=True)
    graphmatch.psycopg.register_graph(connection)

    def with_psycopg(form: str) -> None:
        with connection.cursor().copy(f"COPY graphs FROM STDIN (FORMAT {form})") as copy:
            copy.set_types(["text", "graph"])
            for row in rows:
                copy.write_row(row)

    def with_psycopg2() -> None:
        file = io.StringIO()
        csv.writer(file).writerows(rows)
        file.seek(0)
        database.connection.cursor().copy_expert("COPY graphs FROM STDIN (FORMAT csv)", file)

    async def with_asyncpg() -> None:
        other = await asyncpg.connect(database=database.name)
        await graphmatch.asyncpg.register_graph(other)
        await other.copy_records_to_table("graphs", records=rows)
        await other.close()

    def each_row(convert: Callable[[int], object]) -> None:
        for number in range(count):
            convert(number % len(distinct))

    def fetch(binary: bool) -> None:
        for _ in connection.execute("SELECT graph FROM graphs", binary=binary):
            pass

    elements = sum(len(graph.nodes) + len(graph.edges) for _, graph in rows) / count
    table = Table(f"{count:,} workflows from Python and back",
                  f"They are copies of {len(distinct):,}, with a mean of {elements:.0f} nodes and edges, which have "
                  "properties. Each step runs once. A `COPY` starts from `Graph` values, and ends in a table with a "
                  "primary key and no other index.", ["step", "seconds", "of those, Python's on the processor"])
    table.rows.append(["`Graph(nodes, edges)`", *seconds(lambda: each_row(lambda i: Graph(*workflows[i], True)))])
    table.rows.append(["`Graph.from_networkx`", *seconds(lambda: each_row(lambda i: Graph.from_networkx(networks[i])))])
    copies: dict[str, Callable[[], object]] = {
        "psycopg, binary": lambda: with_psycopg("binary"), "psycopg, text": lambda: with_psycopg("text"),
        "psycopg2, CSV": with_psycopg2, "asyncpg": lambda: asyncio.run(with_asyncpg())}
    for name, copy in copies.items():
        database.create_collection("graphs")
        table.rows.append([f"`COPY` with {name}", *seconds(copy)])
    table.rows.append(["`SELECT` with psycopg, binary", *seconds(lambda: fetch(True))])
    table.rows.append(["`SELECT` with psycopg, text", *seconds(lambda: fetch(False))])
    connection.close()
    return table


def updates(run: Run) -> Table:
    database, count = run.database, 1000 if run.quick else 10000
    table = Table("Updating another column",
                  f"A counter beside each of {count:,} workflows goes up once. Indexed graphs have a `graph_nh_ops` "
                  "and a `graph_path_ops` index. *HOT* is the share of updates that touch no index. The figures are "
                  "for one row, from one run.",
                  ["the graph is", "fillfactor", "statements", "HOT", "microseconds", "bytes of WAL"])
    for place, fillfactor, statements in [("in the row, indexed", 100, 1), ("in the row, not indexed", 100, 1),
                                          ("in a table of its own", 100, 1), ("in the row, indexed", 100, 10),
                                          ("in the row, indexed", 70, 10)]:
        database.rows(f"""DROP TABLE IF EXISTS counted;
                          CREATE TABLE counted WITH (fillfactor = {fillfactor}, autovacuum_enabled = off) AS
                          SELECT graph_id::int AS id, 0 AS runs {', graph' if 'row' in place else ''}
                          FROM graphs LIMIT {count};
                          ALTER TABLE counted ADD PRIMARY KEY (id)""")
        if place == "in the row, indexed":
            database.rows("SELECT tale_build_index('counted'), sing_build_index('counted')")
        database.rows("VACUUM counted")
        start = database.value("SELECT pg_current_wal_insert_lsn()")
        ms = sum(database.timed("UPDATE counted SET runs = runs + 1 WHERE mod(id, %s) = %s", statements, turn)[0]
                 for turn in range(statements))
        wal = database.value("SELECT pg_current_wal_insert_lsn() - %s::pg_lsn", start)
        database.rows("SELECT pg_stat_force_next_flush()")
        hot = database.value("SELECT pg_stat_get_tuples_hot_updated('counted'::regclass)")
        table.rows.append([place, fillfactor, statements, f"{hot / count:.0%}", ms * 1000 / count, float(wal) / count])
    return table


def following(run: Run) -> Table:
    database = run.database
    table = Table("Graphs that follow their tables",
                  "The triggers of `examples/follow_tables.sql`, with a `graph_feature_ops` index, on one workflow "
                  "that is a chain. Milliseconds for one statement, the mean of 20 for a single link.",
                  ["steps", "inserting all links", "inserting one link", "updating every step's note"])
    database.rows((ROOT / "examples" / "follow_tables.sql").read_text())
    database.rows("CREATE INDEX ON workflow_graphs USING graphmatch (graph graph_feature_ops)")
    for size in (10, 1000) if run.quick else (10, 1000, 10000):
        database.rows(f"""INSERT INTO workflows VALUES ({size});
                          INSERT INTO steps SELECT {size}, i, mod(i, 7) FROM generate_series(1, {size}) i; ANALYZE""")
        whole = database.timed(f"INSERT INTO links SELECT {size}, i - 1, i FROM generate_series(2, {size}) i")[0]
        one = sum(database.timed(f"INSERT INTO links VALUES ({size}, 1, 3, {port})")[0] for port in range(20)) / 20
        note = database.timed(f"UPDATE steps SET note = 'seen' WHERE workflow_id = {size}")[0]
        table.rows.append([size, whole, one, note])
    return table


def regions(run: Run) -> Table:
    database = run.database
    table = Table("Cutting a region out of a graph",
                  "`graph_subgraph` of five hops around a node of a stored ring whose edges have a property. The first "
                  "call fetches the graph, and the connection keeps it for the later ones, of which this is the best "
                  "of five.", ["nodes", "first call, ms", "later calls, ms"])
    for size in (100000,) if run.quick else (100000, 1000000):
        database.rows(f"""DROP TABLE IF EXISTS ring; CREATE TABLE ring AS SELECT graph FROM graph_from_sql(NULL,
                          'SELECT i AS source, mod(i + 1, {size}) AS target, jsonb_build_object(''w'', i) AS properties
                           FROM generate_series(0, {size - 1}) i')""")
        cut = "SELECT graph_subgraph(graph, '{500}', 5) FROM ring"
        table.rows.append([size, database.timed(cut)[0], database.timed(cut, repeats=5)[0]])
    return table


def measure(run: Run) -> list[Table]:
    folder = run.data / "workflows"
    workflows = read_workflows(folder) if folder.is_dir() else [generated_workflow(Random(i)) for i in range(2000)]
    return [loading(run, workflows), updates(run), following(run), regions(run)]
