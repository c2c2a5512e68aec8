"""The manual's Python runs, and prints what the manual shows."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)


def test_the_worked_example(db, monkeypatch, capsys):
    monkeypatch.setenv("PGDATABASE", db.name)
    names = {}
    for language, text in blocks("applications.md"):
        if language == "python":
            exec(text, names)
            output = capsys.readouterr().out
        elif language == "sql":
            output = subprocess.run(["psql", "-X", "-v", "ON_ERROR_STOP=1"], input=text, cwd=ROOT, text=True,
                                    stdout=subprocess.PIPE, check=True).stdout
        elif language == "text":
            assert " ".join(text.split()) in " ".join(output.split())
    assert "Refunds" in names["picture"]._repr_svg_()
    names["connection"].close()


def test_the_readme(db, monkeypatch, capsys):
    monkeypatch.setenv("PGDATABASE", db.name)
    readme = dict(blocks("../README.md"))
    subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1"], input=readme["sql"], text=True, check=True)
    names = {}
    exec(readme["python"], names)
    names["connection"].close()
    assert readme["python"].endswith("# " + capsys.readouterr().out)


def test_the_reference():
    # In a process of its own, as Django can be set up only once.
    start = ("import django.conf; django.conf.settings.configure(INSTALLED_APPS=['graphmatch']); django.setup();"
             "__name__ = 'graphmatch.models'\n")
    code = "".join(text for language, text in blocks("python.md") if language == "python")
    printed = subprocess.run([sys.executable, "-c", start + code + "print(nearest, Compound._meta.indexes)"],
                             cwd=ROOT / "python", text=True, stdout=subprocess.PIPE, check=True).stdout
    assert all(part in printed for part in ("graph @@", "graph <->", "GraphIndex"))
