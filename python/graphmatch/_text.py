"""The text form of a graph, which is Cypher paths such as (a:C {charge: 1})-[:double]->(b:O)."""

import math
import re
from decimal import Decimal
from itertools import count
from typing import NoReturn

from graphmatch._elements import (GREATEST_INTEGER, LEAST_INTEGER, Edge, Node, Parts, Properties, Value, checked_text,
                                  checked_value, edge_identity)

_LETTER = "[0-9A-Za-z_\x80-\U0010ffff]"
_NAME = f"{_LETTER}+|(?:`[^`]*`)+"
_LITERAL = (r""""[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|(?i:true|false|null)"""
            r"|[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")
_FLAGS = re.ASCII | re.DOTALL

_BARE_NAME = re.compile(f"{_LETTER}+")
_NODE_START = re.compile(r"\s*\(", _FLAGS)
_NODE_END = re.compile(r"\s*\)", _FLAGS)
_EDGE_START = re.compile(r"\s*(?:(<)\s*)?-\s*(\[)?", _FLAGS)
_BRACKET_END = re.compile(r"\s*\]", _FLAGS)
_EDGE_END = re.compile(r"\s*-\s*(>)?", _FLAGS)
_HEAD = re.compile(rf"\s*({_NAME})?\s*(?::\s*({_NAME})\s*)?(?:\{{\s*\}}|(\{{))?", _FLAGS)
_MEMBER = re.compile(rf"\s*({_NAME})\s*:\s*({_LITERAL})\s*([,}}])", _FLAGS)
_COMMA_OR_END = re.compile(r"\s*(?:(,)|\Z)", _FLAGS)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)", _FLAGS)

_UNESCAPED = {"\\": "\\", '"': '"', "'": "'", "n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f"}
_ESCAPED = {ord(plain): "\\" + letter for letter, plain in _UNESCAPED.items() if plain != "'"}
_WORDS = {"true": True, "false": False, "null": None}


def _name_text(name: str) -> str:
    return name if _BARE_NAME.fullmatch(name) else "`" + name.replace("`", "``") + "`"


def _value_text(value: Value) -> str:
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPED)}"'
    # The shortest spelling of a large whole float has other digits than its value, and would be read as an integer.
    if isinstance(value, float) and value.is_integer() and LEAST_INTEGER <= value <= GREATEST_INTEGER:
        return str(int(value))
    return repr(value).lower()


def _label_and_properties(label: str | None, properties: Properties) -> str:
    text = "" if label is None else ":" + _name_text(label)
    if not properties:
        return text
    members = ", ".join([f"{_name_text(name)}: {_value_text(value)}" for name, value in properties.items()])
    return f"{text} {{{members}}}"


def write(parts: Parts) -> str:
    """Each edge is a path of its own, and a node is described where it first stands."""
    nodes, edges, directed = parts
    names = {node.id: _name_text(node.id) for node in nodes}
    undescribed = {node.id: _label_and_properties(node.label, node.properties) for node in nodes}
    arrow = "->" if directed else "-"
    paths = []
    for source, target, label, properties in edges:
        inside = _label_and_properties(label, properties).lstrip(" ")
        paths.append(f"({names[source]}{undescribed.pop(source, '')})-{inside and f'[{inside}]'}{arrow}"
                     f"({names[target]}{undescribed.pop(target, '')})")
    return ", ".join(paths + [f"({names[node]}{rest})" for node, rest in undescribed.items()])


def _name_of(text: str | None) -> str | None:
    return text[1:-1].replace("``", "`") if text and text[0] == "`" else text


def _unescaped(escape: re.Match[str]) -> str:
    if len(escape[1]) > 1:
        return chr(int(escape[1][1:], 16))
    if escape[1] not in _UNESCAPED:
        raise ValueError(f"invalid graph: {escape[0]} is no escape")
    return _UNESCAPED[escape[1]]


def _is_a_float(whole: int, nearest: float) -> bool:
    """The server prints the shorter of two spellings: all the digits, or the fewest that tell the float apart."""
    printed = min(f"{nearest:.0f}", repr(nearest), key=len)
    digits = len(str(abs(whole)).rstrip("0"))
    return whole == Decimal(printed) or (abs(nearest) >= 1e20 and whole == Decimal(f"{nearest:.{digits - 1}e}"))


def _value_of(literal: str) -> Value | None:
    if literal[0] in "\"'":
        if "\\" not in literal:
            return literal[1:-1]
        # By way of UTF-16, two escaped surrogates become one character.
        text = _ESCAPE.sub(_unescaped, literal[1:-1])
        return checked_text(text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass"))
    if literal[0].isalpha():
        return _WORDS[literal.lower()]
    whole, _, fraction = literal.partition(".")
    if not fraction.strip("0") and whole.lstrip("+-").isdigit():
        if LEAST_INTEGER <= int(whole) <= GREATEST_INTEGER:
            return int(whole)
        if math.isfinite(float(whole)) and not _is_a_float(int(whole), float(whole)):
            return whole.lstrip("+")  # as in the server, which would rather have text than lose digits
    if float(literal) == 0 and re.match(r"[^eE]*[1-9]", literal):
        raise ValueError(f"invalid graph: {literal} is too small for a float")
    return checked_value(float(literal))


def _add_property(properties: dict[str, Value], name: str, value: Value) -> None:
    known = properties.setdefault(name, value)
    if known != value or isinstance(known, bool) != isinstance(value, bool):
        raise ValueError(f"invalid graph: property {name!r} has two values, {known!r} and {value!r}")


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = checked_text(text)
        self.at = 0
        # A node without a name stands under a number, until all the names that it must avoid are known.
        self.labels: dict[str | int, str | None] = {}
        self.properties: dict[str | int, dict[str, Value]] = {}
        self.edges: list[tuple[str | int, str | int, str | None, dict[str, Value], bool]] = []  # last: one way
        self.directed = False

    def run(self) -> Parts:
        more = bool(self.text.strip(" \t\n\v\f\r"))
        while more:
            self.path()
            more = bool(self.expect(_COMMA_OR_END, '",", an edge or the end')[1])

        free_names = (name for number in count(1) if (name := f"_{number}") not in self.labels)
        ids = {node: node if isinstance(node, str) else next(free_names) for node in self.labels}
        edges = []
        for source, target, label, properties, one_way in self.edges:
            edges.append(Edge(ids[source], ids[target], label, properties))
            if self.directed and not one_way:
                edges.append(Edge(ids[target], ids[source], label, dict(properties)))
        return ([Node(ids[node], label, self.properties[node]) for node, label in self.labels.items()],
                list({edge_identity(edge, self.directed): edge for edge in edges}.values()), self.directed)

    def path(self) -> None:
        node = self.node()
        while start := _EDGE_START.match(self.text, self.at):
            self.at = start.end()
            _, label, properties = self.element() if start[2] else (None, None, {})
            if start[2]:
                self.expect(_BRACKET_END, '"]"')
            backward, forward = bool(start[1]), bool(self.expect(_EDGE_END, '"-"')[1])
            self.directed |= backward or forward
            following = self.node()
            source, target = (following, node) if backward else (node, following)
            self.edges.append((source, target, label, properties, backward != forward))
            node = following

    def node(self) -> str | int:
        self.expect(_NODE_START, '"("')
        name, label, properties = self.element()
        self.expect(_NODE_END, '")"')
        node: str | int = len(self.labels) if name is None else name
        if node not in self.labels:
            self.labels[node], self.properties[node] = label, properties
            return node
        if label is not None:
            if self.labels[node] not in (None, label):
                raise ValueError(f"invalid graph: node {node!r} has two labels, {self.labels[node]!r} and {label!r}")
            self.labels[node] = label
        for key, value in properties.items():
            _add_property(self.properties[node], key, value)
        return node

    def element(self) -> tuple[str | None, str | None, dict[str, Value]]:
        name, label, more = self.expect(_HEAD, "a name").groups()
        properties: dict[str, Value] = {}
        while more:
            key, literal, after = self.expect(_MEMBER, "a property such as charge: 1").groups()
            if (value := _value_of(literal)) is not None:
                _add_property(properties, _name_of(key) or "", value)
            more = after == ","
        return _name_of(name), _name_of(label), properties

    def expect(self, pattern: re.Pattern[str], what: str) -> re.Match[str]:
        found = pattern.match(self.text, self.at) or self.fail(what)
        self.at = found.end()
        return found

    def fail(self, expected: str) -> NoReturn:
        rest = self.text[self.at:self.at + 30]
        raise ValueError(f"invalid graph at position {self.at + 1}: expected {expected}, "
                         f"found {repr(rest) if rest else 'the end'}")


def read(text: str) -> Parts:
    return _Parser(text).run()
