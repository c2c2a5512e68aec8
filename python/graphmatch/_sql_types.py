"""What the drivers and ORMs share: finding the extension's types, and converting what a user gives for one."""

from typing import Any

from graphmatch._elements import checked_text
from graphmatch._graph import Graph
from graphmatch._graphquery import GraphQuery

ValueClass = type[Graph] | type[GraphQuery]
CLASSES: dict[str, ValueClass] = {"graph": Graph, "graphquery": GraphQuery}

# By way of the extension, so that its schema need not be on the search path.
FIND_TYPES = """
    SELECT t.typname, t.oid, t.typarray, n.nspname, pg_catalog.format('%I.%I', n.nspname, t.typname)
    FROM pg_catalog.pg_extension e
         JOIN pg_catalog.pg_namespace n ON n.oid = e.extnamespace
         JOIN pg_catalog.pg_type t ON t.typnamespace = n.oid
    WHERE e.extname = 'graphmatch' AND t.typname IN ('graph', 'graphquery')"""
NO_EXTENSION = "this database lacks the extension; run CREATE EXTENSION graphmatch first"


def as_text(value_class: ValueClass, value: Any) -> str:
    """The text to send for a value, which may be that text already. Any graph is a pattern too."""
    if isinstance(value, str):
        return checked_text(value)
    if isinstance(value, Graph) or (isinstance(value, GraphQuery) and value_class is GraphQuery):
        return value.to_text()
    hint = "; convert it with Graph.from_networkx()" if hasattr(value, "is_multigraph") else ""
    raise TypeError(f"expected a graphmatch.{value_class.__name__} or its text, "
                    f"not a {type(value).__module__}.{type(value).__name__}{hint}")


def as_value(value_class: ValueClass, value: Any) -> Graph | GraphQuery:
    return value if isinstance(value, value_class) else value_class.from_text(as_text(value_class, value))
