"""Seeded stand-ins for the real data: the same files, sizes and kinds of graph."""

import gzip
import io
import tarfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from random import Random

from bench import kegg
from bench.saga import DISEASES

Edge = tuple[int, int]


@dataclass
class Graph:
    labels: list[str]
    edges: list[Edge]

    def neighbours(self) -> list[list[int]]:
        lists: list[list[int]] = [[] for _ in self.labels]
        for a, b in self.edges:
            lists[a].append(b)
            lists[b].append(a)
        return lists


def simple(edges: Iterable[Edge]) -> list[Edge]:
    return sorted({(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]})


def molecule(chance: Random, heavy_atoms: int) -> Graph:
    valence = {"C": 4, "N": 3, "O": 2, "S": 2, "Cl": 1}
    labels = ["C"] + chance.choices(list(valence), [72, 10, 15, 2, 1], k=heavy_atoms - 1)
    free = [valence[label] - (label == "C" and chance.random() < 0.6) for label in labels]
    edges = []
    for atom in range(1, heavy_atoms):
        near = [other for other in range(max(0, atom - 6), atom) if free[other] > 0]
        for other in near[-1:] + (near[:1] if len(near) > 3 and free[atom] > 2 and chance.random() < 0.3 else []):
            edges.append((other, atom))
            free[other] -= 1
            free[atom] -= 1
    for atom in range(heavy_atoms):
        for _ in range(free[atom]):
            edges.append((atom, len(labels)))
            labels.append("H")
    return Graph(labels, edges)


def contact_map(chance: Random, residues: int, reach: int = 3) -> Graph:
    edges = [(i, i + step) for i in range(residues) for step in range(1, reach + 1)
             if i + step < residues and (step == 1 or chance.random() < 0.7)]
    for _ in range(residues // 10):  # stretches of the chain that lie side by side
        a, b = chance.randrange(residues - 12), chance.randrange(12, residues)
        edges += [(a + i, b - i - j) for i in range(8) for j in range(3) if chance.random() < 0.65]
    return Graph(chance.choices("ACDEFGHIKLMNPQRSTVWY", k=residues), simple(edges))


def network(chance: Random, nodes: int, links: int, labels: int) -> Graph:
    """Preferential attachment that also closes triangles, with labels of falling frequency."""
    edges = [(0, 1)]
    for node in range(2, nodes):
        for _ in range(chance.randint(1, 2 * links - 1) // 2 + 1):
            edges += [(node, end) for end in chance.choice(edges)[chance.randrange(2):]]
    names = [str(label) for label in range(labels)]
    return Graph(chance.choices(names, [1 / (3 + i) for i in range(labels)], k=nodes), simple(edges))


def region(chance: Random, graph: Graph, size: int) -> tuple[Graph, list[int]]:
    """A connected part with all its edges, and where its nodes came from."""
    neighbours = graph.neighbours()
    found = {chance.randrange(len(neighbours)): 0}
    frontier = list(neighbours[next(iter(found))])
    while frontier and len(found) < size:
        node = frontier.pop(chance.randrange(len(frontier)))
        if node not in found:
            found[node] = len(found)
            frontier += neighbours[node]
    edges = [(found[a], found[b]) for a, b in graph.edges if a in found and b in found]
    return Graph([graph.labels[node] for node in found], edges), list(found)


def exact_query(chance: Random, graphs: list[Graph], edges: int) -> Graph:
    while True:
        part, _ = region(chance, chance.choice(graphs), edges + 1)
        kept = sorted(part.edges, key=max)[:edges]
        if len(kept) == edges:
            return Graph(part.labels[:max(max(edge) for edge in kept) + 1], kept)


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(text.encode(), 1) if path.suffix == ".gz" else text.encode())


def to_gfu(name: str, graph: Graph) -> str:
    return "\n".join([f"#{name}", str(len(graph.labels)), *graph.labels, str(len(graph.edges)),
                      *(f"{a} {b}" for a, b in graph.edges), ""])


def from_gfu(text: str) -> Graph:
    lines = text.strip().splitlines()
    end = 2 + int(lines[1])
    return Graph(lines[2:end], [(int(a), int(b)) for a, b in map(str.split, lines[end + 1:])])


def write_gfu(path: Path, graphs: dict[str, Graph]) -> None:
    write(path, "".join(to_gfu(name, graph) for name, graph in graphs.items()))


def write_planted(chance: Random, folder: Path, graphs: list[Graph], size: int, count: int, noises: range) -> None:
    queries, truths = {}, []
    sources = [number for number, graph in enumerate(graphs) if len(graph.labels) >= size]
    for name, noise in ((f"n{size}_noise{noise}_{i:02}", noise / 100) for noise in noises for i in range(count)):
        source = chance.choice(sources)
        part, origins = region(chance, graphs[source], size)
        nodes = range(len(origins))
        edges = [(chance.choice(nodes), chance.choice(nodes)) if chance.random() < noise else edge
                 for edge in part.edges]
        labels = [chance.choice(part.labels) if chance.random() < noise / 2 else label for label in part.labels]
        queries[name] = Graph(labels, simple(edges))
        pairs = " ".join(f"{node}:{origins[node]}" for node in nodes if labels[node] == part.labels[node])
        truths.append(f"{name}\t{source}\t{pairs}\n")
    write_gfu(folder / "planted.gfu.gz", queries)
    write(folder / "planted-truth.tsv.gz", "".join(truths))


def write_species(chance: Random, folder: Path) -> None:
    human = network(chance, 13000, 9, 1)
    groups = [f"human{gene}\t{gene}\n" for gene in range(len(human.labels))]
    write(folder / "human.tsv.gz", "".join(f"human{a}\thuman{b}\n" for a, b in human.edges))
    for name, size in (("mouse", 4000), ("rat", 1600)):
        part, origins = region(chance, human, size)
        edges = chance.sample(part.edges, size // 2) + network(chance, size, 1, 1).edges
        write(folder / f"{name}.tsv.gz", "".join(f"{name}{a}\t{name}{b}\n" for a, b in simple(edges)))
        groups += [f"{name}{gene}\t{origin}\n" for gene, origin in enumerate(origins)]
    write(folder / "homologene.tsv.gz", "".join(groups))


def write_pathways(chance: Random, folder: Path) -> None:
    """Pathways that share modules, under the names that the SAGA benchmark asks for."""
    named = sorted({*DISEASES, *(name for finding in kegg.FINDINGS for name in finding[:2])})
    names = [name[3:] for name in named] + [f"9{i:04}" for i in range(358 - len(named))]
    modules = {name: [0] * (i < len(named)) + chance.sample(range(1, 400), chance.randint(2, 12))
               for i, name in enumerate(names)}

    def kgml(species: str, name: str) -> bytes:
        genes = [8 * module + i for module in modules[name] for i in range(8)]
        entries = [f'<entry id="{i}" name="{species}:{gene}" type="gene"/>' for i, gene in enumerate(genes)]
        relations = [f'<relation entry1="{i - 1 if i % 8 else chance.randrange(i)}" entry2="{i}" type="PPrel"/>'
                     for i in range(1, len(genes))]
        return f'<pathway name="path:{species}{name}">{"".join(entries + relations)}</pathway>'.encode()

    write(folder / "gene_ko.tsv.gz",
          "".join(f"{species}:{gene}\tko:K{gene:05}\n" for species in ("hsa", "mmu") for gene in range(3200)))
    for archive_name, species, members in (("human", "hsa", names), ("mouse", "mmu", ["04310"])):
        with tarfile.open(folder / f"{archive_name}.tar.xz", "w:xz") as archive:
            for name in members:
                content = kgml(species, name)
                member = tarfile.TarInfo(f"{species}{name}.xml")
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))


def generate(folder: Path) -> None:
    chance = Random(1)

    def collection(name: str, count: int, make: Callable[[], Graph], query_edges: list[int], each: int) -> list[Graph]:
        graphs = [make() for _ in range(count)]
        write_gfu(folder / name / "graphs.gfu.gz", {str(number): graph for number, graph in enumerate(graphs)})
        write_gfu(folder / name / "queries.gfu", {f"query{edges}_{i:03}": exact_query(chance, graphs, edges)
                                                  for edges in query_edges for i in range(each)})
        return graphs

    sizes = [8, 16, 32, 64]
    collection("aids", 40000, lambda: molecule(chance, chance.randint(8, 42)), [4, 8, 16, 32], 50)
    collection("dense-contacts", 50, lambda: contact_map(chance, chance.randint(100, 700), 14), sizes, 10)
    collection("backbones", 30, lambda: molecule(chance, chance.randint(500, 3000)), sizes, 10)
    collection("string-go", 20, lambda: network(chance, chance.randint(1000, 9000), 5, 46), sizes, 10)
    collection("human", 1, lambda: network(chance, 4600, 20, 44), sizes, 20)
    maps = collection("contacts", 855, lambda: contact_map(chance, chance.randint(50, 600)), [], 0)
    yeast = collection("yeast", 1, lambda: network(chance, 3100, 4, 71), [60, 120, 240, 400], 20)
    hprd = collection("hprd", 1, lambda: network(chance, 9400, 4, 307), [], 0)
    write_planted(chance, folder / "contacts", maps, 150, 20, range(10, 31, 10))
    write_planted(chance, folder / "yeast", yeast, 500, 10, range(10, 21, 10))
    write_planted(chance, folder / "hprd", hprd, 3000, 5, range(10, 21, 10))
    write_species(chance, folder / "biogrid")
    write_pathways(chance, folder / "kegg")
