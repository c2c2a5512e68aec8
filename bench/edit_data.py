"""Graphs with known edit distances and common subgraphs, and the text forms in which other solvers read them."""

import gzip
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random

from bench.database import Database
from bench.edits import Lists

# The costs of `weighted-pairs`, which GEDLIB calls CHEM_2.
CHEMICAL_COSTS = ('{"insert_node": 2.75, "delete_node": 2.75, "relabel_node": 5.5, '
                  '"insert_edge": 0.825, "delete_edge": 0.825, "relabel_edge": 0.825}')
GRAPHS_OF = {"molecule-pairs": "aids42689.geu", "molecule-pairs-timed": "aids42689.geu",
             "mcs-molecules": "aids42689.geu", "weighted-pairs": "weighted.geu", "aids700-pairs": "aids700.gfu",
             "linux-pairs": "linux.gfu", "imdb-pairs": "imdb.gfu"}


@dataclass
class Pair:
    a: Lists
    b: Lists
    answers: list[str]  # the other columns of its row


def lines_of(path: Path) -> list[str]:
    return gzip.decompress(path.read_bytes()).decode().splitlines()


@cache
def read_graphs(path: Path) -> dict[str, Lists]:
    """A GFU or GEU file. An edge without a label gets the label 0."""
    graphs = {}
    lines = iter(lines_of(path))
    for name in lines:
        labels: list[str | None] = [next(lines) for _ in range(int(next(lines)))]
        edges = [[*next(lines).split(), "0"] for _ in range(int(next(lines)))]
        graphs[name[1:]] = Lists(labels, [(int(edge[0]), int(edge[1]), edge[2]) for edge in edges], False)
    return graphs


def shuffled(chance: Random, graph: Lists) -> Lists:
    order = chance.sample(range(len(graph.labels)), len(graph.labels))
    place = {old: new for new, old in enumerate(order)}
    return Lists([graph.labels[old] for old in order], [(place[a], place[b], label) for a, b, label in graph.edges],
                 graph.directed)


def read_pairs(data: Path, name: str, most: int | None = None) -> list[Pair]:
    """A seeded sample, with the nodes shuffled so that their numbers give no solver a hint."""
    graphs = read_graphs(data / "edit" / f"{GRAPHS_OF[name]}.gz")
    rows = [line.split("\t") for line in lines_of(data / "edit" / f"{name}.tsv.gz")[1:]]
    chance = Random(1)
    if most is not None and most < len(rows):
        rows = chance.sample(rows, most)
    return [Pair(shuffled(chance, graphs[a]), shuffled(chance, graphs[b]), answers) for a, b, *answers in rows]


def as_text(graph: Lists) -> str:
    arrow = "->" if graph.directed else "-"
    return ",".join([f"({node}:`{label}`)" for node, label in enumerate(graph.labels)]
                    + [f"({a})-[:`{label}`]{arrow}({b})" for a, b, label in graph.edges])


def store_pairs(database: Database, pairs: Sequence[Pair]) -> None:
    database.rows("DROP TABLE IF EXISTS pairs; CREATE TABLE pairs (number int PRIMARY KEY, a graph, b graph)")
    database.rows("INSERT INTO pairs SELECT n, a::graph, b::graph FROM unnest(%s, %s) WITH ORDINALITY u (a, b, n)",
                  [as_text(pair.a) for pair in pairs], [as_text(pair.b) for pair in pairs])


def write_for_peers(path: Path, graphs: Sequence[Lists]) -> None:
    """The form that AStar-BMao and BBB read."""
    path.write_text("".join(
        f"t # {number}\n" + "".join(f"v {node} {label}\n" for node, label in enumerate(graph.labels))
        + "".join(f"e {a} {b} {label}\n" for a, b, label in graph.edges) for number, graph in enumerate(graphs)))
