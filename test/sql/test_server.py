"""The extension among PostgreSQL's own features: ALTER INDEX, inheritance, VACUUM, parallel plans and dumps."""

import subprocess

import pytest
from psycopg2 import errors

from bench.database import Database

SEARCHES = ["tale_match", "sing_match", "sing_count", "sing_filter", "sigma_match", "sigma_filter", "saga_match"]
OPTIONS = {"nh": "s_bit", "path": "path_length", "fragment": "d_max"}
PARALLEL = """SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
              SET parallel_leader_participation = off"""
PAIRS = ["SELECT sum(score::numeric) FROM graphs, tale_align('(a:X)--(b:B)', graph, groups => {})",
         "SELECT sum(distance::numeric) FROM graphs, saga_align('(a:X)--(b:B)', graph, groups => {})",
         "SELECT sum(distance) FROM graphs, graph_diff('(a:X)--(b:B)', graph, groups => {})",
         "SELECT sum(graph_edit_distance('(a:X)--(b:B)', graph, groups => {})) FROM graphs",
         "SELECT sum(edges) FROM graphs, graph_common('(a:X)--(b:B)', graph, groups => {})",
         """SELECT sum(saga_distance('(a)--(b:X)', graph, '{{"a": "0"}}', {})::numeric) FROM graphs"""]


@pytest.fixture(autouse=True)
def graphs(checked_db):
    checked_db.rows("""RESET ALL; DROP TABLE IF EXISTS graphs, kin CASCADE;
                       CREATE TABLE graphs (graph_id int UNIQUE, graph graph) WITH (autovacuum_enabled = off);
                       INSERT INTO graphs SELECT i, random_graph(i) FROM generate_series(1, 50) i""")
    checked_db.connection.notices.clear()


def test_the_extension_installs_beside_functions_of_the_same_names(db):
    names = db.column("SELECT DISTINCT proname FROM pg_proc WHERE probin LIKE '%graphmatch' OR proname = 'nhprobe'")
    other = Database.create("same_names")
    other.rows("DROP EXTENSION graphmatch")
    for name in names:
        other.rows(f"CREATE FUNCTION {name}(point) RETURNS int LANGUAGE SQL RETURN 1")
    other.rows("CREATE EXTENSION graphmatch")
    other.close()


@pytest.mark.parametrize("kind", OPTIONS)
def test_alter_index_refuses_the_options_of_other_classes(db, kind):
    db.rows("CALL build_indexes('graphs')")
    for option in set(OPTIONS.values()) - {OPTIONS[kind]}:
        session = Database(db.name)  # which has not loaded the library yet
        with pytest.raises(errors.InvalidParameterValue, match="does not apply"):
            session.rows(f"ALTER INDEX graphs_{kind}_idx SET ({option} = 3)")
        with pytest.raises(errors.InvalidParameterValue, match="does not apply"):
            session.rows(f"CREATE INDEX CONCURRENTLY wrong ON graphs USING graphmatch (graph graph_{kind}_ops) "
                         f"WITH ({option} = 3)")
        session.rows("DROP INDEX wrong")
        session.close()
    db.rows(f"ALTER INDEX graphs_{kind}_idx SET ({OPTIONS[kind]} = 2); REINDEX TABLE graphs")
    assert db.value(f"SELECT options FROM graphmatch_index_info('graphs_{kind}_idx')") == {OPTIONS[kind]: 2}


def test_an_index_that_already_has_such_an_option_can_be_rebuilt(db):
    db.rows("""CALL build_indexes('graphs');
               UPDATE pg_class SET reloptions = '{path_length=3}' WHERE oid = 'graphs_nh_idx'::regclass""")
    for statement in ("VACUUM FULL graphs", "TRUNCATE graphs", "ALTER INDEX graphs_nh_idx RESET (path_length)"):
        db.rows(statement)


@pytest.mark.parametrize("paper", ["tale", "sing", "sigma", "saga"])
def test_following_the_hint_indexes_the_tables_that_inherit(db, paper):
    db.rows("""CREATE TABLE child () INHERITS (graphs); CREATE TABLE grandchild (more graph) INHERITS (child);
               INSERT INTO grandchild SELECT i, '(a:C)--(b:O)' FROM generate_series(100, 1200) i""")
    # Without a copy of the query, tale_match would add a notice that its best row is chance.
    db.rows("INSERT INTO child VALUES (99, '(a:C)--(b:O)--(c:C)')")
    search = f"SELECT * FROM {paper}_match('(a:C)--(b:O)--(c:C)'::graph)"
    scanned = db.rows(search)
    db.rows(db.connection.notices.pop().split("Run ")[1])
    assert db.rows(search) == scanned
    assert db.connection.notices == []
    assert db.value("SELECT cardinality(indexes) FROM graphmatch_last_search()") == 3


def test_a_row_without_a_key_is_left_out_with_and_without_an_index(db):
    def answers():
        return [db.rows(f"SELECT * FROM {search}('(a:A)--(b:B)--(c:C)'::graph)") for search in SEARCHES]

    before = answers()
    db.rows("INSERT INTO graphs VALUES (NULL, '(a:A)--(b:B)--(c:C)'), (NULL, '(a:Z)')")
    assert answers() == before
    db.rows("CALL build_indexes('graphs')")
    assert answers() == before


@pytest.mark.parametrize("of_table, of_command, shrinks", [
    ("on", "", True), ("on", "(TRUNCATE false)", False), ("off", "", False), ("off", "(TRUNCATE)", True)])
def test_vacuum_truncates_an_index_only_if_it_would_the_table(db, of_table, of_command, shrinks):
    db.rows(f"""ALTER TABLE graphs SET (vacuum_truncate = {of_table});
                INSERT INTO graphs SELECT graph_id + 50 * i, graph FROM graphs, generate_series(1, 80) i;
                CALL build_indexes('graphs'); DELETE FROM graphs WHERE graph_id > 10""")
    sizes = "SELECT pg_relation_size(indexes_of('graphs'))"
    before = db.column(sizes)
    db.rows(f"VACUUM {of_command} graphs")
    assert [now < then for now, then in zip(db.column(sizes), before)] == [shrinks] * 3


def ran_in_workers(db, sql):
    return "Workers Launched" in str(db.rows("EXPLAIN ANALYZE " + sql))


@pytest.mark.parametrize("sql", PAIRS)
@pytest.mark.parametrize("kind, in_workers", [("TABLE", True), ("TEMPORARY TABLE", False), ("VIEW", False)])
def test_functions_of_a_pair_run_in_workers_that_can_read_their_groups(db, sql, kind, in_workers):
    db.rows(f"CREATE {kind} kin AS SELECT unnest('{{X,A}}'::text[]) AS label, 'g' AS group_id")
    try:
        alone = [db.value(sql.format(groups)) for groups in ("NULL", "'kin'")]
        db.rows(PARALLEL)
        assert [db.value(sql.format(groups)) for groups in ("NULL", "'kin'")] == alone
        assert db.value(sql.format("(SELECT 'kin'::regclass)")) == alone[1]
        assert ran_in_workers(db, sql.format("NULL"))
        assert ran_in_workers(db, sql.format("'kin'")) == in_workers
    finally:
        db.rows(f"DROP {kind.split()[-1]} kin")


def test_pictures_are_drawn_in_workers(db):
    db.rows(PARALLEL)
    assert ran_in_workers(db, "SELECT max(match_svg('(a)', graph, '{\"a\": \"0\"}') || graph_svg(graph)) FROM graphs")


def test_a_table_is_partitioned_by_the_hash_of_a_graph(db):
    db.rows("""CREATE TABLE kin (graph graph) PARTITION BY HASH (graph);
               CREATE TABLE kin0 PARTITION OF kin FOR VALUES WITH (MODULUS 2, REMAINDER 0);
               CREATE TABLE kin1 PARTITION OF kin FOR VALUES WITH (MODULUS 2, REMAINDER 1);
               INSERT INTO kin SELECT graph FROM graphs""")
    assert 10 < db.value("SELECT count(*) FROM kin0") < 40
    assert db.value("SELECT count(*) FROM kin WHERE graph = random_graph(7)") == 1
    assert db.value("SELECT bool_and(graph_hash_extended(graph, 0)::bit(32) = graph_hash(graph)::bit(32)) FROM kin")
    assert db.value("SELECT bool_and(amvalidate(oid)) FROM pg_opclass WHERE opcname = 'graph_ops'")


@pytest.mark.parametrize("reference", ["&#0;", "&#x00;", "&#4294967361;"])
def test_an_xml_reference_to_no_character_is_an_error_in_a_name(db, reference):
    read = """SELECT graph::text FROM graph_read('<graphml><key id="k" for="node" attr.name="label"/>
              <graph edgedefault="undirected"><desc>{}</desc><node id="a{}b"><data key="k">{}</data></node>
              </graph></graphml>')"""
    for places in (("", reference, "L"), ("", "", f"L{reference}M")):
        with pytest.raises(errors.CharacterNotInRepertoire):
            db.rows(read.format(*places))
    assert db.value(read.format(reference, "&#65;", f"<![CDATA[{reference}]]>")) == f"(aAb:`{reference}`)"


@pytest.mark.long
def test_a_graph_whose_text_could_not_be_dumped_is_refused(db):
    with pytest.raises(errors.ProgramLimitExceeded, match="1000 MB"):
        db.rows("""SELECT graph_node_count(graph) FROM graph_from_sql(
                       $$SELECT repeat('\\', 100000) || i AS id FROM generate_series(1, 2) i$$,
                       $$SELECT repeat('\\', 100000) || 1 AS source, repeat('\\', 100000) || 2 AS target, label
                         FROM generate_series(1, 5300) label$$)""")


def restored(db, *settings):
    """A database made from a dump, and the errors on the way."""
    copy = Database.create("restored")
    dump = subprocess.run(["pg_dump", "-d", f"dbname={db.name} options='{' '.join(settings)}'"],
                          capture_output=True, check=True).stdout
    return copy, subprocess.run(["psql", "-Xq", copy.name], input=dump, capture_output=True).stderr.decode()


def test_a_dump_does_not_count_against_work_mem(db):
    db.rows("""INSERT INTO graphs VALUES (0, random_graph(1, 20000));
               CREATE TABLE kin AS SELECT nhbitmap_agg(i::bit(32)::varbit) FROM generate_series(1, 20000) i""")
    copy, complaints = restored(db, "-c graphmatch.work_mem=64kB")
    content = "SELECT sum(graph_hash(graph)), (SELECT md5(kin::text) FROM kin) FROM graphs"
    assert (complaints, copy.rows(content)) == ("", db.rows(content))
    copy.close()
    db.rows("SET graphmatch.work_mem = '64kB'; SELECT graph_send(graph) FROM graphs")


def test_a_materialized_view_restores_if_it_names_its_collection(db):
    db.rows("CREATE MATERIALIZED VIEW named AS SELECT * FROM tale_match('1', collection => 'graphs');"
            "CREATE MATERIALIZED VIEW unnamed AS SELECT * FROM tale_match('1') WITH NO DATA")
    copy, complaints = restored(db)
    assert (complaints, copy.rows("TABLE named")) == ("", db.rows("TABLE named"))
    with pytest.raises(errors.UndefinedTable, match="Pass collection => 'graphs', in the definition of the view"):
        copy.rows("SET search_path = ''; REFRESH MATERIALIZED VIEW public.unnamed")
    copy.close()
