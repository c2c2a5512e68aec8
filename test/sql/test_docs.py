"""The manual's SQL runs, and its links lead somewhere."""

import re
import subprocess
from pathlib import Path

import pytest

from bench.database import Database

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def psql(database, sql):
    return subprocess.run(["psql", "-X", "-v", "ON_ERROR_STOP=1", "-d", database], input=sql, cwd=ROOT, text=True,
                          stdout=subprocess.PIPE, check=True).stdout


def words(text):
    return " ".join(text.split())


# test/python/test_pages.py runs the Python, and with it the SQL of applications.md, which depends on it.
SQL_PAGES = [page for page in PAGES if "```sql" in page.read_text() and page.name != "applications.md"]


@pytest.mark.parametrize("page", SQL_PAGES, ids=lambda page: page.name)
def test_examples_run(page):
    Database.create("docs").close()
    if page.name != "README.md":
        psql("docs", (ROOT / "examples" / "load.sql").read_text())
    text = page.read_text()
    output = psql("docs", "".join(re.findall(r"^```sql\n(.*?)^```", text, re.M | re.S)))
    # A block that shows a result table must show the true one.
    for shown in re.findall(r"^```(?:text)?\n([^`]*?^-+(?:\+-+)*$.*?)^```", text, re.M | re.S):
        assert words(shown) in words(output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
