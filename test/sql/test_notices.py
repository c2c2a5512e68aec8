"""Slips that would give a wrong answer in silence get a notice, and their right twins get none."""

import pytest
from psycopg2 import errors

LEDGER = "'(1)-[{day: 1}]->(2)-[{day: 2}]->(3)'"
ROWS = "E'source,target,day\\n1,2,5\\n2,3,6\\n1,2,%d\\n', 'edgelist', '{\"directed\": true, \"properties\": true}'"
PORTS = "graph_diff({}('(a:A {{v: 1}})-[{{port: 1}}]->(b:B)'{more}), {}('(a:A {{v: 2}})-[{{port: 2}}]->(b:B)'{more}))"


def diff_of(more):
    return PORTS.format("graph_relabel", "graph_relabel", more=more)


@pytest.mark.parametrize("slip, words, right", [
    (f"pattern_matches('()-[x]->()-[y]->() WHERE x.time < y.time', {LEDGER})", 'has the property "time"',
     f"pattern_matches('()-[x]->()-[y]->() WHERE x.day > y.day AND x.time IS NULL', {LEDGER})"),
    ("pattern_matches('(a)-->(b)', '(1)--(2)')", "arrows are ignored", "pattern_matches('(a)--(b)', '(1)--(2)')"),
    ("pattern_matches('(a)-[x]->(b:!A)--(c)', '(1)--(2)')", "arrows are ignored",
     "pattern_matches('(a)-[x]->(b:!A)--(c)', '(1)--(2)', directed => false)"),
    ("pattern_matches('(a)-[*1..2]->(b)', '(1)--(2)')", "arrows are ignored",
     "pattern_matches('(a)-[*1..2]-(b:!A)', '(1)--(2)')"),
    (f"graph_read({ROWS % 5})", "left out 1 edge that repeated", f"graph_read({ROWS % 7})"),
    ("graph_from_sql('SELECT 1 AS id, 2 AS kind, 3 AS größe', NULL)", 'ignored: "kind", "größe"',
     "graph_from_sql('SELECT 1 AS id, 2 AS label, 3 AS graph_id', NULL)"),
    ("graph_from_sql(NULL, 'SELECT 1 AS source, 2 AS target, 3 AS amount')", 'ignored: "amount"',
     "graph_from_sql(NULL, 'SELECT 1 AS source, 2 AS target, NULL::jsonb AS properties')"),
    (diff_of(", '{v}'"), 'differ in the property "port"', diff_of(", '{v}', '{port}'")),
])
def test_a_slip_gets_a_notice(db, slip, words, right):
    for call, expected in ((slip, [True]), (right, [])):
        db.connection.notices.clear()
        db.rows(f"SELECT * FROM {call}")
        assert [words in notice for notice in db.connection.notices if "by their ids" not in notice] == expected


def test_between_is_refused_with_what_to_write(db):
    with pytest.raises(errors.FeatureNotSupported, match="1 <= n.x <= 5"):
        db.rows("SELECT '(a) WHERE a.x BETWEEN 1 AND 2'::graphquery")
