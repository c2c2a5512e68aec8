"""Pairs of networks to align: two species with BLAST's scores, the halves of a brain, and noisy copies."""

import json
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

from bench.database import Database
from bench.edit_data import lines_of

Edge = tuple[str, str, float]


@dataclass
class Networks:
    a: list[Edge]
    b: list[Edge]
    weighted_arcs: bool = False  # or else the edges have neither direction nor weight
    truth: dict[str, str] = field(default_factory=dict)
    scores: list[Edge] = field(default_factory=list)

    def nodes(self) -> tuple[list[str], list[str]]:
        return (sorted({*(node for edge in self.a for node in edge[:2]), *self.truth}),
                sorted({*(node for edge in self.b for node in edge[:2]), *self.truth.values()}))

    def renamed(self, seed: int) -> "Networks":
        """With numbers for ids, dealt at random, so that they give no hint. Scores of other nodes are left out."""
        chance = Random(seed)
        x, y = ({node: str(number) for number, node in enumerate(chance.sample(nodes, len(nodes)))}
                for nodes in self.nodes())
        return Networks([(x[a], x[b], weight) for a, b, weight in self.a],
                        [(y[a], y[b], weight) for a, b, weight in self.b], self.weighted_arcs,
                        {x[a]: y[b] for a, b in self.truth.items()},
                        [(x[a], y[b], score) for a, b, score in self.scores if a in x and b in y])

    def share_right(self, mapping: dict[str, str], seeds: dict[str, str]) -> float:
        """Among the nodes that are no seeds."""
        rest = [node for node in self.truth if node not in seeds]
        return sum(mapping.get(node) == self.truth[node] for node in rest) / len(rest)

    def draw_seeds(self, share: float, seed: int) -> dict[str, str]:
        return dict(Random(seed).sample(sorted(self.truth.items()), round(share * len(self.truth))))


def edge_list(path: Path) -> list[Edge]:
    return [(a, b, 1) for a, b in map(str.split, lines_of(path))]


def mouse_and_worm(data: Path) -> Networks:
    folder = data / "alignment"
    hits = [line.split("\t") for line in lines_of(folder / "mouse_worm_blast.tsv.gz")]
    return Networks(edge_list(folder / "mouse.tsv.gz"), edge_list(folder / "worm.tsv.gz"),
                    scores=[(a, b, float(score)) for a, b, score in hits])


def halves_of_brain(data: Path, animal: str) -> Networks:
    neurons = [line.split(",") for line in lines_of(data / "alignment" / f"{animal}_neurons.csv.gz")[1:]]
    synapses = [line.split(",") for line in lines_of(data / "alignment" / f"{animal}_synapses.csv.gz")]
    side_of = {neuron: side for neuron, _, side in neurons}
    right = {pair: neuron for neuron, pair, side in neurons if side == "R"}
    a, b = ([(x, y, float(weight)) for x, y, weight in synapses if side_of.get(x) == side_of.get(y) == side]
            for side in "LR")
    return Networks(a, b, True, {neuron: right[pair] for neuron, pair, side in neurons if side == "L"})


def noisy_yeast(data: Path) -> Networks:
    a, b = (edge_list(data / "syeast" / f"syeast{noise}.el.gz") for noise in (0, 25))
    return Networks(a, b, truth={node: node for edge in a for node in edge[:2]})


def generated(nodes: int, edges_per_node: int, scores_per_node: int) -> Networks:
    """Two copies of a network with hubs, each with a quarter of its edges moved. Seven in ten nodes have a score
    with their true partner, and it is often not their best."""
    chance = Random(1)
    edges, ends = set(), [0, 1]
    for node in range(2, nodes):
        chosen = chance.choices(ends, k=edges_per_node)
        edges |= {(other, node) for other in chosen}
        ends += chosen + [node] * edges_per_node

    def noisy() -> list[Edge]:
        pairs = [edge if chance.random() > 0.25 else chance.sample(range(nodes), 2) for edge in sorted(edges)]
        return [(str(a), str(b), 1) for a, b in pairs]

    def scores_of(node: int) -> list[Edge]:
        others = (other for other in chance.sample(range(nodes), scores_per_node + 1) if other != node)
        partners = [node] * (chance.random() < 0.7) + list(others)
        return [(str(node), str(other), round(chance.expovariate(1 / 60) + (150 if other == node else 20), 1))
                for other in islice(partners, scores_per_node)]

    return Networks(noisy(), noisy(), False, {str(node): str(node) for node in range(nodes)},
                    [score for node in range(nodes) for score in scores_of(node)])


def store(database: Database, networks: Networks) -> None:
    """As the tables `networks (a, b)` and `scores`."""
    def node_link(nodes: list[str], edges: list[Edge]) -> str:
        return json.dumps({"directed": networks.weighted_arcs, "nodes": [{"id": node} for node in nodes],
                           "edges": [{"source": a, "target": b, **({"w": weight} if networks.weighted_arcs else {})}
                                     for a, b, weight in edges]})

    database.rows("DROP TABLE IF EXISTS networks, scores; CREATE TABLE scores (a text, b text, score float8)")
    database.rows("CREATE TABLE networks AS SELECT %s::jsonb::graph AS a, %s::jsonb::graph AS b",
                  *map(node_link, networks.nodes(), (networks.a, networks.b)))
    if networks.scores:
        database.rows("INSERT INTO scores SELECT * FROM unnest(%s, %s, %s)", *map(list, zip(*networks.scores)))


def align(database: Database, networks: Networks, structure: float, seeds: dict[str, str] | None = None,
          seed: int = 0, effort: float = 1) -> dict[str, Any]:
    """The row of graph_align() for the stored networks."""
    row: dict[str, Any] = database.value(
        "SELECT to_jsonb(g) FROM networks, graph_align(a, b, %s, %s, %s, %s, effort => %s, seed => %s) g",
        "scores" if networks.scores else None, structure, "w" if networks.weighted_arcs else None,
        json.dumps(seeds) if seeds else None, effort, seed)
    return row
