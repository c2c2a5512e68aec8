# SQLAlchemy 1.4 has no type annotations.
# mypy: allow-subclassing-any
"""The column types GRAPH and GRAPHQUERY for SQLAlchemy 1.4 and 2, on any of its PostgreSQL drivers."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar, Literal

from sqlalchemy import Boolean, Float, Integer, Text, cast, func, literal, type_coerce
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.dialects.postgresql.base import ischema_names
from sqlalchemy.types import UserDefinedType

from graphmatch._elements import checked_name
from graphmatch._graph import Graph
from graphmatch._graphquery import GraphQuery
from graphmatch._sql_types import ValueClass, as_text, as_value


class _SentAsText(UserDefinedType):
    """Values travel as text, so the driver needs no register_graph(). It may have had one all the same."""

    value_class: ClassVar[ValueClass]

    @property
    def python_type(self) -> ValueClass:
        return self.value_class

    def get_col_spec(self, **options: Any) -> str:
        return self.value_class.__name__.lower()

    def bind_processor(self, dialect: Any) -> Callable[[Any], str | None]:
        return lambda value: None if value is None else as_text(self.value_class, value)

    def literal_processor(self, dialect: Any) -> Callable[[Any], str]:
        quoted = Text().literal_processor(dialect)
        return lambda value: str(quoted(as_text(self.value_class, value)))

    def bind_expression(self, bindvalue: Any) -> Any:
        # A search function would take a parameter without a type for the key of a row.
        return cast(bindvalue, self)

    def result_processor(self, dialect: Any, coltype: Any) -> Callable[[Any], Any]:
        return lambda value: None if value is None else as_value(self.value_class, value)


class GRAPHQUERY(_SentAsText):
    """A column of patterns."""

    cache_ok = True
    value_class = GraphQuery


class GRAPH(_SentAsText):
    """A column of graphs. The other side of each expression is a Graph, its text, or another expression."""

    cache_ok = True
    value_class = Graph

    class comparator_factory(UserDefinedType.Comparator):
        def distance(self, other: Any) -> Any:
            """graph <-> other"""
            return self.expr.op("<->", return_type=Float)(type_coerce(other, GRAPH))

        def within(self, other: Any, max_distance: Any) -> Any:
            """graph_within(graph, other, max_distance)"""
            return func.graph_within(self.expr, type_coerce(other, GRAPH), max_distance, type_=Boolean)

        def edit_distance(self, other: Any) -> Any:
            """graph_edit_distance(graph, other)"""
            return func.graph_edit_distance(self.expr, type_coerce(other, GRAPH), type_=Float)

        def edit_within(self, other: Any, max_edits: Any) -> Any:
            """graph_edit_within(graph, other, max_edits)"""
            return func.graph_edit_within(self.expr, type_coerce(other, GRAPH), max_edits, type_=Boolean)

        def contains(self, other: Any, **options: Any) -> Any:
            """graph @> other"""
            return self.expr.bool_op("@>")(type_coerce(other, GRAPH))

        def contained_by(self, other: Any) -> Any:
            """graph <@ other"""
            return self.expr.bool_op("<@")(type_coerce(other, GRAPH))

        def matches(self, pattern: Any) -> Any:
            """graph @@ pattern"""
            return self.expr.bool_op("@@")(type_coerce(pattern, GRAPHQUERY))

        def isomorphic(self, other: Any) -> Any:
            """graph_isomorphic(graph, other)"""
            return func.graph_isomorphic(self.expr, type_coerce(other, GRAPH), type_=Boolean)

        def subgraph(self, ids: Iterable[Any], hops: Any = 0) -> Any:
            """graph_subgraph(graph, ids, hops)"""
            if isinstance(ids, str):
                raise TypeError("ids is a list of ids, not one id")
            texts = literal([checked_name(each) for each in ids], ARRAY(Text))
            return func.graph_subgraph(self.expr, texts, cast(hops, Integer), type_=GRAPH)


def render_item(kind: str, item: Any, autogen_context: Any) -> Literal[False]:
    """For Alembic's context.configure(), which would otherwise name these types in a migration with no import."""
    if kind == "type" and isinstance(getattr(item, "item_type", item), _SentAsText):
        autogen_context.imports.add("import graphmatch.sqlalchemy")
    return False  # Alembic goes on to write the item as it always does


# By these, reflection knows the types.
ischema_names.update(graph=GRAPH, graphquery=GRAPHQUERY)
