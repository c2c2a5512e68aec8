// The distance, its bounds from an index, the invariant and isomorphism.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "base/bytes.hpp"
#include "graph/text.hpp"
#include "similarity/distance.hpp"
#include "similarity/feature_index.hpp"
#include "similarity/filter/distance_filter.hpp"
#include "similarity/isomorphism.hpp"
#include "support/rounds.hpp"
#include "support/sketch.hpp"

namespace gm::test {
namespace {

using namespace similarity;

std::string text_of(const SketchLabel& label) {
    return label ? "'" + *label + "'" : "none";
}

// The definition, with strings for features.
std::multiset<std::string> literal_features(const Sketch& sketch) {
    std::multiset<std::string> features;
    std::vector<std::string> colours;
    for (const SketchLabel& label : sketch.labels) {
        colours.push_back(text_of(label));
        features.insert("label " + colours.back());
    }
    const auto is_arc = [&](const SketchEdge& edge) { return sketch.directed && edge.source != edge.target; };
    for (const SketchEdge& edge : sketch.edges) {
        std::string a = colours[edge.source], b = colours[edge.target];
        if (!is_arc(edge) && b < a) std::swap(a, b);
        features.insert("edge " + a + (is_arc(edge) ? ">" : "-") + b + text_of(edge.label));
    }
    for (const std::string round : {"first ", "second "}) {
        std::vector<std::multiset<std::string>> around(sketch.size());
        for (const SketchEdge& edge : sketch.edges) {
            around[edge.source].insert(text_of(edge.label) + (is_arc(edge) ? ">" : "-") +
                                       colours[edge.target]);
            if (edge.source != edge.target)
                around[edge.target].insert(text_of(edge.label) + (is_arc(edge) ? "<" : "-") +
                                           colours[edge.source]);
        }
        for (int node = 0; node < sketch.size(); ++node) {
            colours[node] =
                "(" + std::accumulate(around[node].begin(), around[node].end(), colours[node]) + ")";
            features.insert(round + colours[node]);
        }
    }
    return features;
}

Sketch any_sketch(Random& random, int most_nodes) {
    return random_sketch(random, random_shape(random, most_nodes));
}

TEST(Distance, AgreesWithTheDefinitionAndIsAMetric) {
    for (int seed = 0; seed < 1000; ++seed) {
        Random random(seed);
        const Sketch a = any_sketch(random, 8);
        const Sketch b = seed % 2 == 0 ? random_part(random, a, 7) : any_sketch(random, 8);
        const std::multiset<std::string> first = literal_features(a), second = literal_features(b);
        std::vector<std::string> both, either;
        std::ranges::set_intersection(first, second, std::back_inserter(both));
        std::ranges::set_union(first, second, std::back_inserter(either));
        const Graph x = a.graph(), y = b.graph(), z = random_part(random, b, 6).graph();
        ASSERT_EQ(distance(x, y), 1 - static_cast<double>(both.size()) / static_cast<double>(either.size()))
            << seed;
        ASSERT_EQ(distance(x, y), distance(y, x));
        ASSERT_LE(distance(x, z), distance(x, y) + distance(y, z) + 1e-12);
        ASSERT_EQ(distance(x, shuffled(random, a).graph()), 0);
    }
    EXPECT_EQ(distance(Graph(), Graph()), 0);
    EXPECT_EQ(distance(Graph(), parse_graph("(a)")), 1);
    EXPECT_EQ(distance(parse_graph("(a:``)"), parse_graph("(a)")), 1);
}

// A row without a bound gets 0.
std::vector<double> bounds_from(const Graph& query, const Segment& segment) {
    std::vector<double> bounds(segment.row_count());
    for (const auto [row, bound] : DistanceFilter(query, 1).rows_of(segment).passed) bounds[row] = bound;
    return bounds;
}

TEST(FeatureIndex, GivesEachRowsDistanceThroughAMerge) {
    for (int seed = 0; seed < rounds(10, 30); ++seed) {
        Random random(seed);
        const Views views = seed % 2 == 0 ? Views::Both : Views::Full;
        FeatureIndexBuilder whole(views), merged(views);
        // Version 0.1.0 wrote no features.
        std::string bytes;
        SegmentWriter([&](std::string_view more) { bytes += more; }).finish(2);
        merged.absorb(Segment(StringSource(bytes)), std::vector<uint32_t>{kDroppedRow, 0});
        std::vector<Graph> graphs(1);
        std::vector<uint32_t> new_rows;
        for (uint32_t row = 0; row < 300; ++row) {
            // Some counts do not fit a byte.
            Graph graph = (row % 100 == 0 ? random_sketch(random, {.nodes = 700, .edges = 900})
                                          : any_sketch(random, 12))
                              .graph();
            whole.add(row, graph);
            new_rows.push_back(row > 0 && random.chance(0.3) ? kDroppedRow : graphs.size());
            if (new_rows.back() != kDroppedRow) graphs.push_back(std::move(graph));
        }
        merged.absorb(Segment(finish_in_memory(whole, new_rows.size())), new_rows);
        const StringSource source = finish_in_memory(merged, graphs.size());
        const Segment segment(source);
        EXPECT_EQ(FeatureIndex::rows_without_features(segment), 1);
        for (size_t query = 1; query < 8; ++query) {
            const std::vector<double> bounds = bounds_from(graphs[query], segment);
            ASSERT_EQ(bounds[0], 0);
            for (size_t row = 1; row < graphs.size(); ++row)
                ASSERT_EQ(bounds[row], distance(graphs[query], graphs[row]));
        }
    }
}

// Version 0.2.0 recorded only the size of a large graph that was alone in its segment.
TEST(FeatureIndex, ARowWithOnlyItsSizeHasNoBoundAndNeedsNoReindex) {
    Random random(1);
    const Graph graph = random_sketch(random, {.nodes = 700, .edges = 900}).graph();
    RowFacts facts = RowFacts::of(graph);
    facts.has_features = 0;
    std::string value(8, '\0');  // the header: no outdated row, and one bucket
    append_fixed(value, facts);
    value.append(16, '\0');  // where that empty bucket starts and ends
    std::string bytes;
    SegmentWriter writer([&](std::string_view more) { bytes += more; });
    writer.put(kFeatureIndexKey, value);
    writer.finish(1);

    FeatureIndexBuilder merged(Views::Both);
    merged.absorb(Segment(StringSource(bytes)), std::vector<uint32_t>{0});
    merged.add(1, graph);
    const StringSource source = finish_in_memory(merged, 2);
    const Segment segment(source);
    EXPECT_EQ(FeatureIndex::rows_without_features(segment), 0);
    const Graph query = random_sketch(random, {}).graph();
    EXPECT_EQ(bounds_from(query, segment), (std::vector{0.0, distance(query, graph)}));
}

// Plain backtracking over the nodes in their order.
bool isomorphic_by_brute_force(const Sketch& a, const Sketch& b) {
    const auto matrix_of = [](const Sketch& sketch) {
        std::vector cells(sketch.size(), std::vector<std::set<SketchLabel>>(sketch.size()));
        for (const SketchEdge& edge : sketch.edges) {
            cells[edge.source][edge.target].insert(edge.label);
            if (!sketch.directed) cells[edge.target][edge.source].insert(edge.label);
        }
        std::vector numbers(sketch.size(), std::vector<size_t>(sketch.size()));
        static std::map<std::set<SketchLabel>, size_t> known;
        for (int x = 0; x < sketch.size(); ++x) {
            for (int y = 0; y < sketch.size(); ++y)
                numbers[x][y] = known.emplace(cells[x][y], known.size()).first->second;
        }
        return numbers;
    };
    const auto ours = matrix_of(a), theirs = matrix_of(b);
    std::vector<int> place(a.size());
    const std::function<bool(int)> extends = [&](int node) {
        for (int image = 0; node < a.size() && image < b.size(); ++image) {
            place[node] = image;
            bool fits = a.labels[node] == b.labels[image];
            for (int other = 0; fits && other <= node; ++other) {
                fits = (other == node || place[other] != image) &&
                       ours[node][other] == theirs[image][place[other]] &&
                       ours[other][node] == theirs[place[other]][image];
            }
            if (fits && extends(node + 1)) return true;
        }
        return node == a.size();
    };
    return extends(0);
}

// Each node becomes `copies` nodes, and each edge a random matching between those of its ends. Refinement
// cannot tell two such covers of one graph apart.
Sketch random_cover(Random& random, const Sketch& base, int copies) {
    Sketch cover{.directed = base.directed, .labels = {}, .edges = {}};
    for (const SketchLabel& label : base.labels) cover.labels.insert(cover.labels.end(), copies, label);
    std::vector<int> partners(copies);
    for (const SketchEdge& edge : base.edges) {
        std::iota(partners.begin(), partners.end(), 0);
        if (random.chance(0.6)) random.shuffle(partners);
        for (int i = 0; i < copies; ++i)
            cover.add_edge({edge.source * copies + i, edge.target * copies + partners[i], edge.label});
    }
    return cover;
}

// Joins the nodes that have no edge, and drops the others' edges unless they have a label.
Sketch complement(const Sketch& sketch) {
    std::set<std::pair<int, int>> joined;
    Sketch result = sketch;
    std::erase_if(result.edges, [](const SketchEdge& edge) { return !edge.label; });
    for (const SketchEdge& edge : sketch.edges) {
        joined.emplace(edge.source, edge.target);
        if (!sketch.directed) joined.emplace(edge.target, edge.source);
    }
    for (int x = 0; x < sketch.size(); ++x) {
        for (int y = sketch.directed ? 0 : x; y < sketch.size(); ++y) {
            if (x != y && !joined.contains({x, y})) result.edges.push_back({x, y, {}});
        }
    }
    return result;
}

TEST(Isomorphism, AgreesWithBruteForce) {
    int same = 0;
    for (int seed = 0; seed < 1500; ++seed) {
        Random random(seed);
        const Sketch a = any_sketch(random, 6);
        Sketch b = a;
        if (!b.edges.empty()) {
            SketchEdge moved = b.edges.back();
            b.edges.pop_back();
            moved.target = static_cast<int>(random.below(b.size()));
            b.add_edge(moved);
        }
        b = shuffled(random, b);
        const bool expected = isomorphic_by_brute_force(a, b);
        ASSERT_EQ(isomorphic(a.graph(), b.graph()), expected) << seed;
        ASSERT_TRUE(!expected || invariant(a.graph()) == invariant(b.graph())) << seed;
        ASSERT_TRUE(distance(a.graph(), b.graph()) == 0 || invariant(a.graph()) != invariant(b.graph()))
            << seed;
        same += expected ? 1 : 0;
    }
    EXPECT_GT(same, 300);
    EXPECT_LT(same, 1200);
}

TEST(Isomorphism, AgreesWithBruteForceWhereRefinementCannotTell) {
    const int cases = rounds(500, 5000);
    int same = 0, alike = 0;
    for (int seed = 0; seed < cases; ++seed) {
        Random random(seed);
        const Sketch base = random_sketch(random, random_shape(random, 3));
        const int copies = std::min(6, 9 / std::max(base.size(), 1));
        Sketch a = random_cover(random, base, copies), b = random_cover(random, base, copies);
        if (seed % 2 == 1) std::tie(a, b) = std::pair(complement(a), complement(b));
        const bool answer = isomorphic_by_brute_force(a, b);
        ASSERT_EQ(isomorphic(a.graph(), shuffled(random, b).graph()), answer) << seed;
        same += answer ? 1 : 0;
        alike += !answer && invariant(a.graph()) == invariant(b.graph()) ? 1 : 0;
    }
    EXPECT_GT(same, cases / 10);
    EXPECT_GT(alike, cases / 50);
}

// Cai, Fuerer and Immerman's graph over a ladder that is closed to a ring. Each edge of the ladder is two
// wires, and two such graphs are isomorphic just if their numbers of crossed pairs are both even or both odd.
Sketch twisted_ladder(Random& random, int rungs, int twists) {
    constexpr int kGadget = 10;  // three pairs of wires, and the four even choices of one from each
    Sketch sketch;
    sketch.labels.resize(size_t{2} * rungs * kGadget);
    std::vector<int> crossed(size_t{3} * rungs);
    for (; twists > 0; --twists) crossed[random.below(crossed.size())] ^= 1;
    const auto join = [&](int gadget, int pair, int other, int other_pair, int cross) {
        for (const int wire : {0, 1})
            sketch.edges.push_back(
                {gadget * kGadget + 2 * pair + wire, other * kGadget + 2 * other_pair + (wire ^ cross), {}});
    };
    for (int gadget = 0; gadget < 2 * rungs; ++gadget) {
        for (int choice = 0; choice < 4; ++choice) {
            const int wires[] = {choice / 2, choice % 2, choice / 2 ^ choice % 2};
            for (int pair = 0; pair < 3; ++pair)
                sketch.edges.push_back(
                    {gadget * kGadget + 6 + choice, gadget * kGadget + 2 * pair + wires[pair], {}});
        }
        join(gadget, 0, (gadget + 2) % (2 * rungs), 1, crossed[gadget]);
        if (gadget % 2 == 0) join(gadget, 2, gadget + 1, 2, crossed[2 * rungs + gadget / 2]);
    }
    return shuffled(random, sketch);
}

// Without pruning by automorphisms, each rung would double the search.
TEST(Isomorphism, PrunesByAutomorphisms) {
    for (int seed = 0; seed < rounds(12, 200); ++seed) {
        Random random(seed);
        const int rungs = 3 + seed * 7 % 50, ours = seed % 4, theirs = seed % 3;
        EXPECT_EQ(isomorphic(twisted_ladder(random, rungs, ours).graph(),
                             twisted_ladder(random, rungs, theirs).graph()),
                  ours % 2 == theirs % 2)
            << seed;
    }
}

// Rings of these lengths, and with `hub`, one more node that is joined to all.
Sketch rings(const std::vector<int>& lengths, bool hub) {
    Sketch sketch;
    for (const int length : lengths) {
        const int first = sketch.size();
        sketch.labels.resize(first + length);
        for (int i = 0; i < length; ++i) sketch.edges.push_back({first + i, first + (i + 1) % length, {}});
    }
    for (int node = 0; hub && node < sketch.size(); ++node) sketch.edges.push_back({node, sketch.size(), {}});
    sketch.labels.resize(sketch.size() + (hub ? 1 : 0));
    return sketch;
}

TEST(Isomorphism, TellsApartWhatRefinementCannotWithoutTryingEveryOrder) {
    Random random(1);
    for (const bool hub : {false, true}) {
        std::vector<int> lengths(200, 3);
        const Sketch triangles = rings(lengths, hub);
        lengths.resize(199);
        lengths.back() = 6;
        const Sketch with_hexagon = rings(lengths, hub);
        EXPECT_EQ(invariant(triangles.graph()), invariant(with_hexagon.graph()));
        EXPECT_FALSE(isomorphic(triangles.graph(), with_hexagon.graph()));
        EXPECT_FALSE(isomorphic(with_hexagon.graph(), triangles.graph()));
        EXPECT_TRUE(isomorphic(with_hexagon.graph(), shuffled(random, with_hexagon).graph()));
    }
    const Sketch one_hexagon = complement(rings({3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 6}, false));
    const Sketch two_hexagons = complement(rings({3, 3, 3, 3, 3, 3, 3, 3, 6, 6}, false));
    EXPECT_FALSE(isomorphic(one_hexagon.graph(), two_hexagons.graph()));
    EXPECT_FALSE(isomorphic(two_hexagons.graph(), one_hexagon.graph()));
    EXPECT_TRUE(isomorphic(two_hexagons.graph(), shuffled(random, two_hexagons).graph()));
    Sketch path = rings({50000}, false);
    path.edges.pop_back();
    const Graph copy = shuffled(random, path).graph();
    EXPECT_TRUE(isomorphic(path.graph(), copy));
    EXPECT_EQ(invariant(path.graph()), invariant(copy));
}

}  // namespace
}  // namespace gm::test
