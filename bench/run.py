"""What every benchmark is given, and what it gives back."""

import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bench.database import Database

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Table:
    """One table of docs/benchmarks.md."""

    title: str
    method: str  # a sentence or two on how the figures were taken
    header: list[str]
    rows: list[list[Any]] = field(default_factory=list)
    plot: list[str] = field(default_factory=list)  # columns to draw as bars against the first
    unit: str = "ms"  # of those columns

    def markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header)] + [[cell_text(c) for c in row] for row in self.rows]
        table = "\n".join("| " + " | ".join(line) + " |" for line in lines)
        return f"### {self.title}\n\n{self.method}\n\n{table}\n"


def cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"
    return f"{cell:,}" if isinstance(cell, int) and not isinstance(cell, bool) else str(cell)


@dataclass
class Run:
    database: Database  # empty at the start of each benchmark, and set to one thread
    data: Path  # a folder laid out as docs/benchmarks.md describes
    veq: Path | None  # a folder with VEQ's binaries
    glasgow: Path | None  # the Glasgow Subgraph Solver's binary
    astar: Path | None  # AStar-BMao's binary
    bbb: Path | None  # the binary of BBB's edit distance
    hubalign: Path | None  # HubAlign's binary
    sana: Path | None  # SANA's binary
    cartridge: Path | None  # the programs of a PostgreSQL that has the RDKit cartridge
    duckdb: Path | None  # DuckDB's command-line program
    quick: bool  # few queries and small sizes, to check that the benchmarks work

    def program(self, name: str) -> Path:
        """Builds bench/NAME.cpp, and returns the path of the program."""
        folder = ROOT / "build" / "release"
        for command in (["-S", ROOT, "-B", folder], ["--build", folder, "-j", "2", "--target", name]):
            subprocess.run(["cmake", *map(str, command)], check=True, stdout=subprocess.DEVNULL)
        return folder / name
