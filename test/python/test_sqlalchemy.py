"""SQLAlchemy on each of its drivers, with Alembic and pandas."""

import asyncio

import alembic.command
import alembic.config
import pandas
import pytest
import sqlalchemy as sa
from sqlalchemy import orm
from sqlalchemy.ext.asyncio import create_async_engine

from graphmatch import Graph
from graphmatch.sqlalchemy import GRAPH, GRAPHQUERY
from samples import AWKWARD, ETHANOL, MOLECULES, PATTERN

pytestmark = pytest.mark.filterwarnings("error::sqlalchemy.exc.SAWarning")
Base = orm.declarative_base()


class Molecule(Base):
    __tablename__ = "molecules"
    name = sa.Column(sa.Text, primary_key=True)
    graph = sa.Column(GRAPH)
    alert = sa.Column(GRAPHQUERY)
    __table_args__ = (
        sa.Index("near", graph, postgresql_using="graphmatch"),
        sa.Index("paths", graph, postgresql_using="graphmatch", postgresql_ops={"graph": "graph_path_ops"},
                 postgresql_with={"path_length": 3}))


@pytest.fixture(params=["psycopg2", "asyncpg", *(["psycopg"] if sa.__version__ >= "2" else [])])
def in_session(db, request):
    """Runs a function with a session that has the molecules, and rolls back."""
    def prepared(connection, work):
        connection.begin()
        Base.metadata.create_all(connection)
        session = orm.Session(connection)
        session.add_all(Molecule(name=name, graph=graph) for name, graph in MOLECULES.items())
        session.flush()
        session.execute(sa.text("SET enable_seqscan = off"))
        return work(session)

    async def run_async(work):
        async with create_async_engine(url, poolclass=sa.pool.NullPool).connect() as connection:
            return await connection.run_sync(prepared, work)

    def run(work):
        with sa.create_engine(url, poolclass=sa.pool.NullPool, future=True).connect() as connection:
            return prepared(connection, work)

    url = f"postgresql+{request.param}:///{db.name}"
    return (lambda work: asyncio.run(run_async(work))) if request.param == "asyncpg" else run


def test_rows(in_session):
    def work(session):
        session.add_all([Molecule(name="odd", graph=AWKWARD, alert=PATTERN), Molecule(name="none")])
        session.get(Molecule, "water").graph = "(o:O)--(h:H)"
        session.flush()
        session.expire_all()
        return [(each.graph, each.alert) for each in (session.get(Molecule, name) for name in ("odd", "none", "water"))]

    assert in_session(work) == [(AWKWARD, PATTERN), (None, None), (Graph.from_text("(h:H)--(o:O)"), None)]


def test_expressions(in_session):
    graph, other = Molecule.graph, orm.aliased(Molecule)
    conditions = [
        (graph == ETHANOL, "ethanol", None),
        (graph.contains(ETHANOL), "ethanol propanol", "paths"),
        (~graph.contains("(:C)"), "water", None),
        (graph.contained_by(ETHANOL), "ethanol water", None),
        (graph.matches(PATTERN), "ethylamine", "paths"),
        (graph.matches("(:N|O)--()--()--()"), "propanol", None),
        (graph.matches(Graph.from_text("(:N {charge: 2})")), "", None),
        (graph.isomorphic("(:O)--(:C)--(:C)"), "ethanol", None),
        (graph.distance(ETHANOL) < 0.6, "ethanol propanol", None),
        (graph.within(ETHANOL, 0.6), "ethanol propanol", "near"),
        (graph.edit_within(ETHANOL, 1), "ethanol ethylamine", "near"),
        (graph.edit_distance(ETHANOL) == 2, "propanol", None),
        (sa.exists().where(other.name != Molecule.name, graph.edit_within(other.graph, 1)), "ethanol ethylamine", None)]

    def work(session):
        for condition, expected, index in conditions:
            query = sa.select(Molecule.name).where(condition)
            assert sorted(session.scalars(query)) == expected.split()
            if index:
                sql = query.compile(session.bind, compile_kwargs={"literal_binds": True})
                assert f" {index} " in str(session.connection().exec_driver_sql(f"EXPLAIN {sql}").all())
        assert session.scalars(sa.select(Molecule.name).order_by(graph.distance(ETHANOL)).limit(2)).all() == [
            "ethanol", "propanol"]
        assert session.scalar(sa.select(graph.subgraph([3], hops=1)).filter_by(name="ethanol")) == (
            Graph.from_text("(2:C)--(3:O)"))
        search = sa.func.sing_count(sa.literal(ETHANOL, GRAPH), 1, sa.literal_column("'molecules'"))
        assert session.scalars(sa.select(search.table_valued("graph_id"))).all() == ["ethanol", "propanol"]
        quoted = Graph([("it's", "\\", {"a": '"'})])
        assert session.scalar(sa.select(sa.bindparam("inline", quoted, GRAPH, literal_execute=True))) == quoted
        with pytest.raises(sa.exc.StatementError, match="expected a graphmatch.Graph"):
            session.scalars(sa.select(graph.distance([1, 2])))

    in_session(work)


def test_pandas(db):
    engine = sa.create_engine(f"postgresql+psycopg2:///{db.name}", poolclass=sa.pool.NullPool)
    frame = pandas.DataFrame({"name": ["odd", *MOLECULES], "graph": [AWKWARD, *MOLECULES.values()]})
    frame.to_sql("frame", engine, index=False, dtype={"graph": GRAPH})
    assert db.value("SELECT count(*) FROM frame WHERE graph @> '(:O)'") == 3
    assert pandas.read_sql_table("frame", engine).values.tolist() == frame.values.tolist()


ALEMBIC_ENV = """
from alembic import context
from graphmatch.sqlalchemy import render_item

with context.config.attributes["engine"].begin() as connection:
    context.configure(connection, target_metadata=context.config.attributes["metadata"], render_item=render_item,
                      compare_type=True)
    context.run_migrations()
"""


def test_migrations(db, tmp_path):
    other = db.create("alembic")
    config = alembic.config.Config(tmp_path / "alembic.ini")
    alembic.command.init(config, str(tmp_path / "migrations"))
    (tmp_path / "migrations" / "env.py").write_text(ALEMBIC_ENV)
    config = alembic.config.Config(attributes={
        "engine": sa.create_engine("postgresql+psycopg2:///alembic", poolclass=sa.pool.NullPool),
        "metadata": Base.metadata})
    config.set_main_option("script_location", str(tmp_path / "migrations"))

    alembic.command.revision(config, autogenerate=True)
    alembic.command.upgrade(config, "head")
    assert other.rows("SELECT operator_class, options FROM graphmatch_index_info('paths')") == [
        ("graph_path_ops", {"path_length": 3})]
    assert "op." not in open(alembic.command.revision(config, autogenerate=True).path).read().partition("def ")[2]
    alembic.command.downgrade(config, "base")
    assert other.value("SELECT to_regclass('molecules')") is None
    other.close()
