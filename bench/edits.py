"""Queries that are made from stored graphs: near copies, and random graphs that are related to nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from bench.database import Database


@dataclass
class Lists:
    """A graph as lists, in which an edge names its ends by their places."""

    labels: list[str | None]
    edges: list[tuple[int, int, str | None]]
    directed: bool


def fetch(database: Database, table: str, key: str) -> Lists:
    row = "WHERE graph_id = %s"
    nodes = database.rows(f"SELECT id, label FROM {table}, graph_nodes(graph) {row}", key)
    edges = database.rows(f"SELECT source, target, label FROM {table}, graph_edges(graph) {row}", key)
    place = {node: number for number, (node, _) in enumerate(nodes)}
    return Lists([label for _, label in nodes], [(place[a], place[b], label) for a, b, label in edges],
                 database.value(f"SELECT graph_is_directed(graph) FROM {table} {row}", key))


def store(database: Database, table: str, key: str, graph: Lists, ids: list[int]) -> None:
    database.rows(f"INSERT INTO {table} VALUES (%s, graph_build(%s::text[], %s::text[], %s::text[], %s::text[], "
                  "%s::text[], %s))", key, ids, graph.labels, [ids[a] for a, _, _ in graph.edges],
                  [ids[b] for _, b, _ in graph.edges], [label for _, _, label in graph.edges], graph.directed)


def one_node_edited(chance: Random, graph: Lists) -> Lists:
    """One node gets another of the graph's labels, or a new one hangs from it. In a molecule that is an atom."""
    node = chance.randrange(len(graph.labels))
    others = [label for label in graph.labels if label != graph.labels[node]]
    if others and chance.random() < 0.5:
        return Lists(graph.labels[:node] + [chance.choice(others)] + graph.labels[node + 1:], graph.edges,
                     graph.directed)
    edge = (node, len(graph.labels), chance.choice(graph.edges)[2])
    return Lists(graph.labels + [chance.choice(graph.labels)], graph.edges + [edge], graph.directed)


def rewired(chance: Random, graph: Lists) -> Lists:
    """Edges trade their ends, which keeps every degree, and the labels are dealt anew."""
    edges = list(graph.edges)
    joined = {frozenset(edge[:2]) for edge in edges}
    for _ in range(10 * len(edges)):
        i, j = chance.randrange(len(edges)), chance.randrange(len(edges))
        (a, b, first), (c, d, second) = edges[i], edges[j]
        if not graph.directed and chance.random() < 0.5:
            c, d = d, c
        new = {frozenset((a, d)), frozenset((c, b))}
        if len({a, b, c, d}) == 4 and not new & joined:
            joined -= {frozenset((a, b)), frozenset((c, d))}
            joined |= new
            edges[i], edges[j] = (a, d, first), (c, b, second)
    return Lists(chance.sample(graph.labels, len(graph.labels)), edges, graph.directed)


def make_queries(database: Database, table: str, source: str, count: int,
                 edit: Callable[[Random, Lists], Lists], shuffle: bool = True) -> list[str]:
    """Fills a table with edits of a seeded sample of the source's graphs, under their keys, and returns those."""
    chance = Random(1)
    keys = database.column(f"SELECT graph_id FROM {source} WHERE graph_edge_count(graph) >= 5 ORDER BY 1")
    keys = chance.sample(keys, min(count, len(keys)))
    database.create_collection(table)
    for key in keys:
        graph = edit(chance, fetch(database, source, key))
        ids = list(range(len(graph.labels)))
        store(database, table, key, graph, chance.sample(ids, len(ids)) if shuffle else ids)
    return keys
