"""Nodes, edges and their properties, and the checks that the server can store them as they are."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any, NamedTuple
from uuid import UUID

Value = str | int | float | bool
Properties = Mapping[str, Value]

LEAST_INTEGER, GREATEST_INTEGER = -2**63, 2**63 - 1


class Node(NamedTuple):
    id: str
    label: str | None = None
    properties: Properties = {}


class Edge(NamedTuple):
    source: str
    target: str
    label: str | None = None
    properties: Properties = {}


Parts = tuple[Sequence[Node], Sequence[Edge], bool]  # the last is whether the graph is directed


def checked_text(text: str) -> str:
    if "\0" in text:
        raise ValueError(f"{text!r} has a NUL character, which PostgreSQL cannot store")
    if not text.isascii():
        try:
            text.encode()
        except UnicodeEncodeError:
            raise ValueError(f"{text!r} has half of a surrogate pair, which PostgreSQL cannot store") from None
    return str.__str__(text)  # of a subclass such as an enum, str() may give something else


def checked_name(name: object) -> str:
    """The text of an id or a label."""
    if isinstance(name, str):
        return checked_text(name)
    if isinstance(name, (int, Integral)) and not isinstance(name, bool):
        return str(int(name))
    if isinstance(name, UUID):
        return str(name)
    raise TypeError(f"an id or a label is a str, an int or a UUID, and {name!r} is a {type(name).__name__}")


def checked_value(value: object) -> Value:
    if isinstance(value, int):
        if not LEAST_INTEGER <= value <= GREATEST_INTEGER:
            raise ValueError(f"{value} does not fit in 64 bits; give it as a str")
        return value if isinstance(value, bool) else int(value)
    if isinstance(value, str):
        return checked_text(value)
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"{value} is not finite; leave it out, or give it as a str")
        return float(value)
    if isinstance(value, Decimal):
        if value.is_finite() and LEAST_INTEGER <= value <= GREATEST_INTEGER and value == int(value):
            return int(value)
        if not value.is_finite() or Decimal(repr(float(value))) != value:
            raise ValueError(f"{value!r} does not fit in a float; round it, or give it as a str")
        return float(value)
    # numpy's booleans, integers and short floats are no subclasses of Python's. Its dates and times would also
    # turn into numbers, so they must not pass.
    scalar: Any = value
    if type(value).__module__ == "numpy" and scalar.ndim == 0 and scalar.dtype.kind in "biuf" and scalar.itemsize <= 8:
        return checked_value(scalar.item())
    raise TypeError(f"a property is a str, a number or a bool, and {value!r:.60} is a {type(value).__name__}")


def checked_properties(properties: Mapping[Any, object]) -> dict[str, Value]:
    """A copy without the values that are None, which stands for a missing property as NULL does."""
    checked = {}
    for name, value in properties.items():
        if not isinstance(name, str):
            raise TypeError(f"the name of a property is a str, and {name!r} is a {type(name).__name__}")
        try:
            if value is not None:
                checked[checked_text(name)] = checked_value(value)
        except (TypeError, ValueError) as error:
            raise type(error)(f"property {name!r}: {error}") from None
    return checked


def _checked_rest(label: object = None, properties: Mapping[Any, object] | None = None) -> tuple[Any, ...]:
    return None if label is None else checked_name(label), checked_properties(properties) if properties else {}


def checked_nodes(given: Iterable[Any]) -> tuple[Node, ...]:
    nodes: dict[str, Node] = {}
    for node in given:
        name, *rest = node if isinstance(node, (tuple, list)) else (node,)
        try:
            checked = Node(checked_name(name), *_checked_rest(*rest))
        except (TypeError, ValueError) as error:
            raise type(error)(f"node {name!r}: {error}") from None
        if nodes.setdefault(checked.id, checked) is not checked:
            raise ValueError(f"two nodes have the id {checked.id!r}")
    return tuple(nodes.values())


def checked_edges(given: Iterable[Sequence[Any]], directed: bool) -> tuple[Edge, ...]:
    edges = []
    for source, target, *rest in given:
        try:
            edges.append(Edge(checked_name(source), checked_name(target), *_checked_rest(*rest)))
        except (TypeError, ValueError) as error:
            raise type(error)(f"edge {(source, target)!r}: {error}") from None
    # Most graphs have no parallel edges, and that is quick to see.
    if len({edge[:2] if directed else frozenset(edge[:2]) for edge in edges}) < len(edges):
        seen: dict[Hashable, Edge] = {}
        for edge in edges:
            if seen.setdefault(edge_identity(edge, directed), edge) is not edge:
                raise ValueError(f"edge {edge[:2]!r} is given twice, and would be stored once; "
                                 "give each a property of its own, such as a key")
    return tuple(edges)


def _properties_identity(properties: Properties) -> Hashable:
    # To the server 2.0 is 2, as it is to Python, but true is not 1.
    return frozenset((name, isinstance(value, bool), value) for name, value in properties.items())


def node_identity(node: Node) -> Hashable:
    """Equal for two nodes just if the server takes them as equal."""
    return node.id, node.label, _properties_identity(node.properties)


def edge_identity(edge: Edge, directed: bool) -> Hashable:
    """Equal for two edges just if the server takes them as equal."""
    return edge[:2] if directed else frozenset(edge[:2]), edge.label, _properties_identity(edge.properties)
