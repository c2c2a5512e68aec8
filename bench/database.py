"""A connection to the server that the PG* variables name, for the benchmarks and the SQL tests."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg2

Row = tuple[Any, ...]


class Database:
    def __init__(self, name: str, **server: Any) -> None:
        self.name = name
        self.connection = psycopg2.connect(dbname=name, **server)
        self.connection.autocommit = True

    @staticmethod
    def create(name: str, options: str = "") -> "Database":
        """An empty database with the extension, in place of any other of that name."""
        server = Database("postgres")
        server.rows(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
        server.rows(f"CREATE DATABASE {name} {options}")
        server.close()
        database = Database(name)
        database.rows("CREATE EXTENSION graphmatch")
        return database

    def close(self) -> None:
        self.connection.close()

    def rows(self, sql: str, *parameters: Any) -> list[Row]:
        with self.connection.cursor() as cursor:
            cursor.execute(sql, parameters or None)
            return list(cursor.fetchall()) if cursor.description else []

    def column(self, sql: str, *parameters: Any) -> list[Any]:
        return [row[0] for row in self.rows(sql, *parameters)]

    def value(self, sql: str, *parameters: Any) -> Any:
        return self.rows(sql, *parameters)[0][0]

    def timed(self, sql: str, *parameters: Any, repeats: int = 1) -> tuple[float, list[Row]]:
        """The least wall time in milliseconds, round trip included, and the rows."""
        best = float("inf")
        for _ in range(repeats):
            start = time.perf_counter()
            rows = self.rows(sql, *parameters)
            best = min(best, (time.perf_counter() - start) * 1000)
        return best, rows

    def cpu_milliseconds(self) -> float:
        """The CPU time that the backend has used, for a server on this machine."""
        # Linux adds to the count when a process goes to sleep, which the backend does just after it has answered.
        time.sleep(0.01)
        return int(Path(f"/proc/{self.connection.get_backend_pid()}/schedstat").read_text().split()[0]) / 1e6

    @contextmanager
    def index_off(self) -> Iterator[None]:
        """Meanwhile the search functions read every graph."""
        self.rows("SET graphmatch.enable_index = off")
        try:
            yield
        finally:
            self.rows("RESET graphmatch.enable_index")

    def create_collection(self, table: str) -> None:
        self.rows(f"DROP TABLE IF EXISTS {table} CASCADE")
        self.rows(f"CREATE TABLE {table} (graph_id text PRIMARY KEY, graph graph)")

    def load(self, table: str, path: Path, options: str = "{}") -> None:
        """Makes a collection of the graphs in a file."""
        self.create_collection(table)
        self.rows(f"INSERT INTO {table} SELECT * FROM graph_read(%s::bytea, options => %s)", path.read_bytes(), options)
        self.rows(f"VACUUM ANALYZE {table}")
