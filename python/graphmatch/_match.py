"""The mappings that searches return."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from graphmatch import _pictures
from graphmatch._elements import checked_name
from graphmatch._graph import Graph
from graphmatch._graphquery import GraphQuery
from graphmatch._networkx import converted_ids

_DRAW = "SELECT {schema}.match_svg(%s::{schema}.{type}, %s::{schema}.graph, %s::jsonb, %s, %s::text, %s::text)"


def _decoded(mapping: Mapping[Any, Any] | str) -> Mapping[Any, Any]:
    # asyncpg, and Django in raw queries, give jsonb as text.
    return dict(json.loads(mapping)) if isinstance(mapping, str) else mapping


def typed_mapping(mapping: Mapping[str, str] | str, query_type: Callable[[str], Any] = int,
                  target_type: Callable[[str], Any] = int) -> dict[Any, Any]:
    """A search's mapping with its ids converted, by default to integers. For a pattern, give query_type=str."""
    pairs = _decoded(mapping)
    return dict(zip(converted_ids(pairs.keys(), query_type).values(),
                    converted_ids(pairs.values(), target_type).values(), strict=True))


@dataclass(frozen=True)
class Match:
    """A query beside a target, which a notebook shows as a picture.

    `mapping` is that of any search, or a whole row of graph_diff() as to_jsonb() gives it.
    """

    query: Graph | GraphQuery
    target: Graph
    mapping: Mapping[Any, Any] | str
    directed: bool = True
    query_title: str = "Query"
    target_title: str = "Target"

    def to_svg(self, connection: Any = None) -> str:
        """The picture that match_svg() draws, on a connection of psycopg 3 or 2, or else that of draw_with()."""
        mapping = _decoded(self.mapping)
        if not isinstance(mapping.get("edits"), list):
            mapping = {checked_name(ours): checked_name(theirs) for ours, theirs in mapping.items()}
        statement = _DRAW.replace("{type}", "graphquery" if isinstance(self.query, GraphQuery) else "graph")
        return _pictures.draw(connection, statement, [str(self.query), str(self.target), json.dumps(dict(mapping)),
                                                      self.directed, self.query_title, self.target_title])

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if _pictures.can_draw() else None
