"""How often a mouse pathway of WikiPathways finds its human namesake."""

import tarfile
from pathlib import Path

from bench.database import Database
from bench.run import Run, Table

FIRST_MATCHES = """
    SELECT count(*), count(*) FILTER (WHERE lower(mouse.fields ->> 'title') = lower(human.fields ->> 'title')),
           count(*) FILTER (WHERE found IS NULL)
    FROM mouse
    LEFT JOIN saga_match(mouse.graph, top_k => 1, collection => 'human', groups => 'symbols', directed => %s) found
        ON true
    LEFT JOIN human ON human.graph_id = found.graph_id"""


def load(database: Database, data: Path) -> None:
    """Makes the collections mouse and human, and the groups of docs/pathways.md."""
    for species in ("mouse", "human"):
        database.rows(f"CREATE TABLE {species} (graph_id text PRIMARY KEY, graph graph, fields jsonb)")
    with tarfile.open(data / "wikipathways" / "gpml.tar.xz") as archive:
        for member in archive:
            if file := archive.extractfile(member):
                species = "mouse" if Path(member.name).parent.name == "mouse" else "human"
                database.rows(f"INSERT INTO {species} SELECT * FROM graph_read_records(%s::bytea)", file.read())
    database.rows("""CREATE TABLE symbols AS SELECT DISTINCT label, upper(label) AS group_id
                     FROM (TABLE mouse UNION ALL TABLE human) pathways, graph_nodes(graph)""")


def measure(run: Run) -> list[Table]:
    if not (run.data / "wikipathways").is_dir():
        return []
    table = Table(
        "Mouse pathways against human ones",
        "Each mouse pathway is the query of saga_match, and the human pathways with the same titles are the "
        "collection. Labels match if they differ only in case. Many mouse pathways were converted from the human "
        "ones, so this tests the reader more than the search.",
        ["direction", "queries", "namesake first", "no match at all"])
    load(run.database, run.data)
    for name, directed in (("counts", True), ("is ignored", False)):
        table.rows.append([name, *run.database.rows(FIRST_MATCHES, directed)[0]])
    return [table]
