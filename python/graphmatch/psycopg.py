"""Graphs and patterns for psycopg 3: as parameters and results, in arrays and in COPY, in text and in binary."""

from collections.abc import Iterable
from typing import Any

import psycopg
from psycopg.abc import Buffer
from psycopg.adapt import Dumper, Loader
from psycopg.pq import Format, TransactionStatus
from psycopg.rows import tuple_row
from psycopg.types import TypeInfo

from graphmatch._pictures import borrowed_cursor, draw_with
from graphmatch._sql_types import CLASSES, FIND_TYPES, NO_EXTENSION, as_text, as_value


def register_graph(connection: psycopg.Connection[Any]) -> None:
    """From now on, new cursors of this connection send and return Graph and GraphQuery."""
    if isinstance(connection, psycopg.AsyncConnection):
        raise TypeError("for an asynchronous connection, await register_graph_async()")
    with borrowed_cursor(connection, row_factory=tuple_row) as cursor:
        types = cursor.execute(FIND_TYPES).fetchall()
    _register(connection, types)
    draw_with(connection)


async def register_graph_async(connection: psycopg.AsyncConnection[Any]) -> None:
    """The same for an asynchronous connection."""
    was_idle = connection.info.transaction_status == TransactionStatus.IDLE
    async with connection.cursor(row_factory=tuple_row) as cursor:
        await cursor.execute(FIND_TYPES)
        types = await cursor.fetchall()
    if was_idle:
        await connection.rollback()
    _register(connection, types)


def _register(connection: psycopg.BaseConnection[Any], types: list[tuple[Any, ...]]) -> None:
    if not types:
        raise psycopg.ProgrammingError(NO_EXTENSION)
    for name, oid, array_oid, _, qualified_name in types:
        info = TypeInfo(name, oid, array_oid, regtype=qualified_name)
        info.register(connection)
        dumpers, loaders = _adapters(info)
        for dumper in dumpers:
            connection.adapters.register_dumper(CLASSES[name], dumper)
            if name == "graph":
                # Only for our error. psycopg's would say that it cannot adapt "Graph", as both classes are named.
                connection.adapters.register_dumper("networkx.classes.graph.Graph", dumper)
        for loader in loaders:
            connection.adapters.register_loader(oid, loader)


def _encoding(connection: psycopg.BaseConnection[Any] | None) -> str:
    # Under SQL_ASCII the server recodes nothing, and a graph holds UTF-8.
    return "utf-8" if connection is None or connection.info.encoding == "ascii" else connection.info.encoding


def _adapters(info: TypeInfo) -> tuple[Iterable[type[Dumper]], Iterable[type[Loader]]]:
    """Each database gives the types other oids, so each connection has classes of its own."""
    value_class = CLASSES[info.name]

    class TextDumper(Dumper):
        oid = info.oid

        def dump(self, obj: Any) -> bytes:
            return as_text(value_class, obj).encode(_encoding(self.connection))

    class BinaryDumper(Dumper):
        oid = info.oid
        format = Format.BINARY

        def dump(self, obj: Any) -> bytes:
            return as_value(value_class, obj).to_binary()

    class TextLoader(Loader):
        def load(self, data: Buffer) -> Any:
            return value_class.from_text(str(data, _encoding(self.connection)))

    class BinaryLoader(Loader):
        format = Format.BINARY

        def load(self, data: Buffer) -> Any:
            return value_class.from_binary(data)

    # psycopg takes the last dumper for a plain %s.
    return (TextDumper, BinaryDumper), (TextLoader, BinaryLoader)
