"""Asks the server for pictures, and remembers on which connection to do that for a notebook."""

import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

# libpq's states of a connection in which it takes a statement.
_IDLE, _IN_TRANSACTION = 0, 2

_FIND_SCHEMA = """SELECT max(extnamespace::pg_catalog.regnamespace::text)
                  FROM pg_catalog.pg_extension WHERE extname = 'graphmatch'"""

_connections: list[weakref.ref[Any]] = []  # the newest last


def draw_with(connection: Any) -> None:
    """Lets notebooks draw graphs and matches on this connection of psycopg 3 or 2, for as long as it is open.

    register_graph() of those two drivers calls this.
    """
    if not hasattr(getattr(connection, "info", None), "transaction_status") or hasattr(connection, "__aenter__"):
        raise TypeError("drawing takes a synchronous connection of psycopg or psycopg2")
    _connections[:] = [weakref.ref(each) for each in [*_open_connections(), connection]]


def _open_connections() -> list[Any]:
    return list({each: None for reference in _connections if (each := reference()) and not each.closed})


def _ready_connection() -> Any:
    ready = (each for each in reversed(_open_connections()) if each.info.transaction_status in (_IDLE, _IN_TRANSACTION))
    return next(ready, None)


def can_draw() -> bool:
    return _ready_connection() is not None


@contextmanager
def borrowed_cursor(connection: Any, **options: Any) -> Iterator[Any]:
    """A cursor whose statements, even if they fail, neither start a transaction nor spoil the user's."""
    was_idle = connection.info.transaction_status == _IDLE
    with connection.cursor(**options) as cursor:
        if not was_idle:
            cursor.execute("SAVEPOINT graphmatch")
        try:
            yield cursor
        finally:
            if was_idle and not connection.closed:
                connection.rollback()
            elif not connection.closed:
                cursor.execute("ROLLBACK TO graphmatch")
                cursor.execute("RELEASE graphmatch")


def _value(cursor: Any, statement: str, parameters: Sequence[Any] | None = None) -> Any:
    cursor.execute(statement, parameters)
    row = cursor.fetchone()
    return next(iter(row.values() if isinstance(row, Mapping) else row))


def draw(connection: Any, statement: str, parameters: Sequence[Any]) -> str:
    """Runs a statement that gives SVG, in which {schema} stands for the extension's schema."""
    connection = connection or _ready_connection()
    if connection is None:
        raise RuntimeError("the server draws the pictures, so pass a connection here or to graphmatch.draw_with()")
    with borrowed_cursor(connection) as cursor:
        schema = _value(cursor, _FIND_SCHEMA)
        if schema is None:
            raise RuntimeError("this database lacks the extension graphmatch, which draws the pictures")
        return str(_value(cursor, statement.replace("{schema}", schema.replace("%", "%%")), parameters))
