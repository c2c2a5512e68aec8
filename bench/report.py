"""Writes a benchmark's tables and plots into its section of a page."""

import os
import re
from pathlib import Path

from bench.run import Table


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return f"{os.cpu_count()} cores of {model[1] if model else 'an unknown processor'}, {memory:.0f} GiB"


def draw(table: Table, path: Path) -> None:
    # Imported here, so that the tests can use the benchmarks' data without it.
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 1.1 + 0.2 * len(table.rows) * (len(table.plot) + 0.5)), layout="constrained")
    axes = figure.subplots()
    height = 0.8 / len(table.plot)
    values = []
    for number, name in enumerate(table.plot):
        cells = [row[table.header.index(name)] for row in table.rows]
        bars = [(place, float(cell)) for place, cell in enumerate(cells) if cell != "-"]
        axes.barh([place - 0.4 + height * (number + 0.5) for place, _ in bars], [value for _, value in bars],
                  height, label=name)
        values += [value for _, value in bars if value > 0]
    if values and max(values) > 50 * min(values):
        axes.set_xscale("log")
    axes.set_yticks(range(len(table.rows)), [str(row[0]) for row in table.rows])
    axes.set(title=table.title, xlabel=table.unit, ylabel=table.header[0])
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    if len(table.plot) > 1:
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    path.parent.mkdir(exist_ok=True)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "graphmatch"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def write_section(page: Path, name: str, conditions: str, tables: list[Table]) -> None:
    """Replaces what stands between the page's two marks for this benchmark, or adds to its end."""
    for old in page.parent.glob(f"plots/{name}-*.svg"):
        old.unlink()
    parts = [conditions + "\n"]
    for number, table in enumerate(tables, 1):
        parts.append(table.markdown())
        if table.plot:
            plot = f"plots/{name}-{number}.svg"
            draw(table, page.parent / plot)
            parts.append(f"![{table.title}]({plot})\n")
    opening, closing = f"<!-- {name} -->\n", f"<!-- end of {name} -->\n"
    text = page.read_text() if page.exists() else ""
    before, _, rest = text.partition(opening)
    page.write_text(before + opening + "\n".join(parts) + closing + rest.partition(closing)[2])
