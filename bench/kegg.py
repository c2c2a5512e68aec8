"""KEGG pathways and their orthologue groups, loaded as docs/pathways.md describes."""

import gzip
import tarfile
from pathlib import Path

from bench.database import Database

KO_GROUPS = """
    CREATE TABLE ko_groups AS
    SELECT DISTINCT label, replace(group_id, gene, coalesce(ko, gene)) AS group_id
    FROM {pathways}, kegg_genes(graph) LEFT JOIN gene_ko USING (gene);
    CREATE INDEX ON ko_groups USING hash (label);
    CREATE INDEX ON ko_groups (group_id);
    ANALYZE ko_groups"""

# The paper's findings: a query, a pathway that it finds, the nodes matched and the p-value.
FINDINGS = [
    ("hsa04930", "hsa04910", 8, 0.0009), ("hsa04930", "hsa04920", 5, 0.0009),
    ("hsa05120", "hsa04620", 7, 0.001), ("hsa05120", "hsa04660", 4, 0.001),
    ("hsa05120", "hsa04210", 4, 0.006), ("hsa04310", "hsa04020", 4, 0.007),
    ("hsa04340", "hsa04310", None, 0.005)]


def load_species(database: Database, data: Path, species: str, table: str, options: str = "{}") -> None:
    database.create_collection(table)
    with tarfile.open(data / "kegg" / f"{species}.tar.xz") as archive:
        for member in archive:
            if file := archive.extractfile(member):
                database.rows(f"INSERT INTO {table} SELECT * FROM graph_read(%s::bytea, options => %s)",
                              file.read(), options)
    database.rows(f"VACUUM ANALYZE {table}")


def load(database: Database, data: Path, other: str = "mouse") -> None:
    """Makes the collections human and `other`, and the table ko_groups for both."""
    for species in ("human", other):
        load_species(database, data, species, species, '{"properties": true}')
    database.rows("DROP TABLE IF EXISTS gene_ko, ko_groups")
    database.rows("CREATE TABLE gene_ko (gene text, ko text)")
    with gzip.open(data / "kegg" / "gene_ko.tsv.gz") as table, database.connection.cursor() as cursor:
        cursor.copy_expert("COPY gene_ko FROM STDIN", table)
    database.rows(KO_GROUPS.format(pathways=f"(TABLE human UNION ALL TABLE {other}) pathways"))
