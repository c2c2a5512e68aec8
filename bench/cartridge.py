"""A throwaway server with the RDKit cartridge, from another installation of PostgreSQL."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bench.database import Database


@contextmanager
def cartridge_server(programs: Path, like: Database) -> Iterator[Database]:
    """It listens on a private socket only, and has the memory of the server that it is compared with."""
    user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
    with tempfile.TemporaryDirectory(prefix="cartridge.", dir="/tmp") as folder:
        def run(program: str, *arguments: str) -> None:
            subprocess.run([programs.resolve() / program, "-D", f"{folder}/data", *arguments], check=True, user=user,
                           cwd=folder, stdout=subprocess.DEVNULL)

        if user:
            shutil.chown(folder, user)
        run("initdb", "-U", "postgres", "-A", "trust", "--no-locale", "--no-sync")
        settings = "".join(f" -c {name}={like.value(f'SHOW {name}')}"
                           for name in ("shared_buffers", "max_wal_size", "fsync"))
        run("pg_ctl", "start", "-w", "-l", f"{folder}/log", "-o", f"-k {folder} -p 5432 -c listen_addresses={settings}")
        try:
            database = Database("postgres", host=folder, port=5432, user="postgres")
            database.rows("CREATE EXTENSION rdkit")
            yield database
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


def load_molecules(database: Database, smiles: list[str]) -> None:
    """As the cartridge's manual does: molecules and their Morgan fingerprints in two tables, each with GiST."""
    database.rows("SET client_min_messages = error")
    database.rows("""CREATE TABLE molecules AS SELECT * FROM (
                         SELECT n, mol_from_smiles(s::cstring) AS m FROM unnest(%s) WITH ORDINALITY u (s, n) OFFSET 0) r
                     WHERE m IS NOT NULL""", smiles)
    database.rows("""CREATE TABLE prints AS SELECT n, morganbv_fp(m) AS fp FROM molecules;
                     CREATE INDEX ON molecules USING gist (m); CREATE INDEX ON prints USING gist (fp);
                     SET rdkit.tanimoto_threshold = 0.7""")
    database.rows("VACUUM ANALYZE")
