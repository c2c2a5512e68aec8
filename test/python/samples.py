"""Graphs for the tests of each driver and ORM."""

from random import Random

from graphmatch import Graph, GraphQuery

NAMES = ["a", "", "1", "01", "null", "`", "``x", "{", ":C", "%s", "%(x)s", "$1", "it's", 'é"\\\n\t', "a,b", "😀", "_1"]
VALUES = [0, 1, "1", True, False, "true", -2**63, 2**63 - 1, 200, 0.1, -2.0, 5e-324, 1.7976931348623157e308, 1e19,
          2.0**62, -2.0**63, 2.0**63, "x" * 200, "\b\f\r\x01\\u0041", *NAMES]

ETHANOL = Graph.from_text("(1:C)--(2:C)--(3:O)")
MOLECULES = {"ethanol": ETHANOL, "propanol": Graph.from_text("(0:C)--(1:C)--(2:C)--(3:O)"),
             "ethylamine": Graph.from_text("(1:C)--(2:C)--(3:N {charge: 1})"), "water": Graph.from_text("(1:O)")}
AWKWARD = Graph([(name, name, {name: name}) for name in NAMES], [("%s", "it's", ":C", {"$1": 0.5})], directed=True)
PATTERN = GraphQuery("(a:C)--(b:N|S {charge: 1})")


def random_graph(random):
    def label():
        return random.choice([None, *NAMES])

    def properties():
        return {name: random.choice(VALUES) for name in random.sample(NAMES, random.randint(0, most_properties))}

    most_properties = random.choice([0, 3])
    ids = random.sample([*NAMES, *range(2, 300)], random.choice([0, 1, 3, 8, 8, 8, 200]))
    ends = {tuple(sorted(random.choices(ids, k=2), key=str)) for _ in ids}
    edges = [(*random.sample(pair, 2), each, properties()) for pair in sorted(ends, key=str)
             for each in random.sample([None, *NAMES], random.choice([1, 1, 2]))]
    return Graph([(each, label(), properties()) for each in ids], edges, random.random() < 0.5)


def random_graphs(count):
    return [random_graph(Random(seed)) for seed in range(count)]
