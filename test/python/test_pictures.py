"""Graphs and matches show as pictures in a notebook, and drawing leaves the user's transaction as it was."""

from contextlib import closing

import psycopg
import psycopg2
import pytest
from IPython.core.formatters import DisplayFormatter

from graphmatch import Graph, GraphQuery, Match, draw_with
from graphmatch.psycopg import register_graph
from samples import AWKWARD, ETHANOL, MOLECULES

PROPANOL = MOLECULES["propanol"]


def shown(value):
    """What a notebook would show."""
    return DisplayFormatter().format(value)[0]


def test_pictures_are_the_servers(connection):
    def drawn(call, *parameters):
        return connection.execute("SELECT " + call, parameters).fetchone()[0]

    assert shown(AWKWARD)["image/svg+xml"] == drawn("graph_svg(%s)", AWKWARD)
    assert shown(Match(ETHANOL, PROPANOL, {2: 2, 3: 3}, target_title="<it's 100%>"))["image/svg+xml"] == drawn(
        """match_svg(%s, %s, '{"2": "2", "3": "3"}', target_title => %s)""", ETHANOL, PROPANOL, "<it's 100%>")
    pattern = GraphQuery("(a:N|O)")
    assert Match(pattern, ETHANOL, '{"a": "3"}').to_svg() == drawn(
        """match_svg(%s, %s, '{"a": "3"}')""", pattern, ETHANOL)
    diff = drawn("to_jsonb(d) FROM graph_diff(%s, %s) d", ETHANOL, PROPANOL)
    assert Match(ETHANOL, PROPANOL, diff).to_svg() == drawn(
        "match_svg(a, b, to_jsonb(d)) FROM (VALUES (%s, %s)) pair (a, b), graph_diff(a, b) d", ETHANOL, PROPANOL)


@pytest.mark.parametrize("driver", [psycopg, psycopg2])
def test_the_transaction_stays_as_it_was(db, driver):
    with closing(driver.connect(dbname=db.name, options="-c search_path=")) as connection:
        draw_with(connection)
        assert "<svg" in shown(ETHANOL)["image/svg+xml"] and connection.info.transaction_status == 0

        cursor = connection.cursor()
        cursor.execute("CREATE TEMP TABLE mine AS SELECT 1")
        with pytest.raises(driver.DataError, match="nowhere"):
            Match(ETHANOL, ETHANOL, {1: "nowhere"}).to_svg()
        cursor.execute("TABLE mine")
        assert cursor.fetchall() == [(1,)]

        with pytest.raises(driver.DataError):
            cursor.execute("SELECT 1 / 0")
        assert list(shown(ETHANOL)) == ["text/plain"]


def test_without_a_connection_a_graph_shows_as_text(db):
    with psycopg.connect(dbname=db.name, row_factory=psycopg.rows.dict_row) as connection:
        register_graph(connection)
        assert "image/svg+xml" in shown(Graph([1]))
    assert shown(Graph([1])) == {"text/plain": "Graph.from_text('(1)')"}
    with pytest.raises(RuntimeError, match="draw_with"):
        Graph([1]).to_svg()
    with pytest.raises(TypeError, match="psycopg"):
        draw_with("dbname=postgres")
