"""Prints a compilation database with a command for each source and header.

The builds compile a folder as one unit, so a database recorded from them would name no real file.
"""

import json
import os
import subprocess
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]


def postgres_folder(option: str) -> str:
    return subprocess.check_output([os.environ.get("PG_CONFIG", "pg_config"), option], text=True).strip()


def main() -> None:
    common = ["c++", "-xc++", "-std=c++20", "-Wall", "-Wextra", "-Wno-pragma-once-outside-header", "-Isrc"]
    # As in the builds, the core does not see PostgreSQL's headers.
    flags_by_folder = {
        "src/pg": ["-isystem", postgres_folder("--includedir-server"), "-Wno-register"],
        "src/client": ["-isystem", postgres_folder("--includedir"), '-DGRAPHMATCH_VERSION=""'],
        "test": ["-Itest/core"],
        "bench": ["-Itest/core"],
    }
    commands = []
    for top in ("src", "test", "bench"):
        for path in sorted((CHECKOUT / top).rglob("*.[ch]pp")):
            file = path.relative_to(CHECKOUT)
            own = [flag for folder, flags in flags_by_folder.items() if file.is_relative_to(folder) for flag in flags]
            commands.append({"directory": str(CHECKOUT), "file": str(file),
                             "arguments": [*common, *own, "-c", str(file)]})
    print(json.dumps(commands, indent=1))


if __name__ == "__main__":
    main()
