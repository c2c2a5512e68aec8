"""Patterns that relate their parts, on a ledger: rings in order of time beside DuckDB, and paths beside SQL."""

import gzip
import json
import re
import subprocess
import tempfile
from pathlib import Path
from random import Random
from statistics import fmean

from bench.database import Database
from bench.run import Run, Table

REPEATS = 5
REACHED_IN_SQL = """
    WITH RECURSIVE reached (account, steps) AS (
        SELECT %s, 0
        UNION SELECT target, steps + 1 FROM reached JOIN transfers ON source = account WHERE steps < %s)
    SELECT count(DISTINCT account) - 1 FROM reached"""


def ledger_text(run: Run) -> str:
    """CSV with a header, of source, target, amount and day."""
    real = run.data / "transfers" / "transfers.csv.gz"
    if real.exists():
        return gzip.decompress(real.read_bytes()).decode()
    chance = Random(1)
    rows = [f"{int(20_000 * chance.random() ** 2)},{int(20_000 * chance.random() ** 2)},"
            f"{chance.randrange(10_000)},{chance.randrange(150)}\n" for _ in range(120_000)]
    return "source,target,amount,day\n" + "".join(rows)


def load_ledger(database: Database, path: Path) -> None:
    database.rows("CREATE TABLE transfers (id serial, source int, target int, amount numeric, day int)")
    with database.connection.cursor() as cursor, path.open() as file:
        cursor.copy_expert("COPY transfers (source, target, amount, day) FROM STDIN (FORMAT csv, HEADER)", file)
    database.rows("CREATE INDEX ON transfers (source, target)")
    database.rows("""
        CREATE TABLE ledger AS SELECT graph FROM graph_from_sql(
            'SELECT source AS id FROM transfers UNION SELECT target FROM transfers',
            $$SELECT source, target, jsonb_build_object('id', id, 'amount', amount, 'day', day) AS properties
              FROM transfers$$, true)""")
    database.rows("VACUUM ANALYZE transfers, ledger")


def ring_pattern(size: int) -> str:
    path = "".join(f"(a{n})-[t{n}]->" for n in range(size))
    return f"{path}(a0) WHERE " + " < ".join(f"t{n}.day" for n in range(size))


def ring_join(size: int) -> str:
    joins = "".join(f" JOIN transfers t{n} ON t{n}.source = t{n - 1}.target AND t{n}.day > t{n - 1}.day"
                    for n in range(1, size))
    apart = "".join(f" AND t{a}.source <> t{b}.source" for b in range(size) for a in range(b))
    return f"SELECT count(*) FROM transfers t0{joins} WHERE t{size - 1}.target = t0.source{apart}"


def in_duckdb(program: Path, path: Path, sql: str) -> tuple[float, int]:
    """The least milliseconds by DuckDB's own timer, and the count."""
    script = ("SET threads = 1;\nCREATE TABLE transfers (source int, target int, amount double, day int);\n"
              f"COPY transfers FROM '{path}' (HEADER);\nANALYZE;\n.timer on\n" + f"{sql};\n" * REPEATS)
    output = subprocess.run([program, "-csv", "-noheader"], input=script, capture_output=True, text=True, check=True)
    seconds = [float(each) for each in re.findall(r"real (\d+\.\d+)", output.stdout)]
    return min(seconds) * 1000, int(output.stdout.split()[0])


def rings(run: Run, path: Path) -> Table:
    accounts = run.database.value("SELECT count(*) FROM ledger, graph_nodes(graph)")
    transfers = run.database.value("SELECT count(*) FROM transfers")
    table = Table("Rings in order of time",
                  f"{transfers:,} transfers among {accounts:,} accounts. A ring goes through different accounts, each "
                  f"transfer on a later day than the last. The best of {REPEATS} runs on one thread. `pattern_matches` "
                  "makes each ring's row with its transfers, and DuckDB only counts the rows of a self-join in memory. "
                  "Neither time includes loading.",
                  ["transfers in a ring", "rings", "`pattern_matches`, ms", "DuckDB, ms", "DuckDB / ours"])
    for size in (3, 4, 5):
        ours, rows = run.database.timed("SELECT count(*) FROM ledger, pattern_matches(%s, graph)", ring_pattern(size),
                                        repeats=REPEATS)
        peer: list[float | str] = ["-", "-"]
        if run.duckdb:
            theirs, count = in_duckdb(run.duckdb, path, ring_join(size))
            if count != rows[0][0]:
                raise AssertionError(f"rings of {size}: DuckDB counts {count}, and we {rows[0][0]}")
            peer = [theirs, theirs / ours]
        table.rows.append([size, rows[0][0], ours, *peer])
    return table


def paths(run: Run) -> Table:
    database = run.database
    payers = Random(1).sample(database.column("SELECT DISTINCT source FROM transfers ORDER BY 1"), 20)
    table = Table("Accounts within some transfers of one",
                  "`(a WHERE id(a) = $account)-[*1..$steps]->(b)` on the same ledger, beside a recursive query with "
                  "a covering index. Means over 20 random payers of the best of three runs. `pattern_matches` makes "
                  "a row for each account.",
                  ["steps", "accounts reached", "recursive SQL, ms", "`pattern_matches`, ms"])
    for steps in (1, 2, 3, 4):
        figures = []
        for account in payers:
            theirs, expected = database.timed(REACHED_IN_SQL, account, steps, repeats=3)
            ours, rows = database.timed(
                "SELECT count(*) FROM ledger, "
                "pattern_matches(graphquery('(a WHERE id(a) = $account)-[*1..$steps]->(b)', %s), graph)",
                json.dumps({"account": account, "steps": steps}), repeats=3)
            if rows != expected:
                raise AssertionError(f"{steps} steps from {account}: SQL counts {expected}, and we {rows}")
            figures.append([rows[0][0], theirs, ours])
        table.rows.append([steps, *map(fmean, zip(*figures))])
    return table


def measure(run: Run) -> list[Table]:
    run.database.rows("SET jit = off; SET max_parallel_workers_per_gather = 0")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "transfers.csv"
        path.write_text(ledger_text(run))
        load_ledger(run.database, path)
        return [rings(run, path), paths(run)]
