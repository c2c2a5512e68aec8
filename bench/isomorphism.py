"""graph_isomorphic against igraph's bliss, on graphs whose nodes colour refinement cannot tell apart."""

import itertools
import multiprocessing
import random
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import igraph
from psycopg2.extensions import QueryCanceledError

from bench.run import Run, Table

LIMIT_SECONDS = 20
Graph = Any  # igraph has no type annotations


def sharing_a_point(blocks: Iterable[Iterable[object]]) -> Graph:
    """A node for each block, and an edge where two blocks meet."""
    through: dict[object, list[int]] = {}
    for number, block in enumerate(blocks):
        for point in block:
            through.setdefault(point, []).append(number)
    return igraph.Graph([pair for numbers in through.values() for pair in itertools.combinations(numbers, 2)])


def latin_square_graph(square: list[list[int]]) -> Graph:
    return sharing_a_point((("row", row), ("column", column), ("symbol", symbol))
                           for row, symbols in enumerate(square) for column, symbol in enumerate(symbols))


def group_table(order: int, factor: int = 1) -> list[list[int]]:
    """Of the product of two cyclic groups, of which one has the order `factor`."""
    return [[(a // factor + b // factor) * factor % order + (a + b) % factor for b in range(order)]
            for a in range(order)]


def random_latin_square(order: int) -> list[list[int]]:
    """Each row is a perfect matching between the columns and the symbols that they still lack."""
    square: list[list[int]] = []
    for _ in range(order):
        free = [(column, order + symbol) for column in range(order) for symbol in range(order)
                if all(row[column] != symbol for row in square)]
        matching = igraph.Graph(free).maximum_bipartite_matching(
            [node >= order for node in range(2 * order)], [1 + random.random() / order for _ in free])
        square.append([matching.match_of(column) - order for column in range(order)])
    return square


def random_steiner_graph(points: int) -> Graph:
    """The triples come from Stinson's hill climbing."""
    third: dict[tuple[int, int], int] = {}
    while len(third) < points * (points - 1):
        a = random.randrange(points)
        if free := [b for b in range(points) if b != a and (a, b) not in third]:
            b, c = random.sample(free, 2)
            if (b, c) in third:
                for x, y in itertools.permutations((b, c, third[b, c]), 2):
                    del third[x, y]
            third.update({(x, y): z for x, y, z in itertools.permutations((a, b, c))})
    return sharing_a_point((a, b, c) for (a, b), c in third.items() if a < b < c)


def circulant(nodes: int, steps: Iterable[int]) -> Graph:
    return igraph.Graph([(node, (node + step) % nodes) for step in steps for node in range(nodes)]).simplify()


def projective_plane(order: int) -> Graph:
    points = [(0, 0, 1), *((0, 1, z) for z in range(order)), *((1, y, z) for y in range(order) for z in range(order))]
    return igraph.Graph([(i, len(points) + j) for i, point in enumerate(points) for j, line in enumerate(points)
                         if sum(x * y for x, y in zip(point, line)) % order == 0])


def hadamard_graph(is_negative: Callable[[int, int], bool], order: int) -> Graph:
    """Of the Hadamard matrix that has those signs."""
    return igraph.Graph([(2 * row + sign, 2 * (order + column) + (sign ^ is_negative(row, column)))
                         for row in range(order) for column in range(order) for sign in (0, 1)])


def cfi(base: Graph, twisted: bool) -> Graph:
    """Cai, Fürer and Immerman's graph over a cubic one."""
    edges: list[tuple[object, object]] = [
        ((node, bits), (node, edge, bit)) for node in range(base.vcount())
        for bits in itertools.product((0, 1), repeat=3) if sum(bits) % 2 == 0
        for edge, bit in zip(base.incident(node), bits)]
    edges += [((a, edge, bit), (b, edge, bit ^ (twisted and edge == 0)))
              for edge, (a, b) in enumerate(base.get_edgelist()) for bit in (0, 1)]
    return igraph.Graph(igraph.Graph.TupleList(edges).get_edgelist())


def union(*parts: tuple[int, Graph]) -> Graph:
    return igraph.disjoint_union([graph for count, graph in parts for _ in range(count)])


def pairs(quick: bool) -> Iterator[tuple[str, Graph, Graph | None]]:
    """Two graphs that are not isomorphic, or one that has no such partner here."""
    def both(name: str, make: Callable[[], Graph]) -> tuple[str, Graph, Graph]:
        return name, make(), make()

    def complements(name: str, a: Graph, b: Graph) -> tuple[str, Graph, Graph]:
        return f"complements of {name}", a.complementer(loops=False), b.complementer(loops=False)

    triangle, hexagon = igraph.Graph.Ring(3), igraph.Graph.Ring(6)
    # The two strongly regular graphs of 16 nodes and degree 6.
    rook = sharing_a_point(itertools.product("abcd", range(4)))
    shrikhande = latin_square_graph(group_table(4)).complementer(loops=False)
    yield complements("triangles and hexagons", union((4, triangle), (2, hexagon)), union((6, triangle), (1, hexagon)))
    yield both("random cubic", lambda: igraph.Graph.K_Regular(1000, 3))
    if quick:
        return
    yield both("random cubic", lambda: igraph.Graph.K_Regular(10_000, 3))
    yield both("random, degree 10", lambda: igraph.Graph.K_Regular(5000, 10))
    yield "tori", igraph.Graph.Lattice([100, 100]), igraph.Graph.Lattice([80, 125])
    yield "circulants", circulant(5000, [1, 70, 1001]), circulant(5000, [1, 71, 1001])
    yield "hypercube", igraph.Graph.Lattice([2] * 12, circular=False), None
    yield "projective plane", projective_plane(23), None
    squares = {x * x % 127 for x in range(1, 127)}
    yield ("Hadamard", hadamard_graph(lambda row, column: (row & column).bit_count() % 2 == 1, 128),
           hadamard_graph(lambda row, column: min(row, column) > 0 and (column - row) % 127 not in squares, 128))
    base = igraph.Graph.K_Regular(200, 3)
    yield "Cai-Fürer-Immerman", cfi(base, False), cfi(base, True)
    yield "Paley (SR)", circulant(1009, {x * x % 1009 for x in range(1, 1009)}), None
    yield "Latin squares of groups (SR)", latin_square_graph(group_table(32)), latin_square_graph(group_table(32, 2))
    yield both("random Latin squares (SR)", lambda: latin_square_graph(random_latin_square(20)))
    yield both("Steiner triple systems (SR)", lambda: random_steiner_graph(45))
    mixes = union((20, rook), (20, shrikhande)), union((21, rook), (19, shrikhande))
    yield "rook's and Shrikhande graphs", *mixes
    yield complements("those", *mixes)
    yield complements("triangles and hexagons", union((100, triangle), (50, hexagon)),
                      union((102, triangle), (49, hexagon)))
    yield complements(*both("random cubic", lambda: igraph.Graph.K_Regular(600, 3)))
    yield complements(*both("Steiner triple systems (SR)", lambda: random_steiner_graph(31)))


def shuffled(graph: Graph) -> Graph:
    return graph.permute_vertices(random.sample(range(graph.vcount()), graph.vcount()))


def run_bliss(a: Graph, b: Graph) -> tuple[float, bool]:
    start = time.process_time()
    answer = a.isomorphic_bliss(b)
    return (time.process_time() - start) * 1000, answer


def by_bliss(a: Graph, b: Graph) -> tuple[float, bool] | None:
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(run_bliss, (a, b)).get(LIMIT_SECONDS)
        except multiprocessing.TimeoutError:
            return None


def by_graphmatch(run: Run, a: Graph, b: Graph) -> tuple[float, bool] | None:
    database = run.database
    database.rows("DROP TABLE IF EXISTS pair")
    database.rows("CREATE TABLE pair AS SELECT %s::graph AS a, %s::graph AS b",
                  *(",".join(f"({x})--({y})" for x, y in graph.get_edgelist()) for graph in (a, b)))
    start = database.cpu_milliseconds()
    try:
        answer = database.value(f"SET LOCAL statement_timeout = '{LIMIT_SECONDS}s'; "
                                "SELECT graph_isomorphic(a, b) FROM pair")
    except QueryCanceledError:
        return None
    return database.cpu_milliseconds() - start, answer


def measure(run: Run) -> list[Table]:
    table = Table(
        "graph_isomorphic against bliss",
        "Generated regular graphs with their nodes shuffled; SR marks strongly regular ones. *Copy* compares a graph "
        "with itself, and *other* with another of the same kind, size and degree. CPU time of one run, in which ours "
        f"includes fetching both graphs from a table. bliss is `isomorphic_bliss` of igraph {igraph.__version__} with "
        "its default heuristic. It finds a canonical form of each graph, which is more than the question needs. "
        f"The answers agree wherever both finish within {LIMIT_SECONDS} s. The ratio is the worse of the two.",
        ["graphs", "nodes", "edges", "copy, ms", "bliss", "other, ms", "bliss", "ours / bliss"])
    random.seed(1)
    for name, graph, other in pairs(run.quick):
        cells: list[object] = []
        ratios = []
        for partner in (graph, other):
            if partner is None:
                cells += ["-", "-"]
                continue
            a, b = shuffled(graph), shuffled(partner)
            ours, theirs = by_graphmatch(run, a, b), by_bliss(a, b)
            assert all(result[1] == (partner is graph) for result in (ours, theirs) if result), name
            cells += [result[0] if result else f"over {LIMIT_SECONDS} s" for result in (ours, theirs)]
            ratios.append((ours[0] if ours else LIMIT_SECONDS * 1000) / (theirs[0] if theirs else LIMIT_SECONDS * 1000))
        table.rows.append([name, graph.vcount(), graph.ecount(), *cells, max(ratios)])
    return [table]
