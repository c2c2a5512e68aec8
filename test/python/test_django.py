"""Django, on the tables that its own migrations make of lab/models.py."""

import sys

import django
import pytest
from django import forms
from django.conf import settings
from django.core import serializers
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import Exists, F, OuterRef, Subquery

from graphmatch import Graph
from graphmatch.django import GraphDistance, GraphEditDistance
from samples import AWKWARD, ETHANOL, MOLECULES, PATTERN

FIRST_MIGRATION = """
from django.db import migrations
from graphmatch.django import GraphmatchExtension

class Migration(migrations.Migration):
    operations = [GraphmatchExtension()]
"""


@pytest.fixture(scope="module")
def migrated(db, tmp_path_factory):
    db.rows("DROP EXTENSION graphmatch")
    package = tmp_path_factory.mktemp("django") / "lab_migrations"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "0001_extension.py").write_text(FIRST_MIGRATION)
    sys.path.append(str(package.parent))
    settings.configure(DATABASES={"default": {"ENGINE": "django.db.backends.postgresql", "NAME": db.name}},
                       INSTALLED_APPS=["django.contrib.postgres", "lab"], MIGRATION_MODULES={"lab": package.name})
    django.setup()
    call_command("check")
    call_command("makemigrations", "lab", verbosity=0)
    call_command("migrate", verbosity=0)
    yield
    call_command("migrate", "lab", "zero", verbosity=0)
    connection.close()
    assert db.value("SELECT to_regtype('graph')") is None


@pytest.fixture
def molecules(migrated):
    from lab.models import Molecule

    with transaction.atomic():
        Molecule.objects.bulk_create(Molecule(name=name, graph=graph) for name, graph in MOLECULES.items())
        connection.cursor().execute("SET LOCAL enable_seqscan = off")
        yield Molecule.objects
        transaction.set_rollback(True)


def names(rows):
    return " ".join(sorted(rows.values_list("name", flat=True)))


def test_migrations(db, migrated):
    call_command("makemigrations", "--check", "--dry-run", verbosity=0)
    assert db.rows("""SELECT operator_class, options FROM unnest('{near,paths}'::regclass[]) index,
                      graphmatch_index_info(index)""") == [("graph_nh_ops", {"s_bit": 64}),
                                                           ("graph_path_ops", {"path_length": 3})]


def test_rows(molecules):
    molecules.create(name="odd", graph=AWKWARD, alert=PATTERN)
    molecules.create(name="default")
    molecules.filter(name="water").update(graph="(o:O)--(h:H)")
    molecules.bulk_update([molecules.model(name="ethanol", graph=Graph())], ["graph"])
    assert [(row.graph, row.alert) for row in (molecules.get(name=name) for name in ("odd", "water", "ethanol"))] == [
        (AWKWARD, PATTERN), (Graph.from_text("(h:H)--(o:O)"), None), (Graph(), None)]
    assert molecules.get(name="default").graph == Graph([("it's 100%", "C")])


@pytest.mark.parametrize("lookup, value, expected, index", [
    ("exact", ETHANOL, "ethanol", None),
    ("in", [ETHANOL, AWKWARD], "ethanol", None),
    ("contains", ETHANOL, "ethanol propanol", "paths"),
    ("contains", AWKWARD, "", "paths"),
    ("contained_by", "(:C)--(:C)--(:O)", "ethanol water", None),
    ("matches", PATTERN, "ethylamine", "paths"),
    ("matches", "(:N|O)--()--()--(:%)", "propanol", None),
    ("isomorphic", "(:O)--(:C)--(:C)", "ethanol", None),
    ("within", (ETHANOL, 0.6), "ethanol propanol", "near"),
    ("edit_within", (ETHANOL, 1), "ethanol ethylamine", "near"),
])
def test_lookups(molecules, lookup, value, expected, index):
    condition = {f"graph__{lookup}": value}
    assert names(molecules.filter(**condition)) == expected
    assert set(names(molecules.exclude(**condition)).split()) == MOLECULES.keys() - expected.split()
    assert index is None or f" {index} " in molecules.filter(**condition).explain()


def test_expressions(molecules):
    nearest = molecules.order_by(GraphDistance("graph", ETHANOL))[:2]
    assert [row.name for row in nearest] == ["ethanol", "propanol"] and " near " in nearest.explain()
    assert names(molecules.alias(d=GraphDistance("graph", ETHANOL)).filter(d__lt=0.6)) == "ethanol propanol"
    assert molecules.annotate(edits=GraphEditDistance(ETHANOL, "graph")).get(name="propanol").edits == 2

    molecules.update(alert=PATTERN)
    assert names(molecules.filter(graph__matches=F("alert"))) == "ethylamine"
    water = Subquery(molecules.filter(name="water").values("graph"))
    assert names(molecules.filter(graph__contains=water)) == "ethanol propanol water"
    near_copies = molecules.filter(graph__edit_within=(OuterRef("graph"), 1)).exclude(name=OuterRef("name"))
    assert names(molecules.filter(Exists(near_copies))) == "ethanol ethylamine"
    with pytest.raises(ValueError, match="a pair"):
        molecules.filter(graph__within=ETHANOL)
    with pytest.raises(ValueError, match="None"):
        molecules.filter(graph__contains=None)


@pytest.mark.parametrize("form", ["json", "python"])
def test_fixtures(molecules, form):
    molecules.create(name="odd", graph=AWKWARD, alert=PATTERN)
    before = list(molecules.order_by("name").values())
    dump = serializers.serialize(form, molecules.all())
    molecules.all().delete()
    for row in serializers.deserialize(form, dump):
        row.save()
    assert list(molecules.order_by("name").values()) == before


def test_forms(molecules):
    form_class = forms.modelform_factory(molecules.model, fields=["graph", "alert"])
    water = molecules.get(name="water")
    assert "(1:O)</textarea>" in str(form_class(instance=water))
    assert not form_class({"graph": "(1:O)", "alert": ""}, instance=water).has_changed()
    assert "position 5" in form_class({"graph": "(a:C"}, instance=water).errors["graph"][0]
    form_class({"graph": "(a:S)", "alert": ""}, instance=water).save()
    assert molecules.values_list("graph", "alert").get(name="water") == (Graph([("a", "S")]), None)
