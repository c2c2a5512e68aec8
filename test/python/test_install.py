"""The package installs outside the checkout, from a wheel and from a git URL, and then runs a search."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# The build tools and the drivers are the system's, so nothing is downloaded.
OFFLINE = ["--no-index", "--no-build-isolation", "--no-deps", "--quiet"]


def run(*command, **options):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, **options).stdout


def from_wheel(folder):
    shutil.copytree(ROOT / "python", folder / "source")
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "./source", cwd=folder)
    version = re.search(r"default_version = '(.*)'", (ROOT / "graphmatch.control").read_text())[1]
    return folder / f"graphmatch-{version}-py3-none-any.whl"


def from_git(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no checkout")
    return f"git+{ROOT.as_uri()}#subdirectory=python"


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_install(db, tmp_path, source):
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv" / "bin" / "python"
    run(python, "-m", "pip", "install", *OFFLINE, source(tmp_path), cwd=tmp_path)

    example = re.search(r"```python\n(.*?)```", (ROOT / "python" / "README.md").read_text(), re.S)[1]
    assert run(python, "-I", "-c", example, cwd=tmp_path, env={**os.environ, "PGDATABASE": db.name}) == "24\n"
    # Without site-packages, none of the optional libraries is there.
    package, = (tmp_path / "venv").glob("lib/*/site-packages/graphmatch")
    assert (package / "py.typed").exists()
    assert run(python, "-S", "-c", "import graphmatch; print(graphmatch.Graph([1]))", cwd=package.parent) == "(1)\n"
