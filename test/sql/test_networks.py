"""graph_align, against brute force and on real networks."""

import json
from collections import defaultdict
from itertools import permutations
from random import Random
from statistics import mean

import pytest
from psycopg2 import errors

from bench import network_data
from rounds import rounds


@pytest.fixture(autouse=True)
def clean(db):
    db.rows("RESET ALL; DROP TABLE IF EXISTS scores CASCADE; CREATE TABLE scores (a text, b text, score float8)")
    db.connection.notices.clear()


def align(db, a, b, more="", *parameters):
    return db.value(f"SELECT to_jsonb(g) FROM graph_align(%s, %s{more}) g", a, b, *parameters)


class Network:
    def __init__(self, random, name, directed):
        self.labels = {f"{name}{i}": random.choice([None, "A", "B"]) for i in range(random.randint(0, 5))}
        self.directed = directed
        labels = random.choice([[None], [None, "x"]])
        self.edges = [(*random.choices(list(self.labels), k=2), random.choice(labels), random.choice([0, 1, 2.5, 7]))
                      for _ in range(random.randint(0, 2 * len(self.labels)))]

    def text(self):
        """The property n keeps parallel edges apart."""
        def tag(label):
            return f":{label}" if label else ""

        return ", ".join([f"({node}{tag(label)})" for node, label in self.labels.items()] + [
            f"({a})-[{tag(label)} {{w: {weight}, n: {n}}}]-{'>' * self.directed}({b})"
            for n, (a, b, label, weight) in enumerate(self.edges)])

    def bundles(self, directed, weighted):
        """The weights between two nodes with one label, the heaviest first."""
        found = defaultdict(list)
        for a, b, label, weight in self.edges:
            found[(*((a, b) if self.directed else sorted((a, b))), label)].append(weight if weighted else 1)
        merged = {}
        for (a, b, label), weights in found.items():
            key = ((a, b) if directed else frozenset((a, b)), label)
            lists = [sorted(each, reverse=True) for each in (weights, merged.get(key, []))]
            merged[key] = [max(each[i] for each in lists if i < len(each)) for i in range(max(map(len, lists)))]
        return merged


def figures(a, b, ours, theirs, scores, structure, mapping):
    def score(x, y):
        return scores.get((x, y), 0) if scores is not None else int(a.labels[x] == b.labels[y])

    def share(part, whole):
        return part / whole if whole else 0

    kept = [min(pair) for (ends, label), weights in ours.items()
            for pair in zip(weights, theirs.get((type(ends)(map(mapping.get, ends)), label), []))
            if all(end in mapping for end in ends)]
    edges = sum(map(len, ours.values()))
    among_partners = sum(len(weights) for (ends, _), weights in theirs.items() if set(ends) <= set(mapping.values()))
    node_score = sum(score(x, y) for x, y in mapping.items())
    best = sum(max((score(x, y) for y in b.labels), default=0) for x in a.labels)
    return {"score": structure * share(sum(kept), sum(map(sum, ours.values())))
            + (1 - structure) * share(node_score, best),
            "conserved_edges": len(kept), "edge_correctness": share(len(kept), edges),
            "s3": share(len(kept), edges + among_partners - len(kept)), "node_score": node_score}


def full_mappings(a, b):
    if len(a) <= len(b):
        return [dict(zip(a, partners)) for partners in permutations(b, len(a))]
    return [dict(zip(nodes, b)) for nodes in permutations(a, len(b))]


def test_small_pairs_reach_the_optimum_and_report_their_own_figures(db):
    random = Random(1)
    for _ in range(rounds(150, 2500)):
        a = Network(random, "a", random.random() < 0.5)
        b = Network(random, "b", a.directed != (random.random() < 0.15))
        asks_direction, weighted = random.random() < 0.8, random.random() < 0.6
        directed = asks_direction and all(each.directed for each in (a, b) if each.edges)
        structure = random.choice([0, 0.3, 0.5, 1])
        scores = None if random.random() < 0.4 else {(x, y): random.choice([0, 0.5, 30, 200]) for x in a.labels
                                                     for y in b.labels if random.random() < 0.4}
        mappings = full_mappings(a.labels, b.labels)
        seeds = {x: y for x, y in random.choice(mappings).items() if random.random() < 0.15}
        db.rows("TRUNCATE scores; INSERT INTO scores SELECT * FROM jsonb_populate_recordset(NULL::scores, %s)",
                json.dumps([{"a": x, "b": y, "score": score} for (x, y), score in (scores or {}).items()]))
        row = align(db, a.text(), b.text(), ", %s, %s, %s, %s, %s", None if scores is None else "scores", structure,
                    "w" if weighted else None, json.dumps(seeds), asks_direction)
        given = (a, b, a.bundles(directed, weighted), b.bundles(directed, weighted), scores, structure)
        allowed = [mapping for mapping in mappings if seeds.items() <= mapping.items()]
        mapping = row.pop("mapping")
        assert mapping in allowed
        assert row == pytest.approx(figures(*given, mapping)), (a.text(), b.text())
        assert row["score"] == pytest.approx(max(figures(*given, each)["score"] for each in allowed))


def test_threads_change_nothing_and_the_seed_does(db):
    networks = network_data.generated(700, 3, 5).renamed(0)
    network_data.store(db, networks)
    rows = []
    for threads, seed in ((1, 0), (3, 0), (1, 1)):
        db.rows(f"SET graphmatch.max_threads = {threads}")
        rows.append(network_data.align(db, networks, 0.5, seed=seed, effort=0.15))
    assert rows[0] == rows[1] != rows[2]
    assert networks.share_right(rows[0]["mapping"], {}) > 0.7


def test_unknown_ids_get_one_notice_with_their_count(db):
    db.rows("INSERT INTO scores VALUES ('a', 'y', 5), ('b', 'x', 1), ('c', 'x', 9), (NULL, 'x', 9)")
    assert align(db, "(a)--(b)", "(x)--(y)", ", 'scores'")["node_score"] == 6
    notice, = db.connection.notices
    assert "2 of 4 scores are ignored" in notice and '"c" in column a' in notice and "swapped" not in notice
    assert align(db, "(x)--(y)", "(a)--(b)", ", 'scores'")["node_score"] == 0
    assert "4 of 4" in db.connection.notices[1] and "look swapped" in db.connection.notices[1]


def test_the_greatest_of_several_scores_holds_with_a_notice(db):
    db.rows("INSERT INTO scores VALUES ('a', 'x', 5), ('a', 'x', 8), ('a', 'x', 8)")
    assert align(db, "(a)", "(x)", ", 'scores'")["node_score"] == 8
    assert "greatest of each is used and 1 are ignored" in db.connection.notices[0]


def test_arcs_that_merge_get_a_notice(db):
    row = align(db, "(a)-[{w: 1}]->(b)-[{w: 4}]->(a)", "(x)-[{w: 2}]->(y)",
                ", structure => 1, weight => 'w', directed => false")
    assert (row["score"], row["edge_correctness"]) == (0.5, 1)
    assert "greater of their weights" in db.connection.notices[0]


@pytest.mark.parametrize("score, error, words", [
    ("-1", errors.InvalidParameterValue, "-1"), ("'NaN'", errors.InvalidParameterValue, "NaN"),
    ("'Infinity'", errors.InvalidParameterValue, "Infinity"), ("NULL", errors.NullValueNotAllowed, "NULL")])
def test_a_bad_score_is_named(db, score, error, words):
    db.rows(f"INSERT INTO scores VALUES ('a', 'x', {score})")
    with pytest.raises(error, match=f'"a" and "x".*not {words}'):
        align(db, "(a)", "(x)", ", 'scores'")


@pytest.mark.parametrize("b, more, error, words", [
    ("(x)-[{w: -2}]-(y)", "weight => 'w'", errors.InvalidParameterValue, '"x" to "y" in graph b.*-2'),
    ("(x)-[{w: 'NaN'}]-(y)", "weight => 'w'", errors.InvalidParameterValue, '"w".*NaN'),
    ("(x)--(y)", "weight => 'w'", errors.NullValueNotAllowed, 'graph b has no property "w"'),
    ("(x)", """seeds => '{"c": "x"}'""", errors.InvalidParameterValue, '"c"'),
    ("(x)", """seeds => '{"a": "x", "b": "x"}'""", errors.InvalidParameterValue, '"x" twice'),
    ("(x)", "structure => 1.5", errors.InvalidParameterValue, "structure"),
    ("(x)", "structure => 'NaN'", errors.InvalidParameterValue, "structure"),
    ("(x)", "effort => 0", errors.InvalidParameterValue, "effort"),
    ("(x)", "scores => 'pg_class'", errors.UndefinedColumn, 'no column "a"')])
def test_a_bad_argument_is_named(db, b, more, error, words):
    with pytest.raises(error, match=words):
        align(db, "(a)-[{w: 1}]-(b)", b, ", " + more)


@pytest.mark.parametrize("weights", [(1e-300, 1e100), (1e100, 1e-300), (0, 0), (5e-324, 5e-324)])
def test_extreme_weights_give_a_score_from_0_to_1(db, weights):
    a, b = (", ".join(f"({i})-[{{w: {weight}}}]-({(3 * i + 1) % 30})" for i in range(30)) for weight in weights)
    assert 0 <= align(db, a, b, ", weight => 'w'")["score"] <= 1


def test_scores_are_read_with_the_callers_rights(db):
    db.rows("INSERT INTO scores VALUES ('a', 'x', 1), ('a', 'y', 9)")
    db.rows("BEGIN; CREATE ROLE aligner; SET LOCAL ROLE aligner; SAVEPOINT before")
    try:
        with pytest.raises(errors.InsufficientPrivilege):
            align(db, "(a)", "(x), (y)", ", 'scores'")
        db.rows("""ROLLBACK TO before; RESET ROLE; GRANT SELECT ON scores TO aligner;
                   ALTER TABLE scores ENABLE ROW LEVEL SECURITY; CREATE POLICY low ON scores USING (score < 5);
                   SET LOCAL ROLE aligner""")
        assert align(db, "(a)", "(x), (y)", ", 'scores'")["mapping"] == {"a": "x"}
    finally:
        db.rows("ROLLBACK")


@pytest.mark.parametrize("call", ["tale_align('(a:A)', '(x:B)', groups => 'kin')",
                                  "tale_compare('(a:A)', '(x:B)', groups => 'kin')",
                                  "tale_match('(a:A)'::graph, collection => 'one', groups => 'kin')",
                                  "tale_search('(a:A)'::graph, collection => 'one', groups => 'kin')"])
@pytest.mark.parametrize("cost", ["0", "0.5", "Infinity"])
def test_tale_says_that_it_ignores_costs(db, call, cost):
    db.rows("""DROP TABLE IF EXISTS kin, one; CREATE TABLE one AS SELECT 1 AS graph_id, '(x:B)'::graph AS graph;
               CREATE TABLE kin AS SELECT unnest('{A,B}'::text[]) AS label, 1 AS group_id, %s::float8 AS cost""", cost)
    db.rows(f"SELECT * FROM {call}")
    assert sum("graph_align()" in notice for notice in db.connection.notices) == (cost != "0")


def test_mouse_to_worm(db, data):
    networks = network_data.mouse_and_worm(data).renamed(0)
    network_data.store(db, networks)
    row = network_data.align(db, networks, 0.3)
    assert row["edge_correctness"] > 0.37 and row["node_score"] > 325_000
    assert network_data.align(db, networks, 1)["edge_correctness"] > 0.55


@pytest.mark.parametrize("animal, share_seeded, least", [("worm", 0, 0.78), ("worm", 0.2, 0.8), ("larva", 0, 0.85),
                                                         ("larva", 0.2, 0.87)])
def test_neurons_find_their_mirror_images(db, data, animal, share_seeded, least):
    def share_right(seed):
        networks = network_data.halves_of_brain(data, animal).renamed(seed)
        network_data.store(db, networks)
        seeds = networks.draw_seeds(share_seeded, seed)
        return networks.share_right(network_data.align(db, networks, 1, seeds, seed)["mapping"], seeds)

    assert mean(map(share_right, range(5))) >= least


def test_yeast_keeps_every_edge_in_a_noisy_copy(db, data):
    networks = network_data.noisy_yeast(data).renamed(0)
    network_data.store(db, networks)
    row = network_data.align(db, networks, 1)
    assert row["edge_correctness"] == 1 and networks.share_right(row["mapping"], {}) >= 0.71
