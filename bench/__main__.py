"""Runs benchmarks and prints their tables."""

import argparse
import importlib
from pathlib import Path

from bench.database import Database
from bench.run import Run

BENCHMARKS = ["tale", "sing", "sigma", "saga", "loading", "scale"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of: {' '.join(BENCHMARKS)}")
    parser.add_argument("--data", type=Path, required=True, help="a folder of real data")
    parser.add_argument("--veq", type=Path, help="a folder with VEQ's binaries, to time them too")
    parser.add_argument("--quick", action="store_true", help="few queries and small sizes")
    arguments = parser.parse_args()
    for name in arguments.names or BENCHMARKS:
        database = Database.create("bench")
        database.rows("SET graphmatch.max_threads = 1")
        run = Run(database, arguments.data.resolve(), arguments.veq, arguments.quick)
        for table in importlib.import_module(f"bench.{name}").measure(run):
            print(table.markdown(), flush=True)
        database.close()


main()
