"""tale_search: the relatives of proteins, the namesakes of pathways, and whether E-values hold."""

import statistics
from dataclasses import dataclass
from pathlib import Path

from bench import kegg
from bench.database import Database
from bench.edits import make_queries, rewired
from bench.near_copies import SETS, load_set
from bench.run import Run, Table

E_VALUES = [0.01, 0.1, 1, 10]

# SCOP keeps these folds apart, though their members are widely held to be related.
MERGED_FOLDS = {**{f"c.{number}": "Rossmann-like" for number in (2, 3, 4, 5, 27, 28, 30, 31)},
                **{f"b.{number}": "beta-propeller" for number in range(66, 71)}}


def merged_fold(fold: str) -> str:
    return MERGED_FOLDS.get(fold, fold)


class Families:
    """The SCOP classes of the chains, and the chains that have a relative."""

    def __init__(self, path: Path) -> None:
        self.families = {key: set(classes.split(",")) for key, classes in map(str.split, path.read_text().splitlines())}
        self.folds = {key: {name.rsplit(".", 2)[0] for name in names} for key, names in self.families.items()}
        self.relatives = {key: {other for other, theirs in self.families.items() if other != key and ours & theirs}
                          for key, ours in self.families.items()}
        self.queries = sorted(key for key, relatives in self.relatives.items() if relatives)

    def found(self, query: str, ranking: list[str]) -> float:
        """The share of the query's relatives that come before the first chain of another fold."""
        count = 0
        for key in ranking:
            if not self.folds[query] & self.folds[key]:
                break
            count += key in self.relatives[query]
        return count / len(self.relatives[query])


@dataclass
class Outcome:
    found: float
    milliseconds: float
    other_folds: list[float]  # their E-values


def search_relatives(database: Database, families: Families, queries: list[str], call: str) -> list[Outcome]:
    e_value = "e_value" if "tale_search" in call else "NULL"
    outcomes = []
    for query in queries:
        time, rows = database.timed(f"SELECT graph_id, {e_value} FROM {call}", query)
        outcomes.append(Outcome(families.found(query, [key for key, _ in rows]), time,
                                [e for key, e in rows if not families.folds[query] & families.folds[key]]))
    return outcomes


def first_and_found(outcomes: list[Outcome]) -> tuple[float, float]:
    return statistics.mean(each.found > 0 for each in outcomes), statistics.mean(each.found for each in outcomes)


def chance_rows(database: Database, queries: int, arguments: str = "", shuffle: bool = True) -> list[float]:
    """The mean rows at or below each of E_VALUES, for rewired graphs of the table graphs."""
    keys = make_queries(database, "rewired", "graphs", queries, rewired, shuffle)
    values = database.column(f"SELECT e_value FROM rewired q, tale_search(q.graph, 100{arguments})")
    return [sum(value <= limit for value in values) / len(keys) for limit in E_VALUES]


def namesakes(database: Database, data: Path, function: str) -> tuple[int, int]:
    """How many fly pathways find the human one of their number first, and how many have one."""
    kegg.load(database, data, "fly")
    firsts = database.column(
        f"SELECT m.graph_id = namesake.graph_id FROM fly q JOIN human namesake "
        f"ON substr(q.graph_id, 4) = substr(namesake.graph_id, 4) "
        f"LEFT JOIN {function}(q.graph, top_k => 1, collection => 'human', groups => 'ko_groups') m ON true "
        f"WHERE graph_edge_count(q.graph) >= 5")
    return sum(map(bool, firsts)), len(firsts)


def relatives(run: Run) -> tuple[Table, list[float]]:
    families = Families(run.data / "contacts" / "families.tsv")
    load_set(run.database, run.data, "contacts")
    table = Table(
        "The relatives of a protein",
        f"Each of the {len(families.queries)} chains that share a SCOP family with another is a query among the "
        "rest. Its top 20 is read down to the first chain that shares no fold with it. *First* is the share of "
        "queries with a relative before that, and *found* the mean share of their relatives. The constants were "
        "tuned on every second query, and the last two columns are for the others.",
        ["search", "queries", "first", "found", "ms", "first, held out", "found, held out"])
    other_folds = []
    for name, call, step in (("`tale_search`", "tale_search(%s)", 1),
                             ("`ordered => true`", "tale_search(%s, ordered => true)", 1),
                             ("`ordered => false`", "tale_search(%s, ordered => false)", 7),
                             ("`tale_match`", "tale_match(%s)", 13)):
        outcomes = search_relatives(run.database, families, families.queries[::101 if run.quick else step], call)
        table.rows.append([name, len(outcomes), *(f"{share:.3f}" for share in first_and_found(outcomes)),
                           statistics.mean(each.milliseconds for each in outcomes),
                           *(f"{share:.3f}" for share in first_and_found(outcomes[1::2]))])
        if name == "`tale_search`":
            other_folds = [statistics.mean(sum(e <= limit for e in each.other_folds) for each in outcomes)
                           for limit in E_VALUES]
    return table, other_folds


def measure(run: Run) -> list[Table]:
    database = run.database
    chance = Table(
        "E-values",
        "The mean rows at or below each E-value, which should be no more than that value. A rewired query keeps the "
        "degrees of a stored graph, and has its labels dealt anew. Proteins of different folds are a harder test, as "
        "many share a motif, or a domain that the classes list for only one of them. Those domains give rows at any "
        "E-value, however low. The [single domains of SCOP40](#protein-structures) have no such rows.",
        ["queries", *map(str, E_VALUES)])
    tables = [chance]
    for name in ("contacts", "HIV", "aids", "kegg"):
        if not (run.data / SETS[name][0]).exists():
            continue
        load_set(database, run.data, name)
        count = 3 if run.quick else 20
        chance.rows.append([f"rewired {name}", *chance_rows(database, count)])
        if name == "contacts":
            chance.rows.append(["the same, in order", *chance_rows(database, count, ", ordered => true", False)])
    if (run.data / "contacts" / "families.tsv").exists():
        table, other_folds = relatives(run)
        tables.insert(0, table)
        chance.rows.append(["real proteins, rows of another fold", *other_folds])
    if (run.data / "kegg" / "fly.tar.xz").exists():
        table = Table("The human namesake of a fly pathway",
                      "Each fly pathway with a namesake and five or more edges, among the human ones, with KO groups.",
                      ["search", "namesake first", "queries"])
        table.rows = [[f"`{name}`", *namesakes(database, run.data, name)] for name in ("tale_search", "tale_match")]
        tables.append(table)
    return tables
