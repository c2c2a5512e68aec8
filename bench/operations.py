"""Running in production: how soon a cancel lands, and what churn does to an index."""

import statistics
import time
from typing import Any

from psycopg2 import errors

from bench.database import Database
from bench.run import Run, Table

# Statements that run for seconds or for ever, on the tables of prepare_endless().
ENDLESS = {
    "tale_match": "SELECT count(*) FROM big, tale_match(graph, collection => 'many_big', top_k => NULL)",
    "tale_align": "SELECT score FROM big, tale_align(graph, graph, 1, 1, refine => false)",
    "tale_search": "SELECT count(*) FROM big, tale_search(graph, collection => 'many_big')",
    "in order": "SELECT count(*) FROM chain, tale_search(graph, collection => 'many_big', ordered => true)",
    "betweenness": "SELECT score FROM big, tale_align(graph, graph, importance => 'betweenness')",
    "sing_count": "SELECT count(*) FROM tangle, sing_count(graph, collection => 'dense')",
    "sing_match": "SELECT count(*) FROM tangle, sing_match(graph, NULL, 'dense')",
    "sigma_match": "SELECT count(*) FROM clique, sigma_match(graph, 8, 'dense')",
    "saga_match": "SELECT count(*) FROM tangle, saga_match(graph, collection => 'many_big', random_graphs => 1000)",
    "graph_diff": "SELECT distance FROM big, chain, graph_diff(big.graph, chain.graph, max_steps => NULL)",
    "graph_edit_distance": "SELECT graph_edit_distance(a, b) FROM unlike",
    "graph_edit_within": "SELECT graph_edit_within(a, b, 150) FROM unlike",
    "graph_common": "SELECT edges FROM unlike, graph_common(a, b, max_steps => NULL)",
    "induced": "SELECT nodes FROM unlike, graph_common(a, b, 'nodes', max_steps => NULL)",
    "graph_align": "SELECT score FROM big, dense, graph_align(big.graph, dense.graph, effort => 1000)",
    "tale_build_index": "SELECT tale_build_index('many_big', 4096)",
    "sing_build_index": "SELECT sing_build_index('many_big')",
    "saga_build_index": "SELECT saga_build_index('many_big')",
    "graph_read": "SELECT count(*) FROM graph_read((SELECT content FROM long_file), 'sif')",
    "graph input": "SELECT graph_node_count(paths::graph) FROM long_file",
}


def prepare_endless(database: Database, size: int = 400_000) -> None:
    def create(table: str, graphs: int, nodes: int, labels: int, edges: str) -> None:
        database.rows(f"""
            CREATE TABLE {table} AS SELECT i AS graph_id, graph FROM generate_series(1, {graphs}) i,
            (SELECT graph FROM graph_from_sql(
                'SELECT id, id * 7 % {labels} AS label FROM generate_series(0, {nodes} - 1) id',
                'SELECT a AS source, b % {nodes} AS target FROM generate_series(0, {nodes} - 1) a, {edges}')) g""")

    def scattered(count: int) -> str:
        return f"(SELECT hashint4(a * 1000 + j) & 16777215 AS b FROM generate_series(1, {count}) j) e"

    create("big", 1, 20000, 10, "LATERAL " + scattered(5))
    create("many_big", 40, 20000, 10, "LATERAL " + scattered(5))
    create("chain", 1, 3000, 10, "generate_series(a + 1, a + 3) b")
    create("dense", 8, 120, 1, "LATERAL " + scattered(30))
    create("tangle", 1, 14, 1, "generate_series(a + 1, a + 2) b")
    create("clique", 1, 16, 1, "generate_series(a + 1, 15) b")
    create("knot", 1, 60, 1, "LATERAL " + scattered(3))
    create("other_knot", 1, 61, 1, "LATERAL " + scattered(3))
    database.rows("CREATE TABLE unlike AS SELECT knot.graph AS a, other_knot.graph AS b FROM knot, other_knot")
    database.rows(f"""
        CREATE TABLE long_file (content text, paths text);
        -- PostgreSQL cannot be cancelled while it decompresses a value.
        ALTER TABLE long_file ALTER content SET STORAGE external, ALTER paths SET STORAGE external;
        INSERT INTO long_file SELECT string_agg(format(E'n%s pp n%s\\n', i, i / 3), ''),
                                     string_agg(format('(n%s)--(n%s)', i, i / 3), ',')
        FROM generate_series(1, {size}) i""")


def measure(run: Run) -> list[Table]:
    return [cancellation(run), churn(run)]


def cancellation(run: Run) -> Table:
    database = run.database
    prepare_endless(database, 400_000 if run.quick else 2_000_000)
    timeouts = [20, 100] if run.quick else [20, 90, 300, 700]
    table = Table("How soon a cancel lands",
                  f"The longest delay past `statement_timeout`, over timeouts from {timeouts[0]} to "
                  f"{timeouts[-1]} ms, in statements that would take seconds or never end. `graph input` "
                  "includes PostgreSQL's cast from text, which copies the whole value before it looks for a cancel.",
                  ["statement", "ms, one thread", "ms, two threads"])
    for name, sql in ENDLESS.items():
        row: list[Any] = [name]
        for threads in (1, 2):
            delays = []
            for timeout in timeouts:
                database.rows("BEGIN; SET LOCAL graphmatch.max_threads = %s; SET LOCAL statement_timeout = %s",
                              threads, timeout)
                start = time.perf_counter()
                try:
                    database.rows(sql)
                except (errors.QueryCanceled, errors.ConfigurationLimitExceeded):
                    delays.append((time.perf_counter() - start) * 1000 - timeout)
                database.rows("ROLLBACK")
            row.append(max(delays))
        table.rows.append(row)
    return table


def churn(run: Run) -> Table:
    database = run.database
    table = Table("After ten rounds of replacing every row",
                  "Each round updates every graph and runs `VACUUM`. The collection is 10,000 molecules, and "
                  "the ratios are to the same index after `REINDEX`.",
                  ["index", "update, microseconds a row", "size ratio", "search time ratio"])
    database.load("molecules", run.data / "aids" / "graphs.gfu.gz")
    database.load("queries", run.data / "aids" / "queries.gfu")
    rows = 1000 if run.quick else 10000
    for paper, search in (("tale", "tale_match(q.graph)"), ("sing", "sing_count(q.graph, 1)"),
                          ("saga", "saga_match(q.graph, 0)")):
        database.create_collection("graphs")
        database.rows("INSERT INTO graphs SELECT * FROM molecules WHERE graph_id::int < %s", rows)
        index = database.value(f"SELECT {paper}_build_index()::text")
        updates = []
        for turn in range(1, 11):
            updates.append(database.timed("UPDATE graphs g SET graph = m.graph FROM molecules m "
                                          "WHERE m.graph_id = ((g.graph_id::int + %s) %% %s)::text", turn, rows)[0])
            database.rows("VACUUM graphs")

        def size_and_time() -> tuple[int, float]:
            sql = f"SELECT count(*) FROM (SELECT * FROM queries ORDER BY graph_id DESC LIMIT 3) q, {search}"
            return database.value("SELECT pg_relation_size(%s)", index), database.timed(sql, repeats=3)[0]

        worn = size_and_time()
        database.rows("REINDEX TABLE graphs")
        fresh = size_and_time()
        table.rows.append([paper, statistics.mean(updates) * 1000 / rows, worn[0] / fresh[0], worn[1] / fresh[1]])
    return table
