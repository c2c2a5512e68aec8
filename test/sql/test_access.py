"""Ordinary users, odd schemas, privileges and row-level security."""

import pytest
from psycopg2 import errors

from bench.database import Database

QUERY = "'(a:A)--(b:B)--(c:C)'::ext.graph"
SEARCHES = ["tale_match", "sing_match", "sing_count", "sing_filter", "sigma_match", "sigma_filter", "saga_match"]
INSPECTORS = ["graphmatch_index_info", "graphmatch_index_check", "tale_index_entries"]
TABLE = '"odd ""schema"."My; graphs"'
INDEX = '"odd ""schema"."My; graphs_nh_idx"'


@pytest.fixture(scope="module")
def setting(db):
    db.rows(f"""
        DROP ROLE IF EXISTS keeper, visitor; CREATE ROLE keeper; CREATE ROLE visitor;
        CREATE SCHEMA ext; ALTER EXTENSION graphmatch SET SCHEMA ext; GRANT USAGE ON SCHEMA ext TO PUBLIC;
        CREATE SCHEMA "odd ""schema" AUTHORIZATION keeper; GRANT USAGE ON SCHEMA "odd ""schema" TO PUBLIC;
        SET ROLE keeper; SET search_path = '';
        CREATE TABLE {TABLE} ("the key" text PRIMARY KEY, "the, graph" ext.graph, secret bool);
        INSERT INTO {TABLE} VALUES ('open', {QUERY}, false), ('hidden', {QUERY}, true),
                                   ('kin', '(a:X)--(b:Y)--(c:Z)', false);
        CREATE TABLE "odd ""schema".kinship AS SELECT * FROM (VALUES ('A', '1'), ('X', '1'), ('B', '2'),
            ('Y', '2'), ('C', '3'), ('Z', '3')) v (label, group_id)""")
    for paper in ("tale", "sing", "saga"):
        db.rows(f"SELECT ext.{paper}_build_index(%s)", TABLE)
    return db


@pytest.fixture
def session(setting):
    """Whatever a test does is rolled back."""
    session = Database(setting.name)
    session.rows("BEGIN; SET search_path = ''; SET ROLE keeper")
    yield session
    session.close()


def found(session, search, more=""):
    return sorted(session.column(f"SELECT graph_id FROM ext.{search}({QUERY}, collection => %s {more})", TABLE))


def refused(session, sql, *parameters):
    session.rows("SAVEPOINT attempt")
    with pytest.raises(errors.InsufficientPrivilege):
        session.rows(sql, *parameters)
    session.rows("ROLLBACK TO attempt")


@pytest.mark.parametrize("search", SEARCHES)
def test_an_owner_searches_with_an_empty_search_path(session, search):
    assert found(session, search) == ["hidden", "open"]
    assert session.value("SELECT used_index FROM ext.graphmatch_last_search()")
    assert session.column(f"SELECT graph_id FROM ext.{search}('open', collection => %s)", TABLE) == ["hidden"]


def test_operators_on_the_search_path_do_not_intrude(session):
    session.rows("""
        CREATE FUNCTION "odd ""schema".never(text, text) RETURNS bool LANGUAGE SQL RETURN false;
        CREATE OPERATOR "odd ""schema".= (LEFTARG = text, RIGHTARG = text, FUNCTION = "odd ""schema".never);
        SET search_path = "odd ""schema", pg_catalog""")
    assert session.column("SELECT graph_id FROM ext.sing_match('open', 1, %s, 'kinship')", TABLE) == ["hidden", "kin"]


@pytest.mark.parametrize("grant", ["", "SELECT (\"the key\")", "SELECT (\"the, graph\")", "INSERT, UPDATE"])
def test_searching_takes_select_on_both_columns(session, grant):
    if grant:
        session.rows(f"GRANT {grant} ON {TABLE} TO visitor")
    session.rows("SET ROLE visitor")
    for search in SEARCHES:
        for query in (QUERY, "'open'", "'no such key'"):
            refused(session, f"SELECT * FROM ext.{search}({query}, collection => %s)", TABLE)
    for inspector in INSPECTORS if "graph" not in grant else []:
        refused(session, f"SELECT ext.{inspector}(%s)", INDEX)


def test_column_privileges_are_enough_to_search_but_not_to_build(session):
    session.rows(f'GRANT SELECT ("the key", "the, graph") ON {TABLE} TO visitor; SET ROLE visitor')
    assert all(found(session, search) == ["hidden", "open"] for search in SEARCHES)
    assert session.value("SELECT sum(nodes) FROM ext.tale_index_entries(%s)", INDEX) == 9
    refused(session, "SELECT ext.tale_build_index(%s)", TABLE)


def test_row_level_security_hides_rows_everywhere(session):
    session.rows(f"""GRANT SELECT ON {TABLE} TO visitor; ALTER TABLE {TABLE} ENABLE ROW LEVEL SECURITY;
                     CREATE POLICY public_rows ON {TABLE} USING (NOT secret)""")
    assert found(session, "tale_match") == ["hidden", "open"]
    session.rows("SET ROLE visitor")
    assert session.rows("SELECT * FROM ext.graphmatch_last_search()") == []
    for search in SEARCHES:
        assert found(session, search) == ["open"]
        assert session.rows("SELECT used_index, graphs FROM ext.graphmatch_last_search()") == [(True, 2)]
    for inspector in INSPECTORS:
        refused(session, f"SELECT ext.{inspector}(%s)", INDEX)
    session.rows("SET enable_seqscan = off")
    assert session.column(f'SELECT "the key" FROM {TABLE} WHERE "the, graph" OPERATOR(ext.@>) {QUERY}') == ["open"]
    with pytest.raises(errors.UndefinedObject, match='there is no graph "hidden"'):
        session.rows("SELECT * FROM ext.tale_match('hidden', collection => %s)", TABLE)


def test_groups_are_read_with_the_callers_rights(session):
    with_groups = """, groups => '"odd ""schema".kinship'"""
    session.rows(f"GRANT SELECT ON {TABLE} TO visitor; SET ROLE visitor")
    for search in SEARCHES:
        refused(session, f"SELECT * FROM ext.{search}({QUERY}, collection => %s {with_groups})", TABLE)
    session.rows('SET ROLE keeper; GRANT SELECT ON "odd ""schema".kinship TO visitor; SET ROLE visitor')
    assert all("kin" in found(session, search, with_groups) for search in SEARCHES)
    session.rows("""SET ROLE keeper; ALTER TABLE "odd ""schema".kinship ENABLE ROW LEVEL SECURITY;
                    CREATE POLICY some_rows ON "odd ""schema".kinship USING (label < 'X'); SET ROLE visitor""")
    assert all("kin" not in found(session, search, with_groups) for search in SEARCHES)


def test_index_entries_show_no_deleted_row(session):
    session.rows(f"""DELETE FROM {TABLE} WHERE "the key" = 'kin'""")
    assert session.column("SELECT DISTINCT label FROM ext.tale_index_entries(%s) ORDER BY 1", INDEX) == list("ABC")


def test_an_oid_does_not_get_past_a_closed_schema(session):
    table, index = session.rows("SELECT %s::regclass::oid, %s::regclass::oid", TABLE, INDEX)[0]
    session.rows(f'''GRANT SELECT ON {TABLE} TO visitor; REVOKE USAGE ON SCHEMA "odd ""schema" FROM PUBLIC;
                     SET ROLE visitor''')
    for search in SEARCHES:
        refused(session, f"SELECT * FROM ext.{search}({QUERY}, collection => %s::regclass)", table)
    for inspector in INSPECTORS:
        refused(session, f"SELECT ext.{inspector}(%s::regclass)", index)


def test_a_check_runs_the_owners_code_on_a_fixed_search_path(session):
    session.rows(f"""
        CREATE FUNCTION "odd ""schema".wanted(key text) RETURNS bool IMMUTABLE LANGUAGE plpgsql
            AS 'BEGIN RETURN length(key) > 0; END';
        CREATE INDEX partial ON {TABLE} USING graphmatch ("the, graph") WHERE "odd ""schema".wanted("the key");
        CREATE FUNCTION "odd ""schema".length(text) RETURNS int LANGUAGE plpgsql AS 'BEGIN RAISE division_by_zero; END';
        SET search_path = "odd ""schema", pg_catalog""")
    assert session.value("SELECT ext.graphmatch_index_check('partial')")
