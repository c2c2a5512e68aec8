"""Graphs and patterns for asyncpg: as parameters and results, in arrays and in COPY, all in binary."""

from functools import partial
from typing import Any

import asyncpg

from graphmatch._sql_types import CLASSES, FIND_TYPES, NO_EXTENSION, ValueClass, as_value


async def register_graph(connection: asyncpg.Connection) -> None:
    """From now on, this connection sends and returns Graph and GraphQuery. For a pool, pass this as `init`."""
    types = await connection.fetch(FIND_TYPES)
    if not types:
        raise asyncpg.InterfaceError(NO_EXTENSION)
    for name, _, _, schema, _ in types:
        await connection.set_type_codec(name, schema=schema, format="binary",
                                        encoder=partial(_encode, CLASSES[name]), decoder=CLASSES[name].from_binary)


def _encode(value_class: ValueClass, value: Any) -> bytes:
    return as_value(value_class, value).to_binary()
