"""Graphs and patterns for psycopg2, as parameters and results and in arrays. This driver speaks only text."""

from typing import Any
from weakref import WeakKeyDictionary

import psycopg2
from psycopg2 import extensions

from graphmatch._graph import Graph
from graphmatch._graphquery import GraphQuery
from graphmatch._pictures import borrowed_cursor, draw_with
from graphmatch._sql_types import CLASSES, FIND_TYPES, NO_EXTENSION, ValueClass

# psycopg2 has one adapter of a class for all connections, but each database may keep the types in another schema.
_qualified_names: WeakKeyDictionary[Any, dict[str, str]] = WeakKeyDictionary()


class _Literal:
    """Writes a value with its type. A search function would take a literal without one for the key of a row."""

    def __init__(self, value: Graph | GraphQuery) -> None:
        self._text = extensions.QuotedString(value.to_text())
        self._type = "graph" if isinstance(value, Graph) else "graphquery"
        self._cast = self._type.encode()

    def prepare(self, connection: Any) -> None:
        self._text.prepare(connection)
        name = _qualified_names.get(connection, {}).get(self._type, self._type)
        self._cast = name.encode(extensions.encodings[connection.encoding])

    def getquoted(self) -> bytes:
        return b"%b::%b" % (self._text.getquoted(), self._cast)


def register_graph(connection: Any, globally: bool = False) -> None:
    """From now on, this connection sends and returns Graph and GraphQuery.

    With `globally` all connections do, as a pool needs. They must then be to this one database.
    """
    with borrowed_cursor(connection, cursor_factory=extensions.cursor) as cursor:
        cursor.execute(FIND_TYPES)
        types = cursor.fetchall()
    if not types:
        raise psycopg2.ProgrammingError(NO_EXTENSION)
    scope = None if globally else connection
    for name, oid, array_oid, _, qualified_name in types:
        _qualified_names.setdefault(connection, {})[name] = qualified_name
        extensions.register_adapter(CLASSES[name], _Literal)
        caster = _caster(CLASSES[name], name, oid)
        extensions.register_type(caster, scope)
        extensions.register_type(extensions.new_array_type((array_oid,), name + "[]", caster), scope)
    draw_with(connection)


def _caster(value_class: ValueClass, name: str, oid: int) -> Any:
    return extensions.new_type((oid,), name, lambda text, _: None if text is None else value_class.from_text(text))
