"""sing_align and sigma_align: one query against one graph."""

import random

import psycopg2.errors as errors
import pytest

from random_graphs import insert_random, random_graph


@pytest.fixture(scope="module", autouse=True)
def graphs(db):
    db.create_collection("graphs")
    insert_random(db, "graphs", random.Random(1), range(150))
    db.rows("CREATE TABLE kin (label, group_id) AS VALUES ('A', 'g'), ('B', 'g')")


def test_they_give_the_rows_of_the_searches(db):
    rng = random.Random(2)
    found = 0
    for _ in range(40):
        query = random_graph(rng, 3) + ", (0)--(8:A)--(9)"
        shared = f"groups => {rng.choice(['NULL', repr('kin')])}, directed => {rng.random() < 0.7}"
        exact = f"{rng.choice([1, 3, 'NULL'])}, {shared}, induced => {rng.random() < 0.3}, " \
                f"unique_subgraphs => {rng.random() < 0.3}"
        near = f"1, {shared}, keep_isolated => {rng.random() < 0.5}"
        for paper, options in (("sing", exact), ("sigma", near)):
            rows = db.rows(f"SELECT graph_id, m.* FROM graphs, {paper}_align(%s::graph, graph, {options}) m", query)
            assert sorted(rows, key=lambda row: row[0]) == db.rows(
                f"SELECT * FROM {paper}_match(%s::graph, {options})", query)
            found += bool(rows)
    assert found > 40


def test_each_row_may_have_its_own_arguments(db):
    assert db.column("""SELECT (SELECT count(*) FROM sing_align(q::graph, '(x:A)-->(y:B)-->(z:B)-->(x)', NULL,
                                                                g::regclass, d, i))
                        FROM (VALUES ('(:A)-->()', NULL, true, false), ('(:A)-->()', NULL, false, false),
                                     ('(:A)-->()', 'kin', false, false), ('()--()--()', 'kin', false, false),
                                     ('()--()--()', 'kin', false, true), (NULL, NULL, true, false)) v (q, g, d, i)
                     """) == [1, 2, 6, 6, 0, 0]
    assert db.rows("""SELECT r, deletions FROM generate_series(0, 2) r,
                             sigma_align('(a)--(b)--(c)--(a)', '(x)--(y)--(z)', r)""") == [(1, 1), (2, 1)]


def test_a_limit_stops_a_lateral_join_early(db):
    plan = db.value("""EXPLAIN (ANALYZE, FORMAT JSON)
                       SELECT * FROM graphs, sing_align('(:A)'::graph, graph) WHERE graph @> '(:A)' LIMIT 3""")
    scan = plan[0]["Plan"]["Plans"][0]["Plans"][1]
    assert (scan["Function Name"], scan["Actual Loops"]) == ("sing_align", 3)


@pytest.mark.parametrize("call, message", [
    ("sing_align('(a)'::graph, '(b)', 0)", "max_matches must be at least 1"),
    ("sing_align(''::graph, '(b)')", "the query graph is empty"),
    ("sigma_align('(a)--(b)', '(b)')", "would delete every edge"),
    ("sigma_align('(a)--(b)', '(b)', 0, keep_isolated => NULL)", "keep_isolated must not be null"),
])
def test_bad_arguments(db, call, message):
    with pytest.raises(errors.DataError, match=message):
        db.rows(f"SELECT * FROM {call}")


def test_too_many_mappings_are_an_error_that_names_the_mend(db):
    stars = [", ".join(f"(hub)--({leaf})" for leaf in range(leaves)) for leaves in (10, 100)]
    with pytest.raises(errors.ConfigurationLimitExceeded, match="max_matches"):
        db.rows("SELECT * FROM sing_align(%s::graph, %s, NULL)", *stars)
