"""The sets of queries on which special_cases.py weighs each special case.

Each gives the words for its row of the table, and its statements. A statement's result is only what every right
answer agrees on, so not the mappings. Where answers may differ, the better one sorts first. A set whose data is
missing has no statements.
"""

import gzip
import re
from collections.abc import Callable
from pathlib import Path
from random import Random

from bench import kegg
from bench.database import Database
from bench.generate import from_gfu
from bench.hard import MOTIFS, as_text, renumbered
from bench.sing_peers import split_gfu

Queries = tuple[str, list[str]]


class Data:
    """Loads each file when it is first asked for."""

    def __init__(self, database: Database, folder: Path) -> None:
        self.database = database
        self.folder = folder

    def lacks(self, table: str) -> bool:
        return self.database.value("SELECT to_regclass(%s)", table) is None

    def table(self, file: str) -> str:
        name = re.sub(r"\W", "_", file.partition(".")[0])
        if self.lacks(name) and (self.folder / file).exists():
            self.database.load(name, self.folder / file)
        elif self.lacks(name):
            self.database.create_collection(name)
        return name

    def graphs(self, folder: str) -> str:
        return self.table(f"{folder}/graphs.gfu.gz")

    def molecules(self, count: int, indexed: bool = False) -> str:
        name = f"molecules_{count}{'_indexed' if indexed else ''}"
        if self.lacks(name):
            self.database.create_collection(name)
            self.database.rows(f"INSERT INTO {name} SELECT * FROM {self.graphs('aids')} WHERE graph_id::int < {count}")
            self.database.rows(f"VACUUM ANALYZE {name}")
            if indexed:
                self.database.rows("SELECT sing_build_index(%s)", name)
        return name

    def each(self, table: str, stride: int = 1, where: str = "true") -> list[str]:
        """An expression for every so manyth graph of the table."""
        keys = self.database.column(f"SELECT quote_literal(graph_id) FROM {table} WHERE {where} ORDER BY 1")
        return [f"(SELECT graph FROM {table} WHERE graph_id = {key})" for key in keys[::stride]]

    def published(self, folder: str, stride: int, edges: int | None = None) -> list[str]:
        where = "true" if edges is None else f"graph_edge_count(graph) = {edges}"
        return self.each(self.table(f"{folder}/queries.gfu"), stride, where)

    def pathways(self, stride: int) -> list[str]:
        if self.lacks("human"):
            kegg.load(self.database, self.folder)
        return self.each("human", stride)


Workload = Callable[[Data], Queries]


def sing(query: str, collection: str, more: str) -> str:
    return f"SELECT count(*), sum(occurrences) FROM sing_count({query}, {more}, collection => '{collection}')"


def sigma(query: str, collection: str, deletions: int) -> str:
    return f"SELECT count(*), sum(deletions) FROM sigma_match({query}, {deletions}, '{collection}')"


def saga(query: str, collection: str, more: str) -> str:
    return (f"SELECT -count(*), sum(distance), -sum(optimal::int), sum(p_value) "
            f"FROM saga_match({query}, {more}, collection => '{collection}')")


def ring(size: int, label: str = "C") -> str:
    return "--".join(f"({node}:{label})" for node in [*range(size), 0])


def apart(*parts: str) -> str:
    """An expression for a graph with these components."""
    return "'" + ", ".join(part.replace("(", f"(part{i}_") for i, part in enumerate(parts)) + "'::graph"


CARBOXYL = "(a:O)--(b:C)--(c:O)--(d:H)"
NITRO = "(a:O)--(b:N)--(c:O)"
METHYL = "(a:H)--(b:C)--(c:H), (b:C)--(d:H)"
AMIDE = "(a:O)--(b:C)--(c:N)--(d:H)"


def in_molecules(data: Data) -> Queries:
    return "published, in 4,000 molecules", [sing(q, data.molecules(4000), "1") for q in data.published("aids", 4)]


def counts_in_molecules(data: Data) -> Queries:
    return "counts of those", [sing(q, data.molecules(4000), "NULL") for q in data.published("aids", 4)]


def in_indexed_molecules(data: Data) -> Queries:
    return "published, in 40,000 molecules", [sing(q, data.molecules(40000, True), "1")
                                              for q in data.published("aids", 2)]


def in_large_graphs(data: Data) -> Queries:
    return "in contact maps, backbones and STRING networks", [
        sing(q, data.graphs(name), "1") for name in ("dense-contacts", "backbones", "string-go")
        for q in data.published(name, 4)]


def counts_in_networks(data: Data) -> Queries:
    return "counts up to 100,000 in yeast, human and STRING", [
        sing(q, data.graphs(name), "100000") for name in ("yeast", "human", "string-go")
        for q in data.published(name, 2)]


def motifs_in_networks(data: Data, more: str) -> list[str]:
    return [sing(apart(motif), data.graphs(name), f"unique_subgraphs => true{more}")
            for name in ("yeast", "hprd") for motif in MOTIFS.values()]


def motifs(data: Data) -> Queries:
    return "counts of motifs in yeast and HPRD", motifs_in_networks(data, "")


def induced_motifs(data: Data) -> Queries:
    return "induced counts of motifs in yeast and HPRD", motifs_in_networks(data, ", induced => true")


def counts_of_components(data: Data) -> Queries:
    parts = [(ring(6), NITRO), (METHYL, NITRO), (ring(5), "(a:N)--(b:H)", "(a:O)"),
             ("(a:C)--(b:C)--(c:C)", "(a:N)--(b:H)")]
    return "disconnected, in molecules and backbones", [
        sing(apart(*each), collection, "NULL") for collection in (data.molecules(4000), data.graphs("backbones"))
        for each in parts]


def hard_pairs(data: Data) -> Queries:
    patterns = data.each(data.table("hard/pairs.gfu.gz"), where="graph_id LIKE '%.pattern'")
    return "hard unlabelled pairs", [f"SELECT {each.replace('.pattern', '.target')} @> {each}" for each in patterns]


def in_themselves(data: Data) -> Queries:
    if data.lacks("renumbered"):
        data.database.create_collection("renumbered")
        texts = split_gfu(gzip.decompress((data.folder / "backbones" / "graphs.gfu.gz").read_bytes()).decode())
        for name, text in list(texts.items())[::3]:
            data.database.rows("INSERT INTO renumbered VALUES (%s, %s)", name,
                               as_text(renumbered(Random(1), from_gfu(text))))
    return "backbones, each renumbered and in itself", [
        f"SELECT {each.replace('renumbered', data.graphs('backbones'))} @> {each}" for each in data.each("renumbered")]


def one_deletion(data: Data) -> Queries:
    return "with 1 deletion, in 40,000 molecules", [sigma(q, data.molecules(40000, True), 1) for edges in (16, 32)
                                                    for q in data.published("aids", 5, edges)]


def four_deletions(data: Data) -> Queries:
    return "with 4 deletions, in 1,000 molecules", [sigma(q, data.molecules(1000, True), 4) for edges in (16, 32)
                                                    for q in data.published("aids", 2, edges)]


def deletions_of_components(data: Data) -> Queries:
    return "of four like rings or groups with 2 deletions, in 1,000 molecules", [
        sigma(apart(*[part] * 4), data.molecules(1000, True), 2) for part in (ring(6), CARBOXYL, NITRO, METHYL, AMIDE)]


def co_stars(data: Data) -> Queries:
    films = data.table("classes/IMDBBINARY.gfu.gz")
    return "small networks of co-stars with 2 deletions, in IMDBBINARY", [
        sigma(q, films, 2) for q in data.each(films, 20, "graph_node_count(graph) <= 14")]


def false_edges(data: Data) -> Queries:
    return "in yeast with false edges", [sigma(q, data.graphs("yeast"), 2)
                                         for q in data.each(data.table("yeast/false-edges.gfu"))]


def among_pathways(data: Data, stride: int, more: str) -> list[str]:
    return [saga(q, "human", f"top_k => NULL, groups => 'ko_groups', {more}") for q in data.pathways(stride)]


def pathways(data: Data) -> Queries:
    return "pathways, each against all", among_pathways(data, 10, "directed => false")


def directed_pathways(data: Data) -> Queries:
    return "pathways with direction, each against all", among_pathways(data, 10, "directed => true")


def pathways_with_few_gaps(data: Data) -> Queries:
    return "pathways with `p_gap => 0.7`", among_pathways(data, 10, "directed => false, p_gap => 0.7")


def p_values(data: Data) -> Queries:
    return "pathways with p-values", among_pathways(data, 60, "directed => false, random_graphs => 100")


def gapped_molecules(data: Data) -> Queries:
    return "of 16 and 32 edges, in 10 molecules", [saga(q, data.molecules(10), "top_k => NULL") for edges in (16, 32)
                                                   for q in data.published("aids", 10, edges)]


def whole_molecules(data: Data) -> Queries:
    return "whole molecules, in 10 molecules", [saga(q, data.molecules(10), "top_k => NULL")
                                                for q in data.each(data.molecules(4000), 400)]


def closest_molecules(data: Data) -> Queries:
    return "of 8 and 16 edges, for the top 5 of 150 molecules", [
        saga(q, data.molecules(150), "top_k => 5") for edges in (8, 16) for q in data.published("aids", 10, edges)]
