"""The collections of the benchmark of thresholds: real ones where the data has them, and else stand-ins."""

import csv
import re
from pathlib import Path
from random import Random

from bench.chemistry_data import PIECES
from bench.database import Database
from bench.edit_data import as_text, lines_of, read_graphs
from bench.edits import Lists, one_node_edited
from bench.generate import molecule


def library(data: Path) -> list[str]:
    """SMILES."""
    paths = data / "chemistry" / "library100k.smi.gz", data / "smiles" / "HIV.csv.gz"
    if all(path.exists() for path in paths):
        return [line.split()[0] for line in lines_of(paths[0])] + [row.split(",")[0] for row in lines_of(paths[1])[1:]]
    chance = Random(1)
    return ["C" + "".join(chance.choices(PIECES, k=chance.randint(3, 10))) + "C" for _ in range(100_000)]


def halves(smiles: str, chance: Random) -> tuple[str, str] | None:
    """A molecule cut at a single bond of its main chain that is in no ring, if it has one."""
    cuts, depth, last = [], 0, "."
    rings: set[str] = set()
    for token in re.finditer(r"\[[^]]*]|Cl|Br|%\d\d|.", smiles):
        text = token[0]
        if (text[0].isalpha() or text[0] == "[") and depth == 0 and not rings and last not in ".=#/\\-":
            cuts.append(token.start())
        depth += (text == "(") - (text == ")")
        if text[-1].isdigit():
            rings ^= {text}
        last = text
    if not cuts:
        return None
    cut = chance.choice(cuts)
    return smiles[:cut], smiles[cut:]


def recombined(smiles: list[str], count: int) -> list[str]:
    """New molecules, each the start of one molecule and the end of another."""
    chance = Random(1)
    parts = [part for each in smiles if (part := halves(each, chance))]
    return [chance.choice(parts)[0] + chance.choice(parts)[1] for _ in range(count)]


def load_smiles(database: Database, table: str, smiles: list[str]) -> None:
    database.create_collection(table)
    text = "".join(f"{each} {number}\n" for number, each in enumerate(smiles))
    database.rows(f"INSERT INTO {table} SELECT * FROM graph_read(%s, 'smiles', %s)", text,
                  '{"chemistry": true, "skip_errors": true}')
    database.rows(f"VACUUM ANALYZE {table}")


def workflows(data: Path) -> list[Lists]:
    if not (data / "workflows").exists():
        chance = Random(1)
        sizes = [chance.randint(3, 25) for _ in range(2000)]
        return [Lists([str(int(chance.paretovariate(0.5)) % 300) for _ in range(size)],
                      [(max(0, node - chance.randint(1, 3)), node, "main") for node in range(1, size)], True)
                for size in sizes]
    graphs: dict[str, Lists] = {}
    places = {}
    for row in csv.DictReader(lines_of(data / "workflows" / "nodes.csv.gz")):
        graph = graphs.setdefault(row["graph_id"], Lists([], [], True))
        places[row["graph_id"], row["id"]] = len(graph.labels)
        graph.labels.append(row["label"])
    for row in csv.DictReader(lines_of(data / "workflows" / "edges.csv.gz")):
        key = row["graph_id"]
        graphs[key].edges.append((places[key, row["source"]], places[key, row["target"]], row["label"]))
    return [graph for graph in graphs.values() if graph.edges]


def grown(graphs: list[Lists], count: int) -> list[Lists]:
    """The graphs, and then copies of them in which one to three nodes are relabelled or added."""
    chance = Random(1)
    copies = []
    for graph in chance.choices(graphs, k=max(0, count - len(graphs))):
        for _ in range(chance.randint(1, 3)):
            graph = one_node_edited(chance, graph)
        copies.append(graph)
    return (graphs + copies)[:count]


def load_lists(database: Database, table: str, graphs: list[Lists]) -> None:
    """With their places as their keys."""
    database.rows(f"DROP TABLE IF EXISTS {table}; CREATE TABLE {table} (graph_id int PRIMARY KEY, graph graph)")
    database.rows(f"INSERT INTO {table} SELECT n - 1, g::graph FROM unnest(%s) WITH ORDINALITY u (g, n)",
                  [as_text(graph) for graph in graphs])
    database.rows(f"VACUUM ANALYZE {table}")


def edit_search(data: Path) -> tuple[list[Lists], list[int]]:
    """Molecules with bond labels, and the places of the queries among them."""
    if not (data / "edit").exists():
        chance = Random(1)
        made = [molecule(chance, chance.randint(6, 16)) for _ in range(4000)]
        return grown([Lists(list(each.labels), [(a, b, "1") for a, b in each.edges], False) for each in made
                      if each.edges], 40_000), list(range(50))
    graphs = list(read_graphs(data / "edit" / "aids42689.geu.gz").values())
    return graphs, [int(line.split()[0]) for line in lines_of(data / "edit" / "search-queries.tsv.gz")[1:]]
