"""ORDER BY graph <-> q against a sort, the planner's choices, and isomorphism against networkx."""

import random

import networkx
import pytest

from bench.database import Database
from bench.neighbours import class_accuracy
from random_graphs import random_graph

Q = "'(a:A)--(b:B)--(c:C), (b)--(d:A)'::graph"


@pytest.fixture(scope="module")
def items(checked_db):
    """Segments, dead rows, pending rows, NULLs and empty graphs, some of them behind HOT updates."""
    checked_db.rows("""
        CREATE TABLE items (id int PRIMARY KEY, tenant int, note int, graph graph)
            WITH (fillfactor = 70, autovacuum_enabled = off);
        CREATE FUNCTION item(i int) RETURNS graph LANGUAGE SQL IMMUTABLE
            RETURN CASE i % 40 WHEN 0 THEN NULL WHEN 1 THEN '' ELSE random_graph(i) END;
        INSERT INTO items SELECT i, i % 300, 0, item(i) FROM generate_series(1, 3000) i;
        CREATE INDEX ON items (tenant);
        SELECT tale_build_index('items'), sing_build_index('items');
        DELETE FROM items WHERE id % 11 = 0""")
    checked_db.rows("VACUUM ANALYZE items")
    checked_db.rows("""
        INSERT INTO items SELECT i, i % 300, 0, item(i) FROM generate_series(3001, 3300) i;
        UPDATE items SET note = 1 WHERE id % 8 = 0;
        DELETE FROM items WHERE id % 13 = 0""")
    return checked_db


def plan(db, sql):
    return "\n".join(db.column("EXPLAIN (COSTS off) " + sql))


def by_index_and_by_sort(db, sql):
    db.rows("SET enable_seqscan = off; SET enable_sort = off")
    assert "Order By: " in plan(db, sql)
    indexed = db.rows(sql)
    db.rows("RESET enable_seqscan; RESET enable_sort; SET enable_indexscan = off")
    assert "Order By: " not in plan(db, sql)
    ordered = db.rows(sql)
    db.rows("RESET enable_indexscan")
    return indexed, ordered


@pytest.mark.parametrize("seed", range(8))
def test_every_row_comes_in_the_order_of_a_sort(items, seed):
    query = "" if seed == 0 else random_graph(random.Random(seed), 9, "ABCDEF")
    indexed, ordered = by_index_and_by_sort(items, f"SELECT graph <-> '{query}' AS d, id FROM items ORDER BY d")
    assert [d for d, _ in indexed] == [d for d, _ in ordered]
    assert set(indexed) == set(ordered)
    assert indexed[-1][0] is None


@pytest.mark.parametrize("sql", [
    f"SELECT graph <-> {Q} FROM items WHERE note = 1 AND id > 500 ORDER BY 1 LIMIT 30 OFFSET 15",
    f"SELECT {Q} <-> graph FROM items WHERE id % 40 < 3 ORDER BY 1",
    """SELECT a.id, array(SELECT b.graph <-> a.graph FROM items b WHERE b.id <> a.id ORDER BY 1 LIMIT 4)
       FROM items a WHERE a.id BETWEEN 38 AND 44 ORDER BY 1""",
    """SELECT sum(near.d::numeric), count(*) FROM items a, LATERAL (
           SELECT b.graph <-> a.graph AS d FROM items b ORDER BY 1 LIMIT 3) near WHERE a.id BETWEEN 38 AND 44"""])
def test_filters_pages_and_joins(items, sql):
    indexed, ordered = by_index_and_by_sort(items, sql)
    assert indexed == ordered != []


def test_a_prepared_statement(items):
    items.rows("PREPARE near (graph) AS SELECT graph <-> $1 FROM items ORDER BY 1 LIMIT 5;"
               "SET plan_cache_mode = force_generic_plan")
    assert "Order By: (graph <-> $1)" in plan(items, "EXECUTE near (NULL)")
    for query in (Q, "NULL", "random_graph(7)"):
        assert items.rows(f"EXECUTE near ({query})") == items.rows(
            f"SELECT graph_distance(graph, {query}) FROM items ORDER BY 1 LIMIT 5")
    items.rows("RESET plan_cache_mode")


def test_a_cursor_keeps_its_snapshot_and_scrolls(items):
    expected = items.column(f"SELECT graph_distance(graph, {Q}) FROM items ORDER BY 1")
    sql = f"DECLARE near SCROLL CURSOR FOR SELECT graph <-> {Q} FROM items ORDER BY 1"
    items.rows("BEGIN; SET LOCAL enable_sort = off")
    assert "Order By: " in plan(items, sql)
    items.rows(sql)
    first = items.column("FETCH 10 FROM near")
    items.rows("UPDATE items SET graph = CASE WHEN graph IS NULL THEN '(a:A)'::graph END WHERE id < 200")
    assert first + items.column("FETCH ALL FROM near") == expected
    assert items.column("FETCH BACKWARD ALL FROM near") == expected[::-1]
    items.rows("ROLLBACK")


def test_partitions_partial_and_expression_indexes(items):
    items.rows("""
        CREATE TABLE parted (LIKE items) PARTITION BY HASH (id);
        CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
        INSERT INTO parted TABLE items;
        CREATE INDEX ON parted USING graphmatch (graph);
        CREATE TABLE texts AS SELECT id, graph::text AS spelt FROM items;
        CREATE FUNCTION parsed(text) RETURNS graph LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN $1; END';
        CREATE INDEX ON texts USING graphmatch (parsed(spelt)) WHERE id < 900""")
    for sql in (f"SELECT graph <-> {Q} FROM parted ORDER BY 1",
                f"SELECT parsed(spelt) <-> {Q} FROM texts WHERE id < 900 ORDER BY 1"):
        indexed, ordered = by_index_and_by_sort(items, sql)
        assert indexed == ordered and indexed[-1] == (None,)


def test_row_security(items):
    items.rows("""
        DROP ROLE IF EXISTS tenant_three; CREATE ROLE tenant_three; GRANT SELECT ON items TO tenant_three;
        CREATE POLICY own ON items USING (id % 10 IN (0, 3)); ALTER TABLE items ENABLE ROW LEVEL SECURITY;
        SET ROLE tenant_three""")
    indexed, ordered = by_index_and_by_sort(items, f"SELECT graph <-> {Q} AS d, id % 10 FROM items ORDER BY 1")
    items.rows("RESET ROLE; ALTER TABLE items DISABLE ROW LEVEL SECURITY")
    assert [d for d, _ in indexed] == [d for d, _ in ordered]
    assert {digit for _, digit in indexed} == {0, 3}


def test_a_large_graph_that_was_indexed_alone_is_found_among_later_rows(db):
    db.create_collection("lone")
    db.rows("""INSERT INTO lone SELECT 'large', string_agg(format('(%s:L%s)--(%s)', i, i, i + 1), ',')::graph
               FROM generate_series(1, 3000) i;
               SELECT tale_build_index('lone');
               INSERT INTO lone SELECT i, format('(a:L%s)--(b:L%s)', i, i + 1)::graph FROM generate_series(1, 50) i""")
    db.rows("VACUUM lone")
    db.connection.notices.clear()
    nearest = "SELECT graph <-> (SELECT graph FROM lone WHERE graph_id = 'large') FROM lone ORDER BY 1"
    indexed, ordered = by_index_and_by_sort(db, nearest)
    assert indexed == ordered and indexed[0] == (0,)
    assert db.column("SELECT graph_id FROM tale_match('(a:L99)--(b:L100)'::graph, collection => 'lone')") == ["large"]
    assert "REINDEX" not in "".join(db.connection.notices)


def test_the_planner_chooses_by_the_filter(items):
    sql = f"SELECT id FROM items WHERE {{}} ORDER BY graph <-> {Q} LIMIT 10"
    assert "items_nh_idx" in plan(items, sql.format("true"))
    assert "items_nh_idx" in plan(items, sql.format("tenant < 150"))
    assert "items_tenant_idx" in plan(items, sql.format("tenant = 3"))
    assert "items_nh_idx" not in plan(items, f"SELECT id FROM items ORDER BY graph <-> {Q} DESC LIMIT 10")
    assert "items_nh_idx" not in plan(items, f"SELECT id FROM items ORDER BY graph <-> {Q}, graph <-> '' LIMIT 10")
    items.rows("CREATE TABLE bare AS SELECT graph FROM items; CREATE INDEX ON bare USING graphmatch (graph);"
               "CREATE INDEX ON bare USING graphmatch (graph graph_path_ops) WHERE graph IS NOT NULL;"
               "SET enable_seqscan = off")
    for where in ("true", "graph IS NOT NULL"):
        assert "Seq Scan" in plan(items, f"SELECT count(*) FROM bare WHERE {where}")
    items.rows("RESET enable_seqscan")


@pytest.mark.parametrize("function", ["tale_match", "tale_search", "sing_match", "sigma_match", "saga_match"])
def test_rows_that_share_a_key_get_a_warning(db, function):
    def warnings():
        db.connection.notices.clear()
        assert db.rows(f"SELECT * FROM {function}({Q}, collection => 'tenants')")
        return "".join(db.connection.notices)

    db.rows(f"""DROP TABLE IF EXISTS tenants;
                CREATE TABLE tenants (tenant int, graph_id text, graph graph, PRIMARY KEY (tenant, graph_id));
                INSERT INTO tenants VALUES (1, 'one', {Q}), (2, 'two', {Q})""")
    assert warnings() == ""
    db.rows(f"INSERT INTO tenants VALUES (3, 'two', {Q})")
    assert 'WARNING:  more than one row of "tenants" has the key "two"' in warnings()


def as_text(graph, chance):
    ids = dict(zip(graph, chance.sample(range(len(graph)), len(graph))))
    arrow = "->" if graph.is_directed() else "-"
    nodes = [f"({ids[node]}:{label})" for node, label in graph.nodes(data="label", default="A")]
    edges = [f"({ids[a]})-[:{label}]{arrow}({ids[b]})" for a, b, label in graph.edges(data="label", default="x")]
    return ", ".join(nodes + edges)


def labelled_multigraph(chance, directed):
    """Two permutations laid over each other, so that every node looks like the next."""
    graph = networkx.MultiDiGraph() if directed else networkx.MultiGraph()
    graph.add_nodes_from((node, {"label": "AB"[node < 2]}) for node in range(6))
    for label in "xy":
        for a, b in enumerate([0, 1][::chance.choice([1, -1])] + chance.sample(range(2, 6), 4)):
            graph.add_edge(a, b, key=label, label=label)
    return graph


@pytest.mark.parametrize("make", [
    lambda chance: networkx.random_regular_graph(3, 10, chance.randrange(10**6)),
    lambda chance: networkx.random_regular_graph(2, 14, chance.randrange(10**6)),
    lambda chance: networkx.random_regular_graph(4, 9, chance.randrange(10**6)),
    lambda chance: labelled_multigraph(chance, False), lambda chance: labelled_multigraph(chance, True)])
def test_isomorphism_agrees_with_networkx(db, make):
    chance = random.Random(1)
    graphs = [make(chance) for _ in range(25)]
    pairs = [(a, b) for i, a in enumerate(graphs) for b in graphs[:i + 1]]
    rows = db.rows("SELECT graph_isomorphic(a, b), graph_invariant(a) = graph_invariant(b) "
                   "FROM unnest(%s::graph[], %s::graph[]) pairs (a, b)",
                   [as_text(a, chance) for a, _ in pairs], [as_text(b, chance) for _, b in pairs])
    expected = [networkx.is_isomorphic(a, b, lambda x, y: x == y, lambda x, y: set(x) == set(y)) for a, b in pairs]
    assert [same for same, _ in rows] == expected
    assert all(equal for same, equal in rows if same)
    assert len(graphs) < sum(expected) < len(pairs)


def test_strongly_regular_graphs(db):
    chance = random.Random(1)
    cells = [(x, y) for x in range(4) for y in range(4)]
    rook, shrikhande = (networkx.Graph(((i, j), ((i + x) % 4, (j + y) % 4)) for i, j in cells for x, y in steps)
                        for steps in ([(0, 1), (0, 2), (1, 0), (2, 0)], [(0, 1), (1, 0), (1, 1)]))
    for a in (rook, shrikhande):
        for b in (rook, shrikhande):
            assert db.value("SELECT graph_isomorphic(%s, %s)", as_text(a, chance), as_text(b, chance)) == (a is b)


@pytest.mark.parametrize("name, least", [("MUTAG", 0.87), ("ENZYMES", 0.66), ("IMDBBINARY", 0.62)])
def test_the_nearest_neighbour_has_the_same_class(data, name, least):
    db = Database.create("classes")
    assert class_accuracy(db, data, name)[0] >= least
    db.close()
