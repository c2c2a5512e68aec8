"""Collections at a usual size and at ten times that, and the searches to run on them."""

import gzip
from dataclasses import dataclass
from random import Random

from bench import kegg
from bench.database import Database
from bench.run import Run

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


@dataclass
class Workload:
    name: str
    paper: str  # whose index it uses
    collections: tuple[str, str]  # the usual and the large one
    queries: str  # a table of graphs
    call: str  # in which q is the query, and {} the collection

    def sql(self, collection: str) -> str:
        """One search, for the query that the parameter names."""
        return (f"SELECT count(*) FROM (SELECT graph AS q FROM {self.queries} WHERE graph_id = %s) query, "
                + self.call.format(f"collection => '{collection}'"))


WORKLOADS = [
    Workload("TALE, contact maps", "tale", ("maps", "many_maps"), "map_queries", "tale_match(q, 0.25, 0.25, {})"),
    Workload("SING, molecules", "sing", ("molecules", "many_molecules"), "exact_queries", "sing_count(q, 1, {})"),
    Workload("SIGMA, molecules", "sigma", ("molecules", "many_molecules"), "loose_queries", "sigma_match(q, 2, {})"),
    Workload("SAGA, pathways", "saga", ("human", "many_pathways"), "pathway_queries",
             "saga_match(q, top_k => NULL, groups => 'ko_groups', directed => false, {})"),
    Workload("TALE, one graph", "tale", ("network", "large_network"), "noisy_regions", "tale_match(q, {})"),
    Workload("SING, one graph", "sing", ("network", "large_network"), "regions", "sing_count(q, 100000, {})"),
]


def create(database: Database, table: str, select: str) -> None:
    database.create_collection(table)
    database.rows(f"INSERT INTO {table} {select}")
    database.rows(f"VACUUM ANALYZE {table}")


def every_nth(table: str, step: int, where: str = "true") -> str:
    return (f"SELECT graph_id, graph FROM (SELECT *, row_number() OVER (ORDER BY graph_id) AS n FROM {table} "
            f"WHERE {where}) numbered WHERE n % {step} = 1")


def repeated(table: str, times: int) -> str:
    return " UNION ALL ".join(f"SELECT graph_id || '/{copy}', graph FROM {table}" for copy in range(times))


def load_maps(run: Run, copies: int) -> None:
    """The contact maps, and copies of them with their amino acids permuted."""
    database = run.database
    text = gzip.decompress((run.data / "contacts" / "graphs.gfu.gz").read_bytes())
    database.load("many_maps", run.data / "contacts" / "graphs.gfu.gz")
    for copy in range(1, copies):
        letters = "".join(Random(copy).sample(AMINO_ACIDS, len(AMINO_ACIDS)))
        database.rows("INSERT INTO many_maps SELECT graph_id || %s, graph FROM graph_read(%s)",
                      f"/{copy}", text.translate(bytes.maketrans(AMINO_ACIDS.encode(), letters.encode())).decode())
        if copy + 1 == max(2, copies // 10):
            create(database, "maps", "TABLE many_maps")
    database.rows("VACUUM ANALYZE many_maps")
    database.load("planted", run.data / "contacts" / "planted.gfu.gz")
    create(database, "map_queries", every_nth("planted", 6))


def network_sql(first: int, nodes: int, all_nodes: int, kept: int = 100) -> str:
    """Some consecutive nodes of a graph with 100 labels, in which each node has three near and two far edges."""
    numbers = f"generate_series({first}, {first + nodes - 1})"
    other = (f"(CASE j WHEN 1 THEN a + 1 WHEN 2 THEN a + 2 + h % 3 WHEN 3 THEN a + 5 + h % 10 "
             f"ELSE h % {all_nodes} END)")
    return f"""SELECT '{first}', graph FROM graph_from_sql(
        'SELECT id, (hashint4(id) & 65535) % 100 AS label FROM {numbers} id',
        'SELECT a AS source, {other} AS target
         FROM {numbers} a, generate_series(1, 5) j, LATERAL (SELECT hashint4(a * 8 + j) & 2147483647 AS h) h
         WHERE {other} BETWEEN {first} AND {first + nodes - 1} AND h / 1000 % 100 < {kept}')"""


def load(run: Run) -> None:
    database = run.database
    load_maps(run, 3 if run.quick else 82)

    times = 2 if run.quick else 10
    database.load("molecules", run.data / "aids" / "graphs.gfu.gz")
    database.load("queries", run.data / "aids" / "queries.gfu")
    create(database, "many_molecules", repeated("molecules", times))
    create(database, "exact_queries", every_nth("queries", 10))
    create(database, "loose_queries", every_nth("queries", 10, "graph_edge_count(graph) = 16"))

    kegg.load(database, run.data)
    create(database, "many_pathways", repeated("human", times))
    create(database, "pathway_queries", every_nth("human", 18))

    nodes = 10_000 if run.quick else 100_000
    create(database, "network", network_sql(0, nodes, nodes))
    create(database, "large_network", network_sql(0, nodes * 10, nodes * 10))
    for table, size, kept in (("regions", 20, 100), ("noisy_regions", 1000, 90)):
        # A modulus far beyond the region leaves its far edges out.
        create(database, table, " UNION ALL ".join(network_sql(first, size, 10**9, kept)
                                                   for first in range(1000, 9000, 2000)))
