"""Tables whose pages a search must not just read: under row-level security, and where another extension plans."""

import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from bench.database import Database

Q = "'(a:A)--(b:B)--(c:C), (b)--(d:D)'::graph"
CALLS = [f"tale_match({Q}, top_k => 5, max_candidates => 5, {{}})", "tale_match('6', top_k => NULL, {})",
         f"tale_search({Q}, 5, max_candidates => 5, {{}})", f"sing_match({Q}, 2, {{}})", f"sing_count({Q}, NULL, {{}})",
         f"sigma_match({Q}, 1, {{}})", f"saga_match({Q}, top_k => 5, {{}})",
         f"tale_search({Q}, among => array(SELECT generate_series(1, 900)::text), missing_ok => true, {{}})"]


def search(db, call, table):
    """Its rows, the graphs that it says it searched, and whether it used an index."""
    rows = db.rows("SELECT * FROM " + call.format(f"collection => '{table}'"))
    return rows, *db.rows("SELECT graphs, used_index FROM graphmatch_last_search()")[0]


@pytest.fixture(scope="module")
def tenants(checked_db):
    """A plain and a partitioned table with HOT updates and pending rows, and a copy of what a tenant may see."""
    db = checked_db
    db.rows("""
        DROP ROLE IF EXISTS lodger; CREATE ROLE lodger;
        CREATE TABLE plain (graph_id int, tenant int, note int, graph graph) WITH (fillfactor = 60);
        CREATE TABLE parted (LIKE plain) PARTITION BY HASH (graph_id);
        CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0) WITH (fillfactor = 60);
        CREATE TABLE parted_1 (graph graph, note int, tenant int, graph_id int);
        ALTER TABLE parted ATTACH PARTITION parted_1 FOR VALUES WITH (MODULUS 2, REMAINDER 1)""")
    for table in ("plain", "parted"):
        fill = f"INSERT INTO {table} SELECT i, i % 3, 0, CASE WHEN i % 50 > 0 THEN random_graph(i, 14) END FROM "
        db.rows(f"""
            {fill} generate_series(1, 1500) i; CALL build_indexes('{table}'); {fill} generate_series(1501, 1600) i;
            INSERT INTO {table} SELECT i, 1, 0, {Q} FROM generate_series(2001, 2050) i;
            UPDATE {table} SET note = 1 WHERE graph_id % 4 = 0; UPDATE {table} SET tenant = 2 WHERE graph_id % 21 = 0;
            DELETE FROM {table} WHERE graph_id % 17 = 0;
            GRANT SELECT ON {table} TO lodger; ALTER TABLE {table} ENABLE ROW LEVEL SECURITY;
            CREATE POLICY own ON {table} USING (tenant = current_setting('my.tenant')::int)""")
    db.rows("""CREATE TABLE visible AS SELECT * FROM plain WHERE tenant = 0; GRANT SELECT ON visible TO lodger;
               SET my.tenant = 0""")
    return db


@pytest.fixture
def lodger(tenants):
    tenants.rows("BEGIN; SET LOCAL ROLE lodger")
    yield tenants
    tenants.rows("ROLLBACK")


@pytest.mark.parametrize("table", ["plain", "parted"])
@pytest.mark.parametrize("call", CALLS)
def test_a_policy_keeps_the_index_and_its_hidden_rows_change_nothing(lodger, table, call):
    """Fifty of the hidden rows are copies of the query, and would fill any shortlist."""
    rows, graphs, _ = search(lodger, call, "visible")
    assert rows != []
    assert search(lodger, call, table) == (rows, graphs, True)


def test_a_notice_counts_only_the_visible_graphs(lodger):
    def notices(table):
        lodger.connection.notices.clear()
        lodger.rows(f"SELECT FROM tale_match(random_graph(1, 60), collection => '{table}')")
        return [each for each in lodger.connection.notices if "chance" in each]

    assert notices("plain") == notices("visible") != []


def test_the_example_for_citus_merges_the_shards_rows(tenants):
    """Partitions stand in for shards. The query has a quote and a per cent sign, which must stay text."""
    tenants.rows("""
        CREATE FUNCTION run_command_on_shards(sharded regclass, command text)
        RETURNS TABLE (shardid bigint, success bool, result text) LANGUAGE plpgsql AS $$ BEGIN
            FOR shardid IN SELECT inhrelid FROM pg_inherits WHERE inhparent = sharded LOOP
                EXECUTE format(command, shardid::regclass) INTO result;
                success := true;
                RETURN NEXT;
            END LOOP; END $$""")
    tenants.rows((Path(__file__).parents[2] / "examples" / "citus.sql").read_text())
    query = "(a:A)--(b:B)--(c:C), (b)--(d:D), (`50%'s`:A)--(a)"
    for function, as_json, as_named in [
            ("tale_match", '{"max_candidates": null}', ", max_candidates => NULL"),
            ("tale_search", '{"max_candidates": null}', ", max_candidates => NULL"),
            ("tale_search", '{"among": [1, 2, 3], "rank_by": "coverage"}',
             ", among => '{1,2,3}', rank_by => 'coverage'"),
            ("saga_match", "{}", "")]:
        merged = tenants.rows(f"SELECT * FROM sharded.{function}(%s, 'parted', 7, %s)", query, as_json)
        whole = tenants.rows(f"SELECT * FROM {function}(%s::graph, top_k => 7, collection => 'plain'{as_named})", query)
        assert merged == whole != []


def test_a_policy_that_hides_all_or_a_grant_on_columns_alone(tenants):
    expected = search(tenants, CALLS[3], "visible")[:2]
    tenants.rows("""BEGIN; REVOKE SELECT ON plain FROM lodger; GRANT SELECT (graph_id, graph) ON plain TO lodger;
                    DROP POLICY own ON parted; SET LOCAL ROLE lodger""")
    assert search(tenants, CALLS[3], "plain")[:2] == expected
    assert search(tenants, CALLS[0], "parted")[:2] == ([], 0)
    tenants.rows("ROLLBACK")


@pytest.fixture(scope="module")
def other_planner(tenants):
    """A session that has loaded other_planner.c."""
    include = subprocess.check_output([os.environ.get("PG_CONFIG", "pg_config"), "--includedir-server"], text=True)
    session = Database(tenants.name)
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        os.chmod(folder, 0o755)
        subprocess.run(["cc", "-shared", "-fPIC", "-I", include.strip(), Path(__file__).with_name("other_planner.c"),
                        "-o", f"{folder}/other_planner.so"], check=True)
        session.rows("""CREATE TABLE elsewhere AS TABLE plain; CREATE TABLE hollow (LIKE plain);
                        CALL build_indexes('hollow'); CREATE TABLE hollow_bare (LIKE plain)""")
        session.rows("LOAD %s", f"{folder}/other_planner.so")
    yield session
    session.close()


@pytest.mark.parametrize("call", CALLS)
def test_a_table_that_another_extension_plans_is_read_through_the_executor(other_planner, call):
    expected, _, used_index = search(other_planner, call, "plain")
    assert expected != [] and used_index
    assert search(other_planner, call, "parted")[::2] == (expected, True)
    for table in ("hollow", "hollow_bare"):
        other_planner.connection.notices.clear()
        assert search(other_planner, call, table)[::2] == (expected, False)
        assert "among" in call or "another extension plans" in "".join(other_planner.connection.notices)
