"""Runs other exact matchers on GFU files, and reads the times that they report."""

import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

TIME_LIMIT_SECONDS = 5
SECONDS_TO_LOAD = 2


@dataclass
class Timing:
    milliseconds: float
    answer: int | None  # graphs found, or occurrences in a single graph; None if the query was not solved


UNSOLVED = Timing(TIME_LIMIT_SECONDS * 1000.0, None)


def split_gfu(content: str) -> dict[str, str]:
    """The text of each graph in a file, by name."""
    texts = re.split(r"^#", content, flags=re.MULTILINE)[1:]
    return {text.split("\n", 1)[0]: "#" + text for text in texts}


def output_of(program: Path, arguments: list[str], graphs: str, queries: list[str], seconds: int) -> str:
    """What a program prints, in a folder with graphs.gfu and queries.gfu, until it ends or time is up."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "graphs.gfu").write_text(graphs)
        Path(folder, "queries.gfu").write_text("".join(queries))
        try:
            return subprocess.run([program.resolve(), *arguments], cwd=folder, timeout=seconds, check=True,
                                  stdout=subprocess.PIPE).stdout.decode()
        except subprocess.TimeoutExpired as expired:
            return (expired.stdout or b"").decode()


def time_vf2(program: Path, graphs: str, queries: list[str]) -> list[Timing]:
    output = output_of(program, ["graphs.gfu", "queries.gfu"], graphs, queries, 3600)
    return [Timing(float(time), int(found)) for time, found in map(str.split, output.splitlines())]


def time_veq(program: Path, graphs: str, query: str) -> Timing:
    """Runs VEQ_S or VEQ_M. They accept a file of many queries, but then give wrong answers."""
    arguments = ["-dg", "graphs.gfu", "-qg", "queries.gfu", "-o", "answers"]
    output = output_of(program, arguments, graphs, [query], TIME_LIMIT_SECONDS + SECONDS_TO_LOAD)
    answer = re.search(r"Number of (?:Answer Graphs|Matches): (\S+)", output)
    time = re.search(r"Processing Time \(ms\): (\S+)", output)
    if answer is None or time is None or float(time[1]) > UNSOLVED.milliseconds:
        return UNSOLVED
    return Timing(float(time[1]), int(float(answer[1])))
