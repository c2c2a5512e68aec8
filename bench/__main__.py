"""Runs the benchmarks, and writes their tables and plots into docs/benchmarks.md."""

import argparse
import importlib
import time
from pathlib import Path

from bench.database import Database
from bench.generate import generate
from bench.report import hardware, write_section
from bench.run import ROOT, Run

BENCHMARKS = ["tale", "near_copies", "related", "proteins", "neighbours", "isomorphism", "thresholds", "edit_distance",
              "networks", "sing", "hard", "patterns", "transfers", "chemistry", "agreement", "compounds", "sigma",
              "saga", "wikipathways", "special_cases", "loading", "applications", "operations", "scale", "million"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of: {' '.join(BENCHMARKS)}")
    parser.add_argument("--data", type=Path, help="a folder of real data; without it, graphs are generated")
    parser.add_argument("--veq", type=Path, help="a folder with VEQ's binaries, to time them too")
    parser.add_argument("--glasgow", type=Path, help="the Glasgow Subgraph Solver's binary, to time it too")
    parser.add_argument("--astar", type=Path, help="AStar-BMao's binary, to time it too")
    parser.add_argument("--bbb", type=Path, help="the binary of BBB's edit distance, to time it too")
    parser.add_argument("--hubalign", type=Path, help="HubAlign's binary, to run it too")
    parser.add_argument("--sana", type=Path, help="SANA's binary, to run it too")
    parser.add_argument("--cartridge", type=Path, help="the bin folder of a PostgreSQL with the RDKit cartridge")
    parser.add_argument("--duckdb", type=Path, help="DuckDB's command-line program, to time it too")
    parser.add_argument("--quick", action="store_true", help="few queries and small sizes, and write no page")
    parser.add_argument("--page", type=Path, default=ROOT / "docs" / "benchmarks.md", help="where to write")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark named {', '.join(sorted(unknown))}")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    data = arguments.data or ROOT / "build" / "generated"
    if not arguments.data:
        generate(data)
    for name in arguments.names or BENCHMARKS:
        start = time.perf_counter()
        database = Database.create("bench")
        database.rows("SET graphmatch.max_threads = 1")
        conditions = (f"`./dev bench {name}` on {'real data' if arguments.data else 'generated graphs'}; "
                      f"PostgreSQL {database.value('SHOW server_version').split()[0]}, {hardware()}.")
        run = Run(database, data.resolve(), arguments.veq, arguments.glasgow, arguments.astar, arguments.bbb,
                  arguments.hubalign, arguments.sana, arguments.cartridge, arguments.duckdb, arguments.quick)
        tables = importlib.import_module(f"bench.{name}").measure(run)
        print(*(table.markdown() for table in tables), f"{name} took {time.perf_counter() - start:.0f} s.\n",
              sep="\n", flush=True)
        if not arguments.quick:
            write_section(arguments.page, name, conditions, tables)
        database.close()


main()
