"""Tests of the Python package, on the server that ./dev test starts."""

import psycopg
import pytest

# The package bench, which the conftest.py above imports, has put python/ on the path.
from graphmatch.psycopg import register_graph


@pytest.fixture
def connection(db):
    with psycopg.connect(dbname=db.name) as connection:
        register_graph(connection)
        yield connection
        connection.rollback()
