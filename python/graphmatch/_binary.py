"""The binary form in which the server sends and receives a graph. docs/storage.md describes it."""

import struct
from collections.abc import Sequence
from typing import Any

from graphmatch._elements import Edge, Node, Parts, Value

_PLAIN, _WITH_PROPERTIES = 1, 2
_BOOLEAN, _INTEGER, _FLOAT, _TEXT = 1, 2, 3, 4
_FLOAT8 = struct.Struct("<d")


def _add_varint(out: bytearray, number: int) -> None:
    while number > 0x7F:
        out.append(number & 0x7F | 0x80)
        number >>= 7
    out.append(number)


def _add_text(out: bytearray, text: str) -> None:
    encoded = text.encode()
    _add_varint(out, len(encoded))
    out += encoded


def _add_labels(out: bytearray, elements: Sequence[Node | Edge]) -> dict[str | None, int]:
    """Returns the number of each label, with 0 for none."""
    labels = {element.label: None for element in elements if element.label is not None}
    _add_varint(out, len(labels))
    for label in labels:
        _add_text(out, label)
    return {label: number for number, label in enumerate([None, *labels])}


def _add_columns(out: bytearray, elements: Sequence[Node | Edge]) -> None:
    columns: dict[str, list[tuple[int, Value]]] = {}
    for number, element in enumerate(elements):
        for name, value in element.properties.items():
            columns.setdefault(name, []).append((number, value))
    _add_varint(out, len(columns))
    for name, cells in columns.items():
        _add_text(out, name)
        _add_varint(out, len(cells))
        last = -1
        for number, value in cells:
            _add_varint(out, number - last - 1)
            last = number
            if isinstance(value, int):
                out.append(_BOOLEAN if isinstance(value, bool) else _INTEGER)
                _add_varint(out, value << 1 ^ value >> 63)
            elif isinstance(value, str):
                out.append(_TEXT)
                _add_text(out, value)
            else:
                out.append(_FLOAT)
                out += _FLOAT8.pack(value)


def write(parts: Parts) -> bytes:
    nodes, edges, directed = parts
    has_properties = any(node.properties for node in nodes) or any(edge.properties for edge in edges)
    out = bytearray([_WITH_PROPERTIES if has_properties else _PLAIN, directed])
    labels, edge_labels = _add_labels(out, nodes), _add_labels(out, edges)
    _add_varint(out, len(nodes))
    numbers = {}
    for number, (name, label, _) in enumerate(nodes):
        numbers[name] = number
        _add_text(out, name)
        _add_varint(out, labels[label])
    _add_varint(out, len(edges))
    for source, target, label, _ in edges:
        _add_varint(out, numbers[source])
        _add_varint(out, numbers[target])
        _add_varint(out, edge_labels[label])
    if has_properties:
        _add_columns(out, nodes)
        _add_columns(out, edges)
    return bytes(out)


class _Reader:
    """Raises IndexError where the data ends too soon, or names an element that is not there."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def varint(self) -> int:
        number = shift = 0
        while (byte := self.data[self.at]) > 0x7F and shift < 63:
            number |= (byte & 0x7F) << shift
            shift += 7
            self.at += 1
        self.at += 1
        return number | byte << shift

    def take(self, size: int) -> bytes:
        self.at += size
        if self.at > len(self.data):
            raise IndexError
        return self.data[self.at - size:self.at]

    def text(self) -> str:
        return self.take(self.varint()).decode()

    def labels(self) -> list[str | None]:
        return [None, *(self.text() for _ in range(self.varint()))]

    def value(self) -> Value:
        kind = self.varint()
        if kind == _TEXT:
            return self.text()
        if kind == _FLOAT:
            return float(_FLOAT8.unpack(self.take(_FLOAT8.size))[0])
        if kind not in (_BOOLEAN, _INTEGER):
            raise ValueError("invalid binary graph: a property is of an unknown type")
        zigzag = self.varint()
        return zigzag != 0 if kind == _BOOLEAN else zigzag >> 1 ^ -(zigzag & 1)

    def columns(self, elements: Sequence[Any]) -> None:
        for _ in range(self.varint()):
            name, number = self.text(), -1
            for _ in range(self.varint()):
                number += self.varint() + 1
                elements[number].properties[name] = self.value()

    def graph(self) -> Parts:
        version, flags = self.take(2)
        if version not in (_PLAIN, _WITH_PROPERTIES) or flags > 1:
            raise ValueError("invalid binary graph: its format is unknown, or newer than this package")
        varint = self.varint
        labels, edge_labels = self.labels(), self.labels()
        nodes = [Node(self.text(), labels[varint()], {}) for _ in range(varint())]
        edges = [Edge(nodes[varint()].id, nodes[varint()].id, edge_labels[varint()], {}) for _ in range(varint())]
        if version == _WITH_PROPERTIES:
            self.columns(nodes)
            self.columns(edges)
        if self.at != len(self.data):
            raise ValueError("invalid binary graph: bytes follow its end")
        return nodes, edges, bool(flags)


def read(data: bytes) -> Parts:
    try:
        return _Reader(data).graph()
    except IndexError:
        raise ValueError("invalid binary graph: it is cut short or damaged") from None
