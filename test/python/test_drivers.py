"""psycopg 3, psycopg2 and asyncpg: parameters, results, arrays and COPY."""

import asyncio
import csv
import io
import subprocess
import sys
from collections import Counter
from contextlib import closing

import asyncpg
import networkx as nx
import psycopg
import psycopg2.extras
import pytest

import graphmatch.asyncpg
import graphmatch.psycopg
import graphmatch.psycopg2
from bench.applications import read_workflows
from bench.run import ROOT
from graphmatch import Graph, GraphQuery
from samples import AWKWARD, ETHANOL, MOLECULES, PATTERN, random_graphs

GRAPHS = [AWKWARD, None, *random_graphs(20)]
ROWS = [(number, graph, PATTERN) for number, graph in enumerate(GRAPHS)]
CREATE = "CREATE TEMP TABLE copied (id int, graph graph, pattern graphquery)"
SELECT = "SELECT * FROM copied ORDER BY id"


@pytest.fixture(scope="module", autouse=True)
def molecules(db):
    db.create_collection("graphs")
    for name, graph in MOLECULES.items():
        db.rows("INSERT INTO graphs VALUES (%s, %s)", name, str(graph))


@pytest.fixture(params=["psycopg text", "psycopg binary", "psycopg client-side", "psycopg2", "asyncpg"])
def connect(request):
    """Gives, for a database, a function that runs a statement with %s for its parameters and returns the rows."""
    def with_psycopg(name, encoding):
        factory = psycopg.ClientCursor if "client" in request.param else psycopg.Cursor
        connection = psycopg.connect(dbname=name, client_encoding=encoding, cursor_factory=factory)
        request.addfinalizer(connection.close)
        graphmatch.psycopg.register_graph(connection)
        assert connection.info.transaction_status == psycopg.pq.TransactionStatus.IDLE
        mark = "%t" if "text" in request.param else "%s"
        return lambda sql, *values: connection.execute(sql.replace("%s", mark), values,
                                                       binary="binary" in request.param).fetchall()

    def with_psycopg2(name, encoding):
        connection = psycopg2.connect(dbname=name, client_encoding=encoding)
        request.addfinalizer(connection.close)
        graphmatch.psycopg2.register_graph(connection)
        connection.autocommit = True  # which fails within a transaction
        cursor = connection.cursor()
        return lambda sql, *values: cursor.execute(sql, values) or cursor.fetchall()

    def with_asyncpg(name, encoding):
        loop = asyncio.new_event_loop()
        request.addfinalizer(loop.close)
        run = loop.run_until_complete
        connection = run(asyncpg.connect(database=name))
        request.addfinalizer(lambda: run(connection.close()))
        run(graphmatch.asyncpg.register_graph(connection))
        return lambda sql, *values: list(map(tuple, run(connection.fetch(
            sql % tuple(f"${number + 1}" for number in range(len(values))), *values))))

    connector = {"psycopg2": with_psycopg2, "asyncpg": with_asyncpg}.get(request.param, with_psycopg)
    return lambda name, encoding="UTF8": connector(name, encoding)


def test_parameters_and_results(db, connect):
    rows = connect(db.name)
    for graph in GRAPHS:
        assert rows("SELECT %s::graph", graph) == [(graph,)]
    assert rows("SELECT %s::graph[], %s::graphquery[]", GRAPHS, [PATTERN]) == [(GRAPHS, [PATTERN])]
    assert rows("SELECT %s::graphquery", GraphQuery("match (é:C)")) == [(GraphQuery("(é:C)"),)]
    assert rows("SELECT graph_components(%s)", "(a), (b)--(c)") == [([Graph(edges=["bc"]), Graph(["a"])],)]
    assert rows("SELECT graph_id FROM graphs WHERE graph @@ %s", PATTERN) == [("ethylamine",)]
    assert rows("SELECT graph_id FROM graphs ORDER BY graph <-> %s LIMIT 2", ETHANOL) == [("ethanol",), ("propanol",)]


def test_a_graph_is_not_taken_for_a_key(db, connect, request):
    # asyncpg sends no types, and leaves the choice among a function's forms to the server.
    cast = "::graph" if "asyncpg" in request.node.name else ""
    assert connect(db.name)(f"SELECT graph_id FROM sing_count(%s{cast})", ETHANOL) == [("ethanol",), ("propanol",)]


@pytest.fixture(scope="module")
def elsewhere(db):
    """A database in another encoding, with the extension off the search path."""
    other = db.create("elsewhere", "ENCODING 'LATIN1' TEMPLATE template0")
    other.rows('DROP EXTENSION graphmatch; CREATE SCHEMA "My é"; CREATE EXTENSION graphmatch SCHEMA "My é"')
    yield other
    other.close()


def test_another_schema_and_encoding(elsewhere, connect):
    graph = Graph.from_text('(é:ü {ß: "ñ"})')
    assert connect(elsewhere.name, "LATIN1")('SELECT g, g::text FROM "My é".graph_relabel(%s) g', graph) == [
        (graph, '(é:ü {ß: "ñ"})')]


def test_without_the_extension(connect):
    with pytest.raises(Exception, match="run CREATE EXTENSION graphmatch"):
        connect("template1")


def test_a_networkx_graph_is_no_parameter(connection):
    with pytest.raises(TypeError, match="Graph.from_networkx"):
        connection.execute("SELECT %s", [nx.DiGraph()])


@pytest.mark.parametrize("form", ["text", "binary"])
def test_copy_in_psycopg(connection, form):
    cursor = connection.execute(CREATE)
    with cursor.copy(f"COPY copied FROM STDIN (FORMAT {form})") as copy:
        if form == "binary":
            copy.set_types(["int4", "graph", "graphquery"])
        for row in ROWS:
            copy.write_row(row)
    with cursor.copy(f"COPY ({SELECT}) TO STDOUT (FORMAT {form})") as copy:
        copy.set_types(["int4", "graph", "graphquery"])
        assert list(copy.rows()) == ROWS


def test_copy_in_psycopg2(db):
    with closing(psycopg2.connect(dbname=db.name, cursor_factory=psycopg2.extras.NamedTupleCursor)) as connection:
        graphmatch.psycopg2.register_graph(connection)
        cursor, file = connection.cursor(), io.StringIO()
        cursor.execute(CREATE)
        csv.writer(file).writerows((number, "NULL" if graph is None else graph, pattern)
                                   for number, graph, pattern in ROWS)
        file.seek(0)
        cursor.copy_expert("COPY copied FROM STDIN (FORMAT csv, NULL 'NULL')", file)
        cursor.execute(SELECT)
        assert cursor.fetchall() == ROWS


def test_copy_in_a_pool_of_asyncpg(db):
    async def run():
        async with asyncpg.create_pool(database=db.name, min_size=1, init=graphmatch.asyncpg.register_graph) as pool:
            async with pool.acquire() as connection:
                await connection.execute(CREATE)
                await connection.copy_records_to_table("copied", records=ROWS)
                with pytest.raises(asyncpg.DataError, match="Graph.from_networkx"):
                    await connection.fetchval("SELECT $1::graph", nx.path_graph(2))
                return list(map(tuple, await connection.fetch(SELECT)))

    assert asyncio.run(run()) == ROWS


def test_asynchronous_psycopg(db):
    async def run():
        connection = await psycopg.AsyncConnection.connect(dbname=db.name, row_factory=psycopg.rows.dict_row)
        async with connection:
            await graphmatch.psycopg.register_graph_async(connection)
            assert connection.info.transaction_status == psycopg.pq.TransactionStatus.IDLE
            with pytest.raises(TypeError, match="register_graph_async"):
                graphmatch.psycopg.register_graph(connection)
            return await (await connection.execute("SELECT %s AS graph", [AWKWARD])).fetchone()

    assert asyncio.run(run()) == {"graph": AWKWARD}


def test_registering_keeps_an_open_transaction():
    with psycopg.connect(dbname="template1") as connection:
        connection.execute("CREATE EXTENSION graphmatch")
        graphmatch.psycopg.register_graph(connection)
        assert connection.execute("SELECT %s", [ETHANOL]).fetchone() == (ETHANOL,)
        connection.rollback()


def test_the_real_workflows(connection, data):
    """The server's reader of node and edge tables is the oracle."""
    files = [(data / "workflows" / f"{part}.csv.gz").read_bytes() for part in ("nodes", "edges")]
    expected = connection.execute("""SELECT graph FROM graph_read_parts('{nodes,edges}', %s,
                                     '{"directed": true, "properties": true}')""", [files]).fetchall()
    graphs = [Graph(*workflow, directed=True) for workflow in read_workflows(data / "workflows")]
    assert len(graphs) == 2040 and Counter(graphs) == Counter(graph for graph, in expected)


def test_registering_all_connections_of_psycopg2(db):
    # In a process of its own, as this cannot be undone.
    program = f"""if True:
        import psycopg2, graphmatch.psycopg2
        graphmatch.psycopg2.register_graph(psycopg2.connect(dbname="{db.name}"), globally=True)
        cursor = psycopg2.connect(dbname="{db.name}").cursor()
        cursor.execute("SELECT %s", [graphmatch.Graph([1])])
        print(cursor.fetchone())"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT / "python", text=True)
    assert printed == "(Graph.from_text('(1)'),)\n"
