"""What the tests in sql/ and python/ share. They use the server that ./dev test starts."""

import os
from pathlib import Path

import pytest

from bench.database import Database
from rounds import LONG_RUN

DATA = Path(os.environ.get("GRAPHMATCH_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))


def pytest_configure(config):
    config.addinivalue_line("markers", "long: a test that only `./dev test all` runs")


def pytest_collection_modifyitems(config, items):
    """The quick run leaves out the tests of real data, and those that are marked as long."""
    if not LONG_RUN:
        left_out = [item for item in items if "data" in item.fixturenames or item.get_closest_marker("long")]
        config.hook.pytest_deselected(items=left_out)
        items[:] = [item for item in items if item not in left_out]


@pytest.fixture(scope="module")
def db(request):
    """An empty database with the extension, one for each test file."""
    database = Database.create(request.module.__name__)
    yield database
    database.close()


@pytest.fixture(scope="module")
def checked_db(db):
    """The same, with the functions that compare indexed answers with a scan's."""
    db.rows((Path(__file__).parent / "agreement.sql").read_text())
    return db


@pytest.fixture(scope="session")
def data():
    """The folder of real data with expected answers. Tests that need it are skipped without it."""
    if not DATA.is_dir():
        pytest.skip("no real data; set GRAPHMATCH_DATA")
    return DATA
