"""protein_align and protein_search, against numpy and on chains whose true alignment is known."""

import json
import statistics
from random import Random

import numpy
import psycopg2
import pytest

from bench.proteins import ALIGN_TEXTS, READ, Scop40
from rounds import rounds

COLUMNS = "tm_query tm_target rmsd aligned identity rotation translation mapping".split()


def walk(seed, length):
    """A compact chain that turns at random and seldom runs into itself."""
    chance = numpy.random.default_rng(seed)
    points = [numpy.zeros(3)]
    while len(points) < length:
        steps = chance.normal(size=(8, 3))
        options = points[-1] + 3.8 * steps / numpy.linalg.norm(steps, axis=1, keepdims=True)
        room = numpy.linalg.norm(options[:, None] - numpy.array(points[:-1] or points), axis=2).min(axis=1)
        points.append(options[numpy.argmax(numpy.minimum(room, 5) - 0.1 * numpy.linalg.norm(options, axis=1))])
    return numpy.array(points)


def moved(points, seed, noise=0.0):
    chance = numpy.random.default_rng(seed)
    rotation = numpy.linalg.qr(chance.normal(size=(3, 3)))[0]
    return points @ (rotation * numpy.linalg.det(rotation)) + 50 + chance.normal(size=points.shape) * noise


def graph(points, labels=None):
    points = numpy.array(points, dtype=float)
    labels = labels or Random(len(points)).choices("ACDEFGHIKLMNPQRSTVWY", k=len(points))
    nodes = [f"({i}:{label} {{x: {x}, y: {y}, z: {z}}})" for i, (label, (x, y, z)) in enumerate(zip(labels, points))]
    near = numpy.triu(numpy.linalg.norm(points[:, None] - points, axis=2) <= 7, 1)
    return ", ".join(nodes + [f"({a})--({b})" for a, b in zip(*numpy.nonzero(near))])


def align(db, query, target, mapping=None):
    rows = db.rows("SELECT * FROM protein_align(%s, %s, %s)", query, target,
                   None if mapping is None else json.dumps(mapping))
    return dict(zip(COLUMNS, rows[0])) if rows else None


def kabsch(ours, theirs, chosen=slice(None)):
    """The distances of all pairs, once the chosen ones are superposed by least squares."""
    ours, theirs = ours - ours[chosen].mean(axis=0), theirs - theirs[chosen].mean(axis=0)
    u, _, vt = numpy.linalg.svd(theirs[chosen].T @ ours[chosen])
    return numpy.linalg.norm(theirs @ u @ numpy.diag([1, 1, numpy.linalg.det(u @ vt)]) @ vt - ours, axis=1)


def tm_score(distances, length):
    return (1 / (1 + (distances / (1.24 * (length - 15) ** (1 / 3) - 1.8)) ** 2)).sum() / length


def same_places(length):
    return {str(i): str(i) for i in range(length)}


@pytest.mark.parametrize("seed", range(rounds(4, 40)))
def test_a_given_mapping_agrees_with_numpy(db, seed):
    """The target's last third swings away, so least squares and the TM-score want different superpositions."""
    ours, theirs = walk(seed, 90), walk(seed, 120)
    theirs[60:] = moved(theirs[60:], seed) - 45
    theirs = moved(theirs, seed + 1, 0.5)
    result = align(db, graph(ours, "A" * 90), graph(theirs, "A" * 30 + "C" * 90), same_places(90))
    assert (result["aligned"], result["identity"], result["mapping"]) == (90, 1 / 3, same_places(90))
    assert result["rmsd"] == pytest.approx(numpy.sqrt((kabsch(ours, theirs[:90]) ** 2).mean()))
    placed = theirs[:90] @ numpy.array(result["rotation"]).T + result["translation"]
    assert result["tm_query"] == pytest.approx(tm_score(numpy.linalg.norm(placed - ours, axis=1), 90))
    for column, length in (("tm_query", 90), ("tm_target", 120)):
        assert -1e-4 < result[column] - tm_score(kabsch(ours, theirs[:90], slice(60)), length) < 0.005


@pytest.mark.parametrize("ours, theirs", [
    ([[1, 2, 3]], [[7, 7, 7]]),
    ([[0, 0, 0], [4, 0, 0]], [[0, 0, 0], [0, 3, 0]]),
    ([[0, 0, 0], [4, 0, 0], [8, 0, 0]], [[0, 0, 0], [-4, 0, 0], [-8, 0, 0]]),
    ([[1, 1, 1]] * 3, [[0, 0, 0], [4, 0, 0], [0, 4, 0]]),
    ([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], [[-1, 1, 1], [-1, -1, -1], [1, 1, -1], [1, -1, 1]]),
    ([[0, 0, 0], [9e7, 0, 0], [0, 9e7, 0]], [[0, 0, 0], [4, 0, 0], [0, 0, 4]])],
    ids=["a point", "a line", "a reversed line", "one place", "a mirrored tetrahedron", "far apart"])
def test_points_without_a_single_best_rotation(db, ours, theirs):
    result = align(db, graph(ours), graph(theirs), same_places(len(ours)))
    expected = numpy.sqrt((kabsch(numpy.array(ours, dtype=float), numpy.array(theirs, dtype=float)) ** 2).mean())
    assert result["rmsd"] == pytest.approx(expected, abs=1e-3)
    assert numpy.linalg.det(result["rotation"]) == pytest.approx(1)
    assert 0 < align(db, graph(ours), graph(theirs))["tm_query"] <= 1


@pytest.mark.parametrize("seed", range(rounds(4, 40)))
@pytest.mark.parametrize("order", [[*range(100)], [*range(10, 40), *range(48, 100)], [*range(35, 100), *range(35)],
                                   [*range(40, 65)]], ids=["whole", "gaps", "circular", "fragment"])
def test_the_true_alignment_is_found(db, seed, order):
    points = walk(seed, 100)
    whole, part = graph(points), graph(moved(points[order], seed, 0.3))
    assert align(db, whole, part)["mapping"] == {str(ours): str(theirs) for theirs, ours in enumerate(order)}
    assert align(db, part, whole)["mapping"] == {str(ours): str(theirs) for ours, theirs in enumerate(order)}


def test_no_pairs_give_no_row(db):
    chain = graph(walk(0, 5))
    assert [align(db, *each) for each in ((chain, None), (chain, ""), ("", chain), (chain, chain, {}))] == [None] * 4


@pytest.mark.parametrize("target, mapping, code, words", [
    ("(1:A)", None, "22023", "(?s)the target has no coordinates.*properties=x,y,z"),
    ('(1:A {x: 0, y: 0, z: "0"})', None, "22023", "no number in the property z"),
    ("(1:A {x: 0, y: 0, z: 1e300})", None, "22003", "out of range"),
    ("(1:A {x: 0, y: 0, z: 0})", {"0": "2"}, "22023", "not in the target"),
    (", ".join(f"({i} {{x: 0, y: 0, z: 0}})" for i in range(32769)), None, "54000", "too long to align")],
    ids=["none", "text", "huge", "mapping", "long"])
def test_bad_input(db, target, mapping, code, words):
    with pytest.raises(psycopg2.Error, match=words) as error:
        align(db, graph(walk(0, 5)), target, mapping)
    assert error.value.pgcode == code


@pytest.mark.parametrize("call", ["protein_align(graph, graph)", "protein_search(graph)"])
def test_a_long_alignment_heeds_the_limits(db, call):
    db.create_collection("graphs")
    db.rows("INSERT INTO graphs VALUES ('long', %s)",
            ", ".join(f"({i}:A {{x: {i % 20 * 4}, y: {i // 20 % 20 * 4}, z: {i // 400 * 4}}})" for i in range(5000)))
    for setting, error in (("statement_timeout = 30", psycopg2.errors.QueryCanceled),
                           ("graphmatch.work_mem = '16MB'", psycopg2.errors.ConfigurationLimitExceeded)):
        with pytest.raises(error):
            db.rows(f"SET LOCAL {setting}; SELECT aligned FROM graphs, generate_series(1, 100) i, "
                    + call.replace("(graph", "(CASE WHEN i > 0 THEN graph END"))


@pytest.fixture
def collection(db):
    db.create_collection("graphs")
    chains = {f"other{seed}": walk(seed, 40 + seed) for seed in range(1, 40)}
    chains |= {"q": walk(0, 80), "near": moved(walk(0, 80), 1, 0.2), "far": moved(walk(0, 80)[:70], 2, 0.6)}
    for key, points in chains.items():
        db.rows("INSERT INTO graphs VALUES (%s, %s)", key, graph(points, "X" * len(points)))
    return db


def test_search_ranks_relatives_first_and_agrees_with_protein_align(collection):
    rows = collection.rows("""
        SELECT hit.graph_id, e_value < 0.01, (hit.tm_query, hit.tm_target, hit.rmsd, hit.aligned, hit.identity)
                                         = (pair.tm_query, pair.tm_target, pair.rmsd, pair.aligned, 0)
        FROM protein_search('q', 4) hit JOIN graphs t USING (graph_id), graphs q,
             protein_align(q.graph, t.graph, hit.mapping) pair WHERE q.graph_id = 'q' ORDER BY rank""")
    assert rows[:2] == [("near", True, True), ("far", True, True)]
    assert [row[1:] for row in rows[2:]] == [(False, True)] * 2
    assert collection.column("SELECT graph_id FROM protein_search('q', among => '{far}')") == ["far"]
    assert collection.rows("SELECT * FROM protein_search(NULL::graph)") == []


def test_an_index_and_threads_change_no_answer(collection):
    search = "SELECT * FROM protein_search('q', 5, max_candidates => 10)"
    collection.rows("SET graphmatch.max_threads = 1")
    scanned = collection.rows(search)
    collection.rows("SET graphmatch.max_threads = 3")
    collection.rows("SELECT tale_build_index('graphs')")
    assert collection.rows(search) == scanned


def test_search_names_a_graph_without_coordinates(collection):
    collection.rows("UPDATE graphs SET graph = graph_without_properties(graph) WHERE graph_id = 'near'")
    for query, name in (("q", 'graph "near"'), ("near", "the query")):
        with pytest.raises(psycopg2.errors.InvalidParameterValue, match=f"{name} has no coordinates"):
            collection.rows("SELECT * FROM protein_search(%s)", query)


@pytest.fixture(scope="module")
def scop(data):
    return Scop40(data / "scop40")


def test_real_pairs(db, scop):
    call = f"FROM {ALIGN_TEXTS}"
    scores = [db.value(f"SELECT tm_query {call}", *(scop.domains[key].pdb().encode() for key in pair))
              for pair in scop.pairs[1::2]]
    assert statistics.mean(scores) > 0.69
    circular = [db.rows(f"SELECT greatest(tm_query, tm_target), aligned {call}", *pair)[0]
                for pair in scop.circular_pairs()]
    assert min(score for score, _ in circular) > 0.5
    assert max(circular)[1] > 200  # concanavalin A and peanut lectin


def test_real_searches(db, scop):
    scop.load(db)
    results = {query: dict(db.rows("SELECT graph_id, e_value FROM protein_search(%s, 300)", query))
               for query in list(scop.published)[1::6]}
    shares = [scop.sensitivity(query, list(rows)) for query, rows in results.items()]
    assert statistics.mean(each["family"] for each in shares if "family" in each) > 0.8
    assert 10 / 3 < sum(e <= 10 for e in scop.false_hits(results)) / len(results) < 30
    in_order = {query: dict(db.rows("SELECT graph_id, e_value FROM tale_search(%s, 100, ordered => true)", query))
                for query in results}
    assert 0.3 < sum(e <= 10 for e in scop.false_hits(in_order)) / len(results) < 10
    # A long model of several zinc fingers finds those short domains.
    for call in ("protein_search(graph, 1)", "tale_search(graph, 1)"):
        (key, e_value), = db.rows(f"SELECT hit.graph_id, e_value FROM {READ}, {call} hit",
                                  (scop.folder / "AF-P36508_ca.pdb").read_bytes())
        assert key == "d1x6ha2" and e_value < 1e-3
