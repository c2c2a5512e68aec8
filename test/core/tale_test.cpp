#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <set>

#include "algorithms/weighted_matching.hpp"
#include "base/parallel.hpp"
#include "graph/text.hpp"
#include "support/errors.hpp"
#include "support/rounds.hpp"
#include "support/sketch.hpp"
#include "tale/filter/anchor_filter.hpp"
#include "tale/filter/neighbour_odds.hpp"
#include "tale/filter/shared_features.hpp"
#include "tale/index/neighbourhood.hpp"
#include "tale/index/nh_index.hpp"
#include "tale/match/aligner.hpp"
#include "tale/match/second_opinion.hpp"

namespace gm::test {
namespace {

using namespace tale;

TEST(NhBitmap, BothKernelsAgreeWithCountingRowByRow) {
    for (int seed = 0; seed < 300; ++seed) {
        Random random(seed);
        const uint32_t bits = 1 + random.below(seed % 10 == 0 ? 200 : 40);
        const uint32_t rows = 1 + random.below(seed % 3 == 0 ? 70 : 700);
        const double density = random.unit();
        std::vector<uint32_t> query;
        for (uint32_t bit = 0; bit < bits; ++bit) {
            if (random.chance(0.5)) query.push_back(bit);
        }
        const uint32_t max_misses = seed % 50 == 0 ? INT32_MAX : random.below(query.size() + 2);

        std::string text = "{";
        std::vector<uint32_t> expected;
        for (uint32_t row = 0; row < rows; ++row) {
            std::string array;
            for (uint32_t bit = 0; bit < bits; ++bit) array += random.chance(density) ? '1' : '0';
            if (std::ranges::count_if(query, [&](uint32_t bit) { return array[bit] == '0'; }) <= max_misses)
                expected.push_back(row);
            text += array + (row + 1 < rows ? "," : "}");
        }
        const std::string bytes = parse_nhbitmap(text);
        const NhBitmap bitmap(bytes, sqlstate::kBadBinary);
        ASSERT_EQ(bitmap.text(), text);
        for (const Kernel kernel : {Kernel::Portable, Kernel::Avx2, Kernel::Avx512})
            ASSERT_EQ(bitmap.probe(query, max_misses, std::min(kernel, best_kernel())), expected) << seed;
    }
}

TEST(Assignment, IsAsHeavyAsBruteForce) {
    for (int seed = 0; seed < 1000; ++seed) {
        Random random(seed);
        std::vector<WeightedPair> pairs;
        for (Node cell = 0; cell < 25; ++cell) {
            if (random.chance(0.4)) pairs.push_back({cell / 5, cell % 5, random.below(9) / 4.0});
        }
        const std::function<double(Node, unsigned)> heaviest = [&](Node ours, unsigned used) {
            double best = ours == 5 ? 0 : heaviest(ours + 1, used);
            for (const WeightedPair& pair : pairs) {
                if (pair.ours != ours || (used >> pair.theirs & 1U) != 0) continue;
                best = std::max(best, pair.weight + heaviest(ours + 1, used | 1U << pair.theirs));
            }
            return best;
        };
        double sum = 0;
        std::set<Node> ours, theirs;
        for (const WeightedPair& pair : heaviest_matching(pairs)) {
            ASSERT_TRUE(ours.insert(pair.ours).second && theirs.insert(pair.theirs).second);
            sum += pair.weight;
        }
        ASSERT_EQ(sum, heaviest(0, 0)) << seed;
    }
}

TEST(Importance, EachMeasurePicksItsOwnNode) {
    // A hub, a clique and a long tail, joined by a bridge.
    const Graph graph = parse_graph(
        "(l1)--(hub)--(l2), (l3)--(hub)--(l4), (l5)--(hub)--(l6), (hub)--(bridge)--(k1), "
        "(bridge)--(t1)--(t2)--(t3)--(t4),"
        "(k1)--(k2)--(k3)--(k4)--(k5)--(k1)--(k3)--(k5)--(k2)--(k4)--(k1)");
    const auto first = [&](const char* name) {
        return graph.id(nodes_by_importance(graph, importance_named(name))[0]);
    };
    EXPECT_EQ(first("degree"), "hub");
    EXPECT_EQ(first("closeness"), "hub");
    EXPECT_EQ(first("betweenness"), "bridge");
    EXPECT_EQ(first("eigenvector"), "k1");
    EXPECT_EQ(nodes_by_importance(graph, Importance::Random), nodes_by_importance(graph, Importance::Random));
    EXPECT_NE(nodes_by_importance(graph, Importance::Random), nodes_by_importance(graph, Importance::Degree));
    EXPECT_EQ(error_of([] { importance_named("fame"); }), "22023: unknown importance \"fame\"");
}

// Conditions 4.2 to 4.4 and equation 4.5, straight from the lists of edges.
class LiteralConditions {
public:
    explicit LiteralConditions(const Oracle& oracle) : oracle_(oracle) {}

    std::optional<double> quality(int ours, int theirs, double rho) const {
        double degree = 0, connections = 0, misses = 0, lost = 0;
        for (const int side : oracle_.query.directed ? std::vector{1, -1} : std::vector{0}) {
            const std::vector<int> wanted = neighbours(oracle_.query, ours, side);
            const std::vector<int> offered = neighbours(oracle_.target, theirs, side);
            const int size = static_cast<int>(wanted.size());
            const int allowed = static_cast<int>(rho * size);
            const int missing = size - most_shared(ours, theirs, side, wanted, offered);
            const int linked = links(oracle_.query, wanted);
            const int unlinked = std::max(0, linked - links(oracle_.target, offered));
            if (missing > allowed || unlinked > allowed * (allowed - 1) / 2 + (size - allowed) * allowed)
                return {};
            degree += size;
            connections += linked;
            misses += missing;
            lost += unlinked;
        }
        const double f_nbc = connections == 0 ? 0 : lost / connections;
        return misses == 0 ? 2 - f_nbc : 2 - (misses / degree + f_nbc / misses);
    }

private:
    static bool joins(const SketchEdge& edge, int node, int other, int side) {
        return (side >= 0 && edge.source == node && edge.target == other) ||
               (side <= 0 && edge.target == node && edge.source == other);
    }

    static std::vector<int> neighbours(const Sketch& sketch, int node, int side) {
        std::vector<int> found;
        for (int other = 0; other < sketch.size(); ++other) {
            const auto is_link = [&](const SketchEdge& edge) { return joins(edge, node, other, side); };
            if (other != node && std::ranges::any_of(sketch.edges, is_link)) found.push_back(other);
        }
        return found;
    }

    static int links(const Sketch& sketch, const std::vector<int>& nodes) {
        int ends = 0;
        for (const int node : nodes) {
            for (const int other : neighbours(sketch, node, 0))
                ends += static_cast<int>(std::ranges::count(nodes, other));
        }
        return ends / 2;
    }

    int most_shared(int ours, int theirs, int side, std::vector<int> wanted,
                    const std::vector<int>& offered) const {
        if (wanted.empty()) return 0;
        const int seeker = wanted.back();
        wanted.pop_back();
        int best = most_shared(ours, theirs, side, wanted, offered);
        for (const int partner : offered) {
            bool fits = false;
            for (const SketchEdge& a : oracle_.query.edges) {
                for (const SketchEdge& b : oracle_.target.edges) {
                    fits = fits || (joins(a, ours, seeker, side) && joins(b, theirs, partner, side) &&
                                    (!a.label || a.label == b.label));
                }
            }
            if (!fits || !oracle_.nodes_match(seeker, partner)) continue;
            std::vector<int> rest = offered;
            std::erase(rest, partner);
            best = std::max(best, 1 + most_shared(ours, theirs, side, wanted, rest));
        }
        return best;
    }

    const Oracle& oracle_;
};

struct Case {
    explicit Case(int seed)
        : random(seed),
          target(random_sketch(random, random_shape(random, 7))),
          sketch(seed % 3 == 0 ? random_part(random, target, 4)
                               : random_sketch(random, random_shape(random, 5))),
          use_direction(random.chance(0.7)),
          groups(random_groups(random)),
          oracle(sketch, target, use_direction, groups),
          query(sketch.graph(), use_direction, groups),
          graph(target.graph()),
          parameters{random.below(5) / 4.0, 0.1 + 0.9 * random.unit(),
                     static_cast<Importance>(random.below(5)),
                     random.chance(0.5) ? Method::Refined : Method::Published, 1 + random.below(3)} {}

    bool is_refined() const { return parameters.method == Method::Refined; }

    std::optional<double> literal_quality(Node ours, Node theirs) const {
        const int a = std::stoi(query.graph().id(ours));
        const int b = std::stoi(graph.id(theirs));
        return oracle.nodes_match(a, b) ? LiteralConditions(oracle).quality(a, b, parameters.rho)
                                        : std::nullopt;
    }

    Random random;
    Sketch target, sketch;
    bool use_direction;
    std::vector<GroupMember> groups;
    Oracle oracle;
    Query query;
    Graph graph;
    Parameters parameters;
};

TEST(Conditions, AgreeWithTheLiteralDefinition) {
    for (int seed = 0; seed < 2000; ++seed) {
        const Case test(seed);
        const Plan plan(test.query, test.parameters);
        Workspace work(plan);
        work.bind(test.graph);
        for (const Node ours : plan.order) {
            work.for_each_free_partner(ours, [&](Node theirs) {
                ASSERT_NEAR(work.conditions.quality(ours, theirs, test.parameters.rho).value_or(-1),
                            test.literal_quality(ours, theirs).value_or(-1), 1e-12)
                    << seed;
            });
        }
    }
}

void check_matches(const Case& test, const std::vector<Match>& matches) {
    std::set<Node> used;
    for (const Match& match : matches) {
        const SketchMapping mapping = to_sketch_mapping(test.query.graph(), test.graph, match.mapping);
        ASSERT_TRUE(test.oracle.is_valid(mapping));
        ASSERT_EQ(match.nodes, mapping.size() - std::ranges::count(mapping, -1));
        ASSERT_EQ(match.edges, test.oracle.kept_edges(mapping));
        ASSERT_DOUBLE_EQ(match.score, double(match.nodes + match.edges) /
                                          (mapping.size() + test.oracle.query.edges.size()));
        for (Node ours = 0; ours < match.mapping.size(); ++ours) {
            if (match.mapping[ours] == kNoNode) continue;
            ASSERT_TRUE(used.insert(match.mapping[ours]).second);
            ASSERT_TRUE(test.is_refined() || test.literal_quality(ours, match.mapping[ours]));
        }
    }
}

TEST(Aligner, EveryMatchIsTrueAndTheIndexLosesNone) {
    for (int seed = 0; seed < rounds(3000, 9000); ++seed) {
        SCOPED_TRACE(seed);
        const Case test(seed);
        const Plan plan(test.query, test.parameters);
        const std::vector<Match> matches = Aligner(plan).align(test.graph);
        check_matches(test, matches);
        ASSERT_LE(matches.size(), test.parameters.per_graph);

        bool anchored = false;
        for (const Node ours : plan.important()) {
            for (Node theirs = 0; theirs < test.graph.node_count(); ++theirs)
                anchored = anchored || test.literal_quality(ours, theirs);
        }
        ASSERT_TRUE(!anchored ||
                    AnchorFilter(plan).rows_with_anchors(Segment(segment_of(test.graph)), kScanArrayBits)[0]);
        ASSERT_TRUE(test.is_refined() ? !anchored || !matches.empty() : anchored == !matches.empty());
        ASSERT_TRUE(!test.oracle.contains() || !test.is_refined() || matches[0].score == 1);
    }
}

// The most nodes and edges that any mapping keeps. A node is left out only when no partner is free, which
// loses nothing.
int best_value(const Oracle& oracle) {
    SketchMapping mapping(oracle.query.size(), -1);
    const int spare = std::max(0, oracle.query.size() - oracle.target.size());
    const std::function<int(int, int, unsigned)> best_from = [&](int ours, int skips, unsigned used) {
        if (ours == oracle.query.size())
            return static_cast<int>(ours - std::ranges::count(mapping, -1)) + oracle.kept_edges(mapping);
        // Every one-to-one pairing is tried, and its pairs of other labels are left out.
        int best = skips < spare ? best_from(ours + 1, skips + 1, used) : 0;
        for (int theirs = 0; theirs < oracle.target.size(); ++theirs) {
            if ((used >> theirs & 1U) != 0) continue;
            mapping[ours] = oracle.nodes_match(ours, theirs) ? theirs : -1;
            best = std::max(best, best_from(ours + 1, skips, used | 1U << theirs));
        }
        mapping[ours] = -1;
        return best;
    };
    return best_from(0, 0, 0);
}

TEST(Aligner, SmallPairsReachTheBestScoreAndNeverPassTheBound) {
    for (int seed = 0; seed < 600; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        // Brute force is slow on eight nodes.
        const int most_nodes = seed % 10 == 0 ? 8 : 6;
        Shape shape = random_shape(random, most_nodes);
        if (seed % 50 == 0) shape = {.nodes = 8, .edges = 8 + seed / 25, .labels = 1};
        const Sketch sketch = random_sketch(random, shape);
        const Sketch target = random_sketch(random, seed % 2 == 0 ? shape : random_shape(random, most_nodes));
        const bool use_direction = random.chance(0.7);
        const std::vector<GroupMember> groups = random_groups(random);
        const Query query(sketch.graph(), use_direction, groups);
        const Graph graph = target.graph();
        const Plan plan(query, {});
        const std::vector<Match> matches = Aligner(plan).align(graph);
        const int best = best_value(Oracle(sketch, target, use_direction, groups));
        ASSERT_EQ(matches.empty() ? 0 : matches[0].nodes + matches[0].edges, best);

        similarity::GraphFeatures features;
        features.read(graph);
        const Shared shared = SharedFeatures(query).with(features)[0];
        ASSERT_GE(shared.most_nodes + shared.most_edges, best);
    }
}

TEST(Aligner, FindsTheSourceOfAnEditedTreeLikeGraph) {
    int optimal = 0;
    for (int seed = 0; seed < 200; ++seed) {
        Random random(seed);
        Sketch sketch = random_sketch(random, {.nodes = 40, .edges = 2, .labels = 2});
        for (int node = 1; node < sketch.size(); ++node)
            sketch.add_edge({node, node - 1 - static_cast<int>(random.below(std::min(node, 3))), {}});
        const Graph source = sketch.graph();
        sketch.labels.emplace_back("A");
        sketch.add_edge({40, static_cast<int>(random.below(40)), {}});
        const Query query(sketch.graph());
        const Plan plan(query, {});
        optimal += Aligner(plan).align(source).at(0).edges == source.edge_count() ? 1 : 0;
    }
    EXPECT_GE(optimal, 194);
}

TEST(Aligner, KeepsTheEdgesOfANetworkWithoutLabels) {
    // Clusters of one size, which look alike.
    constexpr int kNodes = 150;
    Random random(1);
    Sketch sketch = random_sketch(random, {.nodes = kNodes, .edges = 100, .labels = 1});
    for (int a = 0; a < kNodes; ++a) {
        for (int b = a / 15 * 15; b < a; ++b) {
            if (random.chance(0.6)) sketch.add_edge({a, b, {}});
        }
    }
    std::vector<int> place(kNodes);
    std::iota(place.begin(), place.end(), 0);
    random.shuffle(place);
    Sketch shuffled{false, sketch.labels, {}};
    for (const SketchEdge& edge : sketch.edges)
        shuffled.add_edge({place[edge.source], place[edge.target], {}});
    const Query query(shuffled.graph());
    for (int added = 0; added < 150; ++added) {
        const int a = static_cast<int>(random.below(kNodes));
        sketch.add_edge({a, a / 15 * 15 + static_cast<int>(random.below(15)), {}});
    }
    const Graph target = sketch.graph();
    const Plan plan(query, {});
    EXPECT_GE(Aligner(plan).align(target, false).at(0).edges, 0.98 * query.graph().edge_count());
    Workspace work(plan);
    work.bind(target);
    EXPECT_GE(work.pairing.kept_edge_count(softassign(work)), 0.95 * query.graph().edge_count());
}

// A ring in which each node is joined to some near ones, like a protein's contacts.
Sketch ring(Random& random, int nodes, int labels) {
    Sketch sketch = random_sketch(random, {.nodes = nodes, .edges = 0, .labels = labels});
    for (int node = 0; node < nodes; ++node) {
        for (int step = 1; step <= 6; ++step) {
            if (step == 1 || random.chance(0.6)) sketch.edges.push_back({node, (node + step) % nodes, {}});
        }
    }
    return sketch;
}

TEST(Aligner, RecoversANoisyRegion) {
    // The larger target has more pairs than the dense table of votes holds.
    for (const auto& [nodes, region] : {std::pair(400, 120), std::pair(30000, 1000)}) {
        Random random(nodes);
        const Sketch target = ring(random, nodes, 12);
        Sketch noisy{false, {target.labels.begin(), target.labels.begin() + region}, {}};
        for (const SketchEdge& edge : target.edges) {
            if (edge.source >= region || edge.target >= region) continue;
            noisy.edges.push_back(random.chance(0.8)
                                      ? edge
                                      : SketchEdge{edge.source, static_cast<int>(random.below(region)), {}});
        }
        const Query query(noisy.graph());
        const Graph graph = target.graph();
        const Plan plan(query, {});
        const SketchMapping mapping =
            to_sketch_mapping(query.graph(), graph, Aligner(plan).align(graph).at(0).mapping);
        int right = 0;
        for (int node = 0; node < region; ++node) right += mapping[node] == node ? 1 : 0;
        EXPECT_GT(right, 0.95 * region);
    }
}

TEST(Aligner, FindsNothingInAnEmptyTarget) {
    Random random(1);
    const Query query(ring(random, 500, 2).graph());
    const Plan plan(query, {});
    EXPECT_TRUE(Aligner(plan).align(Graph()).empty());
}

TEST(Aligner, MatchesEveryLeafOfAHugeStar) {
    constexpr int kLeaves = 3000;
    Sketch star{false, std::vector<SketchLabel>(kLeaves + 1, "A"), {}};
    for (int leaf = 1; leaf <= kLeaves; ++leaf) star.edges.push_back({0, leaf, {}});
    const Graph graph = star.graph();
    star.edges.push_back({1, 2, {}});  // so that there is no exact copy
    const Query query(star.graph());
    const Plan plan(query, {});
    EXPECT_EQ(Aligner(plan).align(graph).at(0).edges, kLeaves);
}

TEST(NhIndexOnThreads, AGraphsOddsAreTheSameInAnySegment) {
    for (int seed = 0; seed < 12; ++seed) {
        Random random(seed);
        const Query query(random_sketch(random, random_shape(random, 30)).graph(), true,
                          random_groups(random));
        const Plan plan(query, {});
        const NeighbourOdds odds(plan);

        const auto whole = make_nh_builder(64);
        std::vector<uint32_t> expected;
        std::vector<uint32_t> new_rows;
        for (uint32_t row = 0; row < 150; ++row) {
            const Graph graph = random_sketch(random, random_shape(random, 40)).graph();
            whole->add(row, graph);
            new_rows.push_back(random.chance(0.3) ? kDroppedRow : expected.size());
            if (new_rows.back() != kDroppedRow)
                expected.push_back(odds.log_odds(Segment(segment_of(graph)), 64)[0]);
        }
        const auto thinned = make_nh_builder(64);
        thinned->absorb(Segment(finish_in_memory(*whole, new_rows.size())), new_rows);
        set_max_threads(1 + seed % 3);
        EXPECT_EQ(odds.log_odds(Segment(finish_in_memory(*thinned, expected.size())), 64), expected);
        set_max_threads(1);
    }
}

TEST(NhIndex, NamesRowsPastSixteenBits) {
    const Graph other = parse_graph("(a:X)");
    const Query query(parse_graph("(a:A)--(b:B)"));
    const auto builder = make_nh_builder(8);
    for (uint32_t row = 0; row < 66000; ++row) builder->add(row, row == 65999 ? query.graph() : other);
    const Plan plan(query, {});
    const auto anchored = AnchorFilter(plan).rows_with_anchors(Segment(finish_in_memory(*builder, 66000)), 8);
    EXPECT_EQ(std::ranges::count(anchored, 1), 1);
    EXPECT_EQ(anchored.back(), 1);
}

}  // namespace
}  // namespace gm::test
