"""A build of the extension in which any one special case can be switched off.

The switches are written into a copy of the source, so the real build has none. Each is a statement that one
function runs first while its case is off.
"""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from psycopg2.errors import QueryCanceled

from bench.database import Database, Row
from bench.run import ROOT

ALL_ON = -1
# The limit is on processor time, so that other load on the machine does not stop a query sooner.
CONTROL = """
#include <csignal>
#include <ctime>

#include "pg/bridge/call.hpp"

int switched_off = -1;

GM_FUNCTION(set_switch) {
    static const timer_t timer = [] {
        sigevent cancel{};
        cancel.sigev_notify = SIGEV_SIGNAL;
        cancel.sigev_signo = SIGINT;
        timer_t made{};
        timer_create(CLOCK_PROCESS_CPUTIME_ID, &cancel, &made);
        return made;
    }();
    switched_off = PG_GETARG_INT32(0);
    const itimerspec limit{{}, {PG_GETARG_INT32(1), 0}};
    timer_settime(timer, 0, &limit, nullptr);
    timespec now{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    PG_RETURN_FLOAT8(now.tv_sec * 1e3 + now.tv_nsec / 1e6);
}
"""


@dataclass(frozen=True)
class Switch:
    file: str  # under src/
    function: str  # text that occurs in the file only where the function is defined
    statement: str


def switched_sources(switches: Sequence[Switch]) -> dict[str, str]:
    """The files that change, by their paths under src/. A switch is known by its place in the list."""
    sources = {"pg/functions/set_switch.cpp": CONTROL}
    for number, switch in enumerate(switches):
        text = sources.get(switch.file) or "extern int switched_off;\n" + (ROOT / "src" / switch.file).read_text()
        if text.count(switch.function) != 1:
            raise LookupError(f"src/{switch.file} must have {switch.function} just once, for its switch")
        body = text.index("{\n", text.index(switch.function)) + 1
        sources[switch.file] = f"{text[:body]} if (switched_off == {number}) {{ {switch.statement} }}{text[body:]}"
    return sources


def build(switches: Sequence[Switch]) -> Path:
    folder = ROOT / "build" / "switchable"
    wanted = {folder / path.relative_to(ROOT): path.read_text()
              for path in [ROOT / "Makefile", *(ROOT / "src").rglob("*")] if path.is_file()}
    wanted |= {folder / "src" / name: text for name, text in switched_sources(switches).items()}
    for path in list((folder / "src").rglob("*")):
        if path.is_file() and path not in wanted:
            path.unlink()
    # Files that are as they were keep their times, so that make leaves them alone.
    for path, text in wanted.items():
        if not path.exists() or path.read_text() != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
    subprocess.run(["make", "-s", "-C", str(folder), f"-j{os.cpu_count()}", "graphmatch.so"], check=True)
    return folder / "graphmatch.so"


@contextmanager
def connect(database: Database, switches: Sequence[Switch]) -> Iterator[Database]:
    """A new connection to the database, whose functions are those of the switchable build from now on."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)  # for the server's user
        library = shutil.copy(build(switches), folder)
        database.rows("UPDATE pg_proc SET probin = %s WHERE probin LIKE '%%graphmatch'", library)
        switchable = Database(database.name)
        switchable.rows("CREATE FUNCTION set_switch(off int, seconds int) RETURNS float8 LANGUAGE C AS %s", library)
        switchable.rows("SET graphmatch.max_threads = 1")
        yield switchable
        switchable.close()


def cpu_time(database: Database, off: int, seconds: int, sql: str) -> tuple[float, list[Row] | None]:
    """The milliseconds that the backend spends on a statement, and its rows unless the seconds ran out."""
    start = database.value("SELECT set_switch(%s, %s)", off, seconds)
    try:
        rows = database.rows(sql)
        return database.value("SELECT set_switch(%s, 0)", ALL_ON) - start, rows
    except QueryCanceled:
        return seconds * 1000.0, None
