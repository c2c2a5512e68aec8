"""The demo finds what its captions promise, and draws the picture that the README shows."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def demo(db, tmp_path_factory):
    """The folder that it ran in, and the rows of each result."""
    folder = tmp_path_factory.mktemp("demo")
    output = subprocess.run(
        ["psql", "-XqA", "-v", "ON_ERROR_STOP=1", "-d", db.name,
         "-f", ROOT / "examples" / "load.sql", "-f", ROOT / "examples" / "demo.sql"],
        cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout
    # A result follows its query and a header, and ends at the next caption.
    results = [part.split("\n\n")[0].splitlines()[1:-1] for part in output.split(";\n")[1:]]
    return folder, [[row.split("|") for row in result] for result in results]


def test_each_search_finds_the_relatives(demo):
    tale, sing, alert, sigma, analogues, saga = demo[1]
    assert [row[1] for row in tale[:3]] == ["bundle_1", "bundle_2", "bundle_3"]
    assert [row[0] for row in sing] == ["LSD", "auxin", "melatonin", "serotonin", "tryptophan"]
    assert [row[0] for row in alert] == ["adrenaline", "aspirin", "dopamine"]
    assert {row[0] for row in analogues} >= {"serotonin", "melatonin"} and analogues[0] == ["serotonin", "0.00"]
    assert {row[0]: row[1] for row in sigma}.items() >= {"LSD": "2", "serotonin": "3"}.items()
    assert saga[0][1] == "human_egfr" and float(saga[0][-1]) < 0.05


def test_the_picture_in_the_docs_is_the_demos(demo):
    """Coordinates are left out, since they may differ with the processor. To mend, copy build/match.svg."""
    def outline(path):
        return [(each.tag, each.get("class"), (each.text or "").strip())
                for each in ElementTree.parse(path).iter()]

    assert sorted(outline(demo[0] / "build" / "match.svg"), key=str) == \
        sorted(outline(ROOT / "docs" / "match.svg"), key=str)
