"""The values of the PostgreSQL extension graphmatch.

Each driver and ORM has a module of its own, which alone imports it: graphmatch.psycopg, graphmatch.psycopg2,
graphmatch.asyncpg, graphmatch.sqlalchemy and graphmatch.django.
"""

from graphmatch._elements import Edge, Node, Value
from graphmatch._graph import Graph
from graphmatch._graphquery import GraphQuery
from graphmatch._match import Match, typed_mapping
from graphmatch._networkx import DataLossWarning
from graphmatch._pictures import draw_with

__all__ = ["DataLossWarning", "Edge", "Graph", "GraphQuery", "Match", "Node", "Value", "draw_with", "typed_mapping"]
