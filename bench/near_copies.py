"""tale_match on graphs with one node edited, and on whole networks without labels: does it give its true top k?"""

import json
import statistics
from dataclasses import dataclass
from pathlib import Path
from random import Random

from bench import kegg
from bench.database import Database
from bench.edits import fetch, make_queries, one_node_edited, store
from bench.run import Run, Table

# A file of the data folder, and the options to read it with. Pathways have a loader of their own.
SETS = {
    "HIV": ("smiles/HIV.csv.gz", "{}"),
    "HIV with bond labels": ("smiles/HIV.csv.gz", '{"bond_labels": true}'),
    "aids": ("aids/graphs.gfu.gz", "{}"),
    "contacts": ("contacts/graphs.gfu.gz", "{}"),
    "kegg": ("kegg/human.tar.xz", "{}"),
    **{name: (f"classes/{name}.gfu.gz", "{}") for name in ("MUTAG", "NCI1", "ENZYMES", "IMDBBINARY")},
}
NOISES = ["0", "05", "10", "15", "20", "25"]
CLEAR_LEAD = 0.05


@dataclass
class Recall:
    source_found: float
    clear_leaders: int
    clear_leaders_found: int
    recall: float
    milliseconds: float
    exhaustive_milliseconds: float


def load_set(database: Database, data: Path, name: str) -> None:
    """Makes the table graphs, with an index."""
    path, options = SETS[name]
    if name == "kegg":
        kegg.load_species(database, data, "human", "graphs")
    else:
        database.load("graphs", data / path, options)
    database.rows("SELECT tale_build_index('graphs')")


def recall(database: Database, queries: int, exhaustive: int) -> Recall:
    """Of the table graphs. The first `exhaustive` queries are also run without a shortlist."""
    sql = "SELECT m.graph_id, score FROM edited q, tale_match(q.graph, top_k => 10{}) m WHERE q.graph_id = %s"
    found, times, full_times, shares, leaders = [], [], [], [], []
    for number, key in enumerate(make_queries(database, "edited", "graphs", queries, one_node_edited)):
        time, rows = database.timed(sql.format(""), key)
        times.append(time)
        own = database.value("SELECT score FROM edited q JOIN graphs t USING (graph_id), tale_align(q.graph, t.graph) "
                             "WHERE graph_id = %s", key)
        found.append(any(row[0] == key for row in rows) or own <= rows[-1][1])
        if number >= exhaustive:
            continue
        time, best = database.timed(sql.format(", max_candidates => NULL"), key)
        full_times.append(time)
        shares.append(sum(score >= best[-1][1] for _, score in rows) / len(best))
        if len(best) == 1 or best[0][1] >= best[1][1] + CLEAR_LEAD:
            leaders.append(rows[0] == best[0])
    return Recall(statistics.mean(found), len(leaders), sum(leaders), statistics.mean(shares), statistics.mean(times),
                  statistics.mean(full_times))


def align_network(database: Database, data: Path, noise: str) -> tuple[float, float, float]:
    """The edges kept, the nodes right and the milliseconds, for the yeast network in one of its noisy copies."""
    database.create_collection("networks")
    for name in {"0", noise}:
        database.rows("INSERT INTO networks SELECT %s, graph FROM graph_read(%s::bytea, 'edgelist', %s)", name,
                      (data / "syeast" / f"syeast{name}.el.gz").read_bytes(), '{"node_labels": false}')
    names = database.column("SELECT id FROM networks, graph_nodes(graph) WHERE graph_id = '0'")
    query = fetch(database, "networks", "0")
    ids = Random(1).sample(range(len(names)), len(names))
    store(database, "networks", "shuffled", query, ids)
    time, [(edges, text)] = database.timed(
        "SELECT matched_edges, mapping::text FROM networks q, networks t, tale_align(q.graph, t.graph) "
        "WHERE q.graph_id = 'shuffled' AND t.graph_id = %s", noise)
    mapping = json.loads(text)
    return edges / len(query.edges), statistics.mean(mapping.get(str(i)) == name for i, name in zip(ids, names)), time


def measure(run: Run) -> list[Table]:
    table = Table(
        "The top 10 for a graph with one node edited",
        "Each query is a stored graph, shuffled, in which one node is relabelled or added. The source counts as "
        "found if it is in the top 10, or if ten graphs score as well. The first queries also run with "
        "`max_candidates => NULL`, which is the truth for the other columns. *Recall* is the share of the ten rows "
        f"that score as well as its tenth. A *clear leader* is {CLEAR_LEAD} or more ahead of its second.",
        ["set", "queries", "source found", "ms", "with truth", "recall", "clear leaders found", "exhaustive, ms"])
    for name, (path, _) in SETS.items():
        if not (run.data / path).exists():
            continue
        load_set(run.database, run.data, name)
        queries, exhaustive = (4, 2) if run.quick else (20, 6) if name == "contacts" else (100, 40)
        got = recall(run.database, queries, exhaustive)
        table.rows.append([name, queries, f"{got.source_found:.0%}", got.milliseconds, exhaustive, f"{got.recall:.3f}",
                           f"{got.clear_leaders_found} of {got.clear_leaders}", got.exhaustive_milliseconds])
    if not (run.data / "syeast").exists():
        return [table]
    networks = Table(
        "A network without labels in its noisy copies",
        "`tale_align` of a yeast network of 1,004 proteins, shuffled, against copies with more edges. Every edge can "
        "be kept. Many proteins have the same neighbours, so even the exact copy cannot have all nodes right.",
        ["edges added", "edges kept", "nodes right", "ms"])
    for noise in NOISES[::5 if run.quick else 1]:
        kept, right, time = align_network(run.database, run.data, noise)
        networks.rows.append([f"{int(noise)}%", f"{kept:.3f}", f"{right:.2f}", time])
    return [table, networks]
