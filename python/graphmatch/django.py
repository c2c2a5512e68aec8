# Django has no type annotations.
# mypy: allow-subclassing-any
"""Model fields, lookups, expressions, an index and a migration operation for Django."""

from typing import Any, ClassVar

from django import forms
from django.contrib.postgres.indexes import PostgresIndex
from django.contrib.postgres.operations import CreateExtension
from django.core.exceptions import ValidationError
from django.db import models
from django.db.migrations.serializer import BaseSerializer
from django.db.migrations.writer import MigrationWriter
from django.db.models.functions import Cast

from graphmatch._graph import Graph
from graphmatch._graphquery import GraphQuery
from graphmatch._sql_types import CLASSES, ValueClass, as_text, as_value


class GraphmatchExtension(CreateExtension):
    """The migration operation that creates the extension."""

    def __init__(self) -> None:
        super().__init__("graphmatch")


class _TextArea(forms.CharField):
    """The model's field reads the text, and reports what is wrong with it."""

    widget = forms.Textarea

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(super().has_changed(None if initial is None else str(initial), data))


class _SentAsText(models.Field):
    """Values travel as text, so the driver needs no register_graph(). It may have had one all the same."""

    value_class: ClassVar[ValueClass]
    empty_strings_allowed = False

    def db_type(self, connection: Any) -> str:
        return self.value_class.__name__.lower()

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return self.to_python(value)

    def to_python(self, value: Any) -> Any:
        try:
            return None if value is None else as_value(self.value_class, value)
        except (TypeError, ValueError) as error:
            raise ValidationError(str(error), code="invalid") from None

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else as_text(self.value_class, value)

    def value_to_string(self, instance: Any) -> str | None:
        return self.get_prep_value(self.value_from_object(instance))

    def formfield(self, **options: Any) -> Any:
        return super().formfield(**{"form_class": _TextArea, "empty_value": None if self.null else "", **options})


class GraphField(_SentAsText):
    description = "Labelled graph"
    value_class = Graph


class GraphQueryField(_SentAsText):
    description = "Graph pattern"
    value_class = GraphQuery


def _expression(value: Any, field_class: type[_SentAsText] = GraphField) -> Any:
    if hasattr(value, "resolve_expression"):
        return value
    return Cast(models.Value(as_text(field_class.value_class, value)), field_class())


class _OfTwoGraphs(models.Func):
    """Each side is a Graph, an expression, or the name of a field."""

    output_field = models.FloatField()

    def __init__(self, a: Any, b: Any, **options: Any) -> None:
        super().__init__(*(side if isinstance(side, str) else _expression(side) for side in (a, b)), **options)


class GraphDistance(_OfTwoGraphs):
    """a <-> b"""

    template = "(%(expressions)s)"
    arg_joiner = " <-> "


class GraphEditDistance(_OfTwoGraphs):
    """graph_edit_distance(a, b)"""

    function = "graph_edit_distance"


class _Comparison(models.Lookup):
    """The other side is a value, its text, or an expression."""

    template: ClassVar[str]
    other_field: ClassVar[type[_SentAsText]] = GraphField

    def get_prep_lookup(self) -> Any:
        return self.rhs if self.rhs is None else _expression(self.rhs, self.other_field)

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        left, left_parameters = self.process_lhs(compiler, connection)
        right, right_parameters = self.process_rhs(compiler, connection)
        return self.template.format(left, right), (*left_parameters, *right_parameters)


class _Threshold(_Comparison):
    """The other side is a pair of a graph and a limit."""

    def get_prep_lookup(self) -> Any:
        if hasattr(self.rhs, "resolve_expression"):
            return self.rhs  # Django makes the lookup anew from its prepared sides
        if not isinstance(self.rhs, (tuple, list)) or len(self.rhs) != 2:
            raise ValueError(f"the lookup {self.lookup_name} takes a pair of a graph and a limit")
        return models.Func(_expression(self.rhs[0]), self.rhs[1], template="%(expressions)s", output_field=GraphField())

    def process_rhs(self, compiler: Any, connection: Any) -> Any:
        return compiler.compile(self.rhs)  # two arguments, so without the parentheses that Django would add


class _Contains(_Comparison):
    lookup_name, template = "contains", "{} @> {}"


class _ContainedBy(_Comparison):
    lookup_name, template = "contained_by", "{} <@ {}"


class _Matches(_Comparison):
    lookup_name, template, other_field = "matches", "{} @@ {}", GraphQueryField


class _Isomorphic(_Comparison):
    lookup_name, template = "isomorphic", "graph_isomorphic({}, {})"


class _Within(_Threshold):
    lookup_name, template = "within", "graph_within({}, {})"


class _EditWithin(_Threshold):
    lookup_name, template = "edit_within", "graph_edit_within({}, {})"


for _lookup in (_Contains, _ContainedBy, _Matches, _Isomorphic, _Within, _EditWithin):
    GraphField.register_lookup(_lookup)


class GraphIndex(PostgresIndex):
    """An index USING graphmatch. `opclasses` names its operator class, by default graph_nh_ops."""

    suffix = "graphmatch"

    def __init__(self, *expressions: Any, s_bit: int | None = None, path_length: int | None = None,
                 d_max: int | None = None, **arguments: Any) -> None:
        given = {"s_bit": s_bit, "path_length": path_length, "d_max": d_max}
        self.options = {name: value for name, value in given.items() if value is not None}
        super().__init__(*expressions, **arguments)

    def deconstruct(self) -> tuple[str, Any, dict[str, Any]]:
        path, expressions, arguments = super().deconstruct()
        return path, expressions, {**arguments, **self.options}

    def get_with_params(self) -> list[str]:
        return [f"{name} = {value:d}" for name, value in self.options.items()]


class _Serializer(BaseSerializer):
    """Writes a field's default into a migration."""

    def serialize(self) -> tuple[str, set[str]]:
        name = "Graph" if isinstance(self.value, Graph) else "GraphQuery"
        return f"graphmatch.{name}.from_text({self.value.to_text()!r})", {"import graphmatch"}


for _class in CLASSES.values():
    MigrationWriter.register_serializer(_class, _Serializer)
