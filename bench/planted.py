"""Planted queries: regions of known graphs under noise, and how well a search recovers them."""

import gzip
import json
import statistics
from dataclasses import dataclass
from pathlib import Path

from bench.database import Database

Edges = set[frozenset[str]]


@dataclass
class Planted:
    name: str
    source: str
    truth: dict[str, str]

    @property
    def noise(self) -> int:
        return int(self.name.split("noise")[1].split("_")[0])


@dataclass
class Recovery:
    """Means over some queries. One whose source is not ranked first counts as 0."""

    first: float
    edges_kept: float
    nodes_right: float
    milliseconds: float


def load_planted(database: Database, folder: Path) -> list[Planted]:
    """Loads the tables graphs and planted."""
    database.load("graphs", folder / "graphs.gfu.gz")
    database.load("planted", folder / "planted.gfu.gz")
    lines = gzip.decompress((folder / "planted-truth.tsv.gz").read_bytes()).decode().splitlines()
    return [Planted(name, source, dict(pair.split(":") for pair in pairs.split()))
            for name, source, pairs in (line.split("\t") for line in lines)]


def edges_of(database: Database, table: str, key: str) -> Edges:
    sql = f"SELECT source, target FROM {table}, graph_edges(graph) WHERE graph_id = %s"
    return {frozenset(edge) for edge in database.rows(sql, key)}


def conserved(query: Edges, target: Edges, mapping: dict[str, str]) -> int:
    return sum(frozenset(mapping.get(node, "") for node in edge) in target for edge in query)


def search_sql(arguments: str, columns: str = "m.graph_id") -> str:
    """A search for the planted query that the one parameter names."""
    return f"SELECT {columns} FROM planted p, tale_match(p.graph, {arguments}) m WHERE p.graph_id = %s"


def recovery(database: Database, queries: list[Planted], arguments: str) -> Recovery:
    figures = []
    targets = {source: edges_of(database, "graphs", source) for source in {query.source for query in queries}}
    for query in queries:
        time, rows = database.timed(search_sql(arguments, "m.graph_id, m.mapping::text"), query.name)
        if not rows or rows[0][0] != query.source:
            figures.append((0.0, 0.0, 0.0, time))
            continue
        mapping = json.loads(rows[0][1])
        edges = edges_of(database, "planted", query.name)
        target = targets[query.source]
        kept = conserved(edges, target, mapping) / conserved(edges, target, query.truth)
        right = statistics.mean(float(mapping.get(node) == partner) for node, partner in query.truth.items())
        figures.append((1.0, kept, right, time))
    return Recovery(*(statistics.mean(column) for column in zip(*figures)))


def load_biogrid(database: Database, folder: Path) -> None:
    """Loads the table networks, in which each gene is its own label, and the groups table homologene."""
    def pairs(name: str) -> list[list[str]]:
        lines = gzip.decompress((folder / f"{name}.tsv.gz").read_bytes()).decode().splitlines()
        return [list(column) for column in zip(*(line.split() for line in lines if line.strip()))]

    database.create_collection("networks")
    for species in ("human", "mouse", "rat"):
        sources, targets = pairs(species)
        genes = sorted({*sources, *targets})
        database.rows("INSERT INTO networks VALUES (%s, graph_build(%s, %s, %s, %s))",
                      species, genes, genes, sources, targets)
    database.rows("CREATE TABLE homologene AS SELECT * FROM unnest(%s::text[], %s::text[]) u (label, group_id)",
                  *pairs("homologene"))
    database.rows("ANALYZE homologene")


def keepable_edges(database: Database, species: str) -> int:
    """The edges of a network that have a counterpart in the human one."""
    groups = {label: group for label, group in database.rows("SELECT label, group_id FROM homologene")}

    def by_group(key: str) -> list[frozenset[str]]:
        return [frozenset(groups.get(gene, "gene " + gene) for gene in edge)
                for edge in edges_of(database, "networks", key)]

    human = set(by_group("human"))
    return sum(edge in human for edge in by_group(species))
