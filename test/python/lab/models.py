"""The models of test_django.py."""

from django.db import models

from graphmatch import Graph
from graphmatch.django import GraphField, GraphIndex, GraphQueryField


class Molecule(models.Model):
    name = models.TextField(primary_key=True)
    graph = GraphField(default=Graph.from_text("(`it's 100%`:C)"))
    alert = GraphQueryField(null=True, blank=True)

    class Meta:
        indexes = [GraphIndex(name="near", fields=["graph"]),
                   GraphIndex(name="paths", fields=["graph"], opclasses=["graph_path_ops"], path_length=3)]
