"""Patterns: beside plain graphs, beside SQL's joins on an edge table, and many against one graph."""

import json
from random import Random
from statistics import fmean
from typing import Any

from bench.database import Database
from bench.run import Run, Table

RING_IN_SQL = """
    SELECT count(*) FROM (
        SELECT DISTINCT a.target, b.target, c.target
        FROM {edges} a JOIN {edges} b ON b.source = a.target JOIN {edges} c ON c.source = b.target
             JOIN {edges} d ON d.source = c.target AND d.target = a.source
        WHERE a.source = %s AND b.target <> a.source AND c.target <> a.target AND {condition}) rings"""
RINGS = [
    ("along the arrows", "(x)-->(a)-->(b)-->(c)-->(x) WHERE id(x) = $account", "transfers", "true"),
    ("each transfer over 2,000",
     "(x)-[p]->(a)-[q]->(b)-[r]->(c)-[s]->(x) WHERE id(x) = $account AND "
     "p.amount > 2000 AND q.amount > 2000 AND r.amount > 2000 AND s.amount > 2000",
     "transfers", " AND ".join(f"{edge}.amount > 2000" for edge in "abcd")),
    ("in either direction", "(x)--(a)--(b)--(c)--(x) WHERE id(x) = $account", "both_ways", "true"),
]


def plain_and_widened(run: Run) -> Table:
    table = Table("Patterns in a collection",
                  "Mean time of `sing_count(query, 1)` over the molecules' queries, the better of two runs. The third "
                  "row gives each node a condition that holds, and the last lets each `N` or `O` be either.",
                  ["query", "with the index, ms", "index off, ms", "graphs fetched", "graphs found"])
    database = run.database
    database.load("graphs", run.data / "aids" / "graphs.gfu.gz")
    database.load("queries", run.data / "aids" / "queries.gfu")
    database.rows("SELECT sing_build_index()")
    texts = database.column("SELECT graph::text FROM queries ORDER BY graph_id")[::40 if run.quick else 5]
    forms = [("a graph", "%s::graph"), ("the same as a pattern", "%s::graphquery"),
             ("with conditions",
              r"regexp_replace(%s, '\((\w+):(\w+)\)', '(\1:\2 WHERE degree(`\1`) > 0)', 'g')::graphquery"),
             ("with alternatives", r"regexp_replace(%s, ':[NO]\)', ':N|O)', 'g')::graphquery")]
    figures: dict[str, list[list[float]]] = {name: [] for name, _ in forms}
    for text in texts:
        for name, query in forms:
            sql = f"SELECT count(*) FROM sing_count({query}, 1)"
            with database.index_off():
                scan, expected = database.timed(sql, text, repeats=2)
            indexed, rows = database.timed(sql, text, repeats=2)
            if rows != expected:
                raise AssertionError(f"the index changes the answer for {text}")
            fetched = database.value("SELECT verified FROM graphmatch_last_search()")
            figures[name].append([indexed, scan, fetched, rows[0][0]])
    table.rows = [[name, *map(fmean, zip(*figures[name]))] for name, _ in forms]
    return table


def build_ledger(database: Database, accounts: int) -> float:
    """Makes the tables and their graph, and returns the milliseconds that the graph took."""
    database.rows("SELECT setseed(0.5)")
    # Half of all transfers go to a near account, which closes rings, and the low numbers are busier.
    database.rows("""
        CREATE TABLE transfers AS
        SELECT * FROM (
            SELECT source, (random() * 10000)::int AS amount,
                   CASE WHEN random() < 0.5 THEN abs(source + (random() * 20)::int - 10) %% %s
                        ELSE floor(%s * random() ^ 1.5)::int END AS target
            FROM (SELECT floor(%s * random() ^ 1.5)::int AS source FROM generate_series(1, %s)) payers) made
        WHERE source <> target""", accounts, accounts, accounts, accounts * 5)
    database.rows("CREATE TABLE both_ways AS "
                  "SELECT source, target FROM transfers UNION SELECT target, source FROM transfers")
    for statement in ("CREATE INDEX ON transfers (source, target) INCLUDE (amount)",
                      "CREATE INDEX ON transfers (target, source) INCLUDE (amount)",
                      "CREATE INDEX ON both_ways (source, target)", "CREATE INDEX ON both_ways (target, source)",
                      "VACUUM ANALYZE transfers, both_ways"):
        database.rows(statement)
    return database.timed(f"""
        CREATE TABLE ledger AS SELECT 'all' AS graph_id, graph FROM graph_from_sql(
            'SELECT generate_series(0, {accounts - 1}) AS id',
            'SELECT source, target, jsonb_build_object(''amount'', amount) AS properties FROM transfers', true)""")[0]


def pinned_rings(run: Run) -> Table:
    database = run.database
    accounts = 20_000 if run.quick else 200_000
    building = build_ledger(database, accounts)
    database.rows("SET jit = off; SET max_parallel_workers_per_gather = 0")
    aligned = "SELECT count(*) FROM ledger, sing_align(graphquery(%s, %s), graph, NULL)"
    counted = "SELECT coalesce(sum(occurrences), 0) FROM sing_count(graphquery(%s, %s), collection => 'ledger')"
    first, _ = database.timed(aligned, RINGS[0][1], json.dumps({"account": accounts // 2}))
    size = database.value("SELECT pg_column_size(graph) FROM ledger")
    table = Table("Rings of four through one account",
                  f"A generated graph of {accounts:,} accounts and about {accounts * 5:,} transfers with amounts, "
                  f"which takes {size / 1e6:.0f} MB and {building / 1000:.1f} s to build. "
                  "Means over 20 random accounts of the best "
                  "of three runs, planning and round trip included. The self-join has covering indexes in both "
                  f"directions. A connection's first search also fetches the graph, and took {first:.0f} ms.",
                  ["rings", "mappings", "SQL self-join, ms", "`sing_align`, ms", "`sing_count`, ms"])
    for name, pattern, edges, condition in RINGS:
        figures: list[list[Any]] = []
        for account in Random(1).sample(range(accounts), 20):
            joined, expected = database.timed(RING_IN_SQL.format(edges=edges, condition=condition), account, repeats=3)
            ours = [database.timed(sql, pattern, json.dumps({"account": account}), repeats=3)
                    for sql in (aligned, counted)]
            if any(rows != expected for _, rows in ours):
                raise AssertionError(f"rings {name} through {account}: SQL counts {expected}, and we {ours}")
            figures.append([expected[0][0], joined, *(milliseconds for milliseconds, _ in ours)])
        table.rows.append([name, *map(fmean, zip(*figures))])
    return table


def stored_patterns(run: Run) -> Table:
    chance = Random(2)

    def node(name: str) -> str:
        a, b = chance.sample("CCCNOS", 2)
        return chance.choice([f"({name}:{a})", f"({name}:{a}|{b})", f"({name}:!{a})",
                              f"({name}:{a} WHERE degree({name}) > {chance.randint(0, 2)})"])

    database = run.database
    patterns = ["--".join(node(f"n{number}") for number in range(chance.randint(3, 6))) for _ in range(1000)]
    database.rows("CREATE TABLE rules AS SELECT unnest(%s)::graphquery AS pattern", patterns)
    database.rows("CREATE TABLE few AS SELECT graph FROM graphs ORDER BY graph_id LIMIT 100; ANALYZE rules, few")
    table = Table("1,000 stored patterns",
                  "Generated paths of 3 to 6 nodes with alternatives and conditions, joined by "
                  "`@@` with molecules. The best of five runs.",
                  ["graphs", "matches", "ms", "µs for each pair"])
    for graphs in (1, 100):
        milliseconds, rows = database.timed(
            "SELECT count(*) FROM (SELECT graph FROM few LIMIT %s) g JOIN rules ON graph @@ pattern", graphs, repeats=5)
        table.rows.append([graphs, rows[0][0], milliseconds, milliseconds / graphs])
    return table


def measure(run: Run) -> list[Table]:
    return [plain_and_widened(run), pinned_rings(run), stored_patterns(run)]
