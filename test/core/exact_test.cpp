#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <set>

#include "base/parallel.hpp"
#include "exact/induced_count.hpp"
#include "exact/matcher.hpp"
#include "exact/problem/graph_compatibility.hpp"
#include "graph/text.hpp"
#include "support/exact_engines.hpp"
#include "support/sketch.hpp"
#include "support/vf2.hpp"

namespace gm::exact {
namespace {

using namespace gm::test;

// Longer runs: --gtest_repeat=N --gtest_shuffle, which sets a new seed each time.
Random seeded(uint64_t seed) {
    return Random(seed +
                  (testing::GTEST_FLAG(shuffle) ? testing::UnitTest::GetInstance()->random_seed() << 8 : 0));
}

uint64_t count(std::string_view query, std::string_view target, const MatchParameters& parameters = {}) {
    const Query prepared(parse_graph(query));
    return Matcher(prepared, parameters).count(parse_graph(target));
}

constexpr MatchParameters kInduced{.induced = true};
constexpr MatchParameters kUnique{.unique_subgraphs = true};

TEST(Matcher, FindsAPathInATriangleUnlessInduced) {
    EXPECT_EQ(count("(a)--(b)--(c)", "(x)--(y)--(z)--(x)"), 6);
    EXPECT_EQ(count("(a)--(b)--(c)", "(x)--(y)--(z)--(x)", kUnique), 3);
    EXPECT_EQ(count("(a)--(b)--(c)", "(x)--(y)--(z)--(x)", kInduced), 0);
}

TEST(Matcher, ALoopNeedsALoopWithItsLabel) {
    EXPECT_EQ(count("(a)--(a)", "(x)--(y)"), 0);
    EXPECT_EQ(count("(a)-[:p]-(a)", "(x)-[:q]-(x), (y)--(y), (z)-[:p]-(z)"), 1);
    EXPECT_EQ(count("(a)", "(x)--(x), (y)", kInduced), 1);
}

TEST(Matcher, ParallelEdgesNeedAnEdgeEach) {
    EXPECT_EQ(count("(a)-[:p]-(b)--(a)", "(x)-[:p]-(y)"), 0);
    EXPECT_EQ(count("(a)-[:p]-(b)--(a)", "(x)-[:p]-(y)-[:q]-(x)"), 2);
    EXPECT_EQ(count("(a)--(b)", "(x)-[:p]-(y)-[:q]-(x)", kInduced), 0);
}

TEST(Matcher, OppositeArcsKeepTheirLabels) {
    EXPECT_EQ(count("(a:A)-[:p]->(b:B)-[:q]->(a)", "(x:A)-[:q]->(y:B)-[:p]->(x)"), 0);
    EXPECT_EQ(count("(a:A)-[:p]->(b:B)-[:q]->(a)", "(x:A)-[:p]->(y:B)-[:q]->(x)"), 1);
}

TEST(Matcher, UniqueSubgraphsAreToldByWhatTheyCover) {
    EXPECT_EQ(count("(a:C)--(b)", "(x:C)--(y:C)", kUnique), 1);
    EXPECT_EQ(count("(a)-->(b)", "(x)-->(y)-->(x)", kUnique), 2);
    EXPECT_EQ(count("(a)-[:p]-(b)--(c)", "(x)-[:p]-(y)-[:p]-(z)", kUnique), 1);
    EXPECT_EQ(count("(a)-[:p]-(b)--(c)", "(x)-[:p]-(y)-[:p]-(z), (x)-[:o]-(y), (y)-[:o]-(z)", kUnique), 2);
}

std::set<SketchMapping> brute_force(const Oracle& oracle, bool induced) {
    std::set<SketchMapping> mappings;
    oracle.for_each_mapping(false, [&](const SketchMapping& mapping) {
        const auto inside = [&](const SketchEdge& edge) {
            return std::ranges::count(mapping, edge.source) > 0 &&
                   std::ranges::count(mapping, edge.target) > 0;
        };
        const int edges = static_cast<int>(oracle.query.edges.size());
        if (induced && std::ranges::count_if(oracle.target.edges, inside) != edges) return;
        if (oracle.kept_edges(mapping) == edges) mappings.insert(mapping);
    });
    return mappings;
}

// The target's nodes, as negative numbers, and the places of its edges.
std::set<int> cover_of(const Oracle& oracle, const SketchMapping& mapping) {
    std::set<int> cover;
    for (const int image : mapping) cover.insert(-1 - image);
    const std::vector<SketchEdge>& edges = oracle.target.edges;
    for (const bool labelled : {true, false}) {
        for (const SketchEdge& ours : oracle.query.edges) {
            if (ours.label.has_value() != labelled) continue;
            std::map<SketchLabel, int> fitting;
            for (int i = 0; i < std::ssize(edges); ++i) {
                const std::pair ends(mapping[ours.source], mapping[ours.target]);
                const bool joins =
                    ends == std::pair(edges[i].source, edges[i].target) ||
                    (!oracle.query.directed && ends == std::pair(edges[i].target, edges[i].source));
                if (joins && !cover.contains(i) && (!labelled || edges[i].label == ours.label))
                    fitting[edges[i].label] = i;
            }
            cover.insert(fitting.begin()->second);
        }
    }
    return cover;
}

void expect_mappings(EngineMatcher& matcher, const Oracle& oracle, const Graph& query, const Graph& target,
                     const std::set<SketchMapping>& expected, bool unique) {
    std::set<std::set<int>> covers;
    for (const SketchMapping& mapping : expected)
        covers.insert(unique ? cover_of(oracle, mapping) : std::set<int>());
    const uint64_t total = unique ? covers.size() : expected.size();

    const Mapping* first = matcher.first(target);
    ASSERT_EQ(first != nullptr, total > 0);
    EXPECT_TRUE(first == nullptr || expected.contains(to_sketch_mapping(query, target, *first)));
    for (const uint64_t limit : {kUnlimited, total / 2 + 1}) {
        EXPECT_EQ(matcher.count(target, limit), std::min(limit, total));
        std::set<SketchMapping> seen;
        covers.clear();
        const auto check = [&](const Mapping& found) {
            const SketchMapping mapping = to_sketch_mapping(query, target, found);
            ASSERT_TRUE(expected.contains(mapping));
            EXPECT_TRUE(seen.insert(mapping).second);
            EXPECT_TRUE(!unique || covers.insert(cover_of(oracle, mapping)).second);
        };
        EXPECT_EQ(matcher.for_each(target, limit, check), std::min(limit, total));
        EXPECT_EQ(seen.size(), std::min(limit, total));
    }
}

TEST(Matcher, AgreesWithBruteForce) {
    Random random = seeded(1);
    for (int round = 0; round < 3000 && !HasFailure(); ++round) {
        const Sketch source = random_sketch(random, random_shape(random, 7));
        const Sketch pattern = random.chance(0.8)
                                   ? random_part(random, source, 1 + static_cast<int>(random.below(5)))
                                   : random_sketch(random, random_shape(random, 4));
        const bool directed = random.chance(0.8);
        const std::vector<GroupMember> groups = random_groups(random);
        const Query query(pattern.graph(), directed, groups);
        const MatchParameters parameters{random.chance(0.3), random.chance(0.4)};
        EngineMatcher matcher(kEngines[round % kEngines.size()], query, parameters);
        for (const Sketch& sketch : {random_sketch(random, random_shape(random, 7)), source}) {
            const Graph target = sketch.graph();
            SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));
            const Oracle oracle(pattern, sketch, directed, groups);
            expect_mappings(matcher, oracle, query.graph(), target, brute_force(oracle, parameters.induced),
                            parameters.unique_subgraphs);
        }
    }
}

// Joint tests that pass for an arbitrary two thirds of the choices of images.
class WithJointTests : public GraphCompatibility {
public:
    WithJointTests(const Query& query, bool induced, std::vector<JointTest> scopes)
        : GraphCompatibility(query, induced), query_(query), induced_(induced), scopes_(std::move(scopes)) {}

    std::unique_ptr<Compatibility> another() const override {
        return std::make_unique<WithJointTests>(query_, induced_, scopes_);
    }
    std::span<const JointTest> joint_tests() const override { return scopes_; }
    Verdict test(uint32_t number, const Assigned& assigned) override {
        return passes(number, assigned.images) ? Verdict::Passes : Verdict::Fails;
    }
    bool passes(uint32_t test, const Node* images) const {
        uint64_t hash = test;
        for (const Node node : scopes_[test].scope) hash = hash_combine(hash, images[node]);
        return hash % 3 != 0;
    }

private:
    const Query& query_;
    bool induced_;
    std::vector<JointTest> scopes_;
};

// Gives some nodes labels of their own, which match what their old ones did. Returns those nodes.
std::vector<int> set_apart(Random& random, Sketch& pattern, std::vector<GroupMember>& groups) {
    std::vector<int> nodes;
    for (int node = 0; node < pattern.size(); ++node) {
        SketchLabel& label = pattern.labels[node];
        if (!label || random.chance(0.4)) continue;
        nodes.push_back(node);
        if (std::ranges::count(pattern.labels, label) == 1) continue;
        const std::string own = "node " + std::to_string(node);
        groups.insert(groups.end(), {{*label, own}, {own, own}});
        label = own;
    }
    return nodes;
}

TEST(Matcher, AgreesWithBruteForceUnderJointTests) {
    Random random = seeded(10);
    int narrowed = 0;
    for (int round = 0; round < 2000 && !HasFailure(); ++round) {
        const Sketch sketch =
            random_sketch(random, round % 3 == 0 ? Shape{7, 40, 1} : random_shape(random, 7));
        Sketch pattern = random_part(random, sketch, 2 + static_cast<int>(random.below(4)));
        std::erase_if(pattern.edges, [&](const SketchEdge&) { return random.chance(0.2); });
        std::vector<GroupMember> groups;
        const std::vector<int> apart = set_apart(random, pattern, groups);
        const Query query(pattern.graph(), true, groups);
        const Graph target = sketch.graph();
        SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));
        std::vector<JointTest> scopes(1 + random.below(2));
        for (JointTest& test : scopes) {
            for (const int node : apart) {
                if (random.chance(0.7)) test.scope.push_back(query.graph().find_node(std::to_string(node)));
            }
        }
        std::erase_if(scopes, [](const JointTest& test) { return test.scope.empty(); });

        const MatchParameters parameters{random.chance(0.2), random.chance(0.3)};
        WithJointTests tests(query, parameters.induced, scopes);
        const Oracle oracle(pattern, sketch, true, groups);
        std::set<SketchMapping> expected = brute_force(oracle, parameters.induced);
        const size_t failed = std::erase_if(expected, [&](const SketchMapping& mapping) {
            Mapping images;
            for (Node node = 0; node < mapping.size(); ++node)
                images.push_back(
                    target.find_node(std::to_string(mapping[std::stoi(query.graph().id(node))])));
            for (uint32_t test = 0; test < scopes.size(); ++test) {
                if (!tests.passes(test, images.data())) return true;
            }
            return false;
        });
        narrowed += failed > 0 && !expected.empty() ? 1 : 0;
        EngineMatcher matcher(kEngines[round % kEngines.size()], tests.another(), parameters);
        expect_mappings(matcher, oracle, query.graph(), target, expected, parameters.unique_subgraphs);
    }
    EXPECT_GT(narrowed, 200);
}

TEST(Matcher, SubtractsToTheInducedCountOfBruteForce) {
    Random random = seeded(11);
    int applied = 0;
    for (int round = 0; round < 600 && !HasFailure(); ++round) {
        const Sketch sketch =
            random_sketch(random, round % 3 == 0 ? random_shape(random, 7) : Shape{7, 14, round % 3});
        const Sketch pattern = random_part(random, sketch, 3 + static_cast<int>(random.below(2)));
        const Query query(pattern.graph());
        const Graph target = sketch.graph();
        Problem problem(compatibility_of(query, kInduced), kInduced);
        problem.start(target, nullptr);
        const std::optional<uint64_t> found =
            count_induced_by_subtraction(problem, QueryShape(problem.query()));
        if (!found) continue;
        ++applied;
        EXPECT_EQ(*found, brute_force(Oracle(pattern, sketch), true).size())
            << print_graph(query.graph()) << " in " << print_graph(target);
    }
    EXPECT_GT(applied, 60);
}

void add_twin(Random& random, Sketch& sketch) {
    const int model = static_cast<int>(random.below(sketch.size()));
    const int twin = sketch.size();
    sketch.labels.push_back(sketch.labels[model]);
    for (const SketchEdge& edge : std::vector(sketch.edges)) {
        if (edge.source == model || edge.target == model)
            sketch.add_edge({edge.source + edge.target - model, twin, {}});
    }
    if (random.chance(0.5)) sketch.add_edge({model, twin, {}});
}

// Too large for brute force, and full of symmetry on both sides, which is what the deep search makes use of.
TEST(Matcher, AgreesWithBoostVf2) {
    constexpr uint64_t kLimit = 4000;
    Random random = seeded(2);
    const auto between = [&](int least, int most) {
        return least + static_cast<int>(random.below(most - least + 1));
    };
    for (int round = 0; round < 400 && !HasFailure(); ++round) {
        const int labels = between(1, 3);
        Sketch pattern = random_sketch(random, {between(2, 7), between(2, 10), labels});
        if (random.chance(0.5)) {
            pattern =
                copies(random_sketch(random, {between(2, 3), 3, labels}), between(2, 3), random.chance(0.5));
        }
        if (pattern.size() < 8 && random.chance(0.5)) add_twin(random, pattern);
        Sketch sketch = random_sketch(random, {between(7, 10), between(8, 30), labels});
        for (int twins = between(0, 4); twins > 0; --twins) add_twin(random, sketch);

        const Query query(pattern.graph());
        const Graph target = sketch.graph();
        SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));
        const bool induced = random.chance(0.25);
        const uint64_t expected = Vf2Graph(query.graph()).count_in(Vf2Graph(target), kLimit, induced);
        const auto ignore = [](const Mapping&) {};
        EXPECT_EQ(Matcher(query, {induced}).count(target, kLimit), expected);
        EngineMatcher deep(round % 2 == 0 ? Engine::LateDeep : Engine::Deep, query, {induced});
        EXPECT_EQ(deep.count(target, kLimit), expected);
        EXPECT_EQ(deep.for_each(target, kLimit, ignore), expected);
        if (expected == kLimit) continue;
        const uint64_t subgraphs =
            expected / Vf2Graph(query.graph()).count_in(Vf2Graph(query.graph()), kUnlimited);
        EXPECT_EQ(Matcher(query, {induced, true}).count(target), subgraphs);
        EngineMatcher unique(round % 4 < 2 ? Engine::LateDeep : Engine::Deep, query, {induced, true});
        EXPECT_EQ(unique.for_each(target, kUnlimited, ignore), subgraphs);
    }
}

template <class Joined>
Sketch sketch_where(int nodes, Joined joined) {
    Sketch sketch{false, std::vector<SketchLabel>(nodes, "A"), {}};
    for (int a = 0; a < nodes; ++a) {
        for (int b = a + 1; b < nodes; ++b) {
            if (joined(a, b)) sketch.edges.push_back({a, b, {}});
        }
    }
    return sketch;
}

Sketch clique(int nodes) {
    return sketch_where(nodes, [](int, int) { return true; });
}
Sketch star(int leaves) {
    return sketch_where(leaves + 1, [](int a, int) { return a == 0; });
}
Sketch ring(int nodes) {
    return sketch_where(nodes, [&](int a, int b) { return b == a + 1 || b == a + nodes - 1; });
}
Sketch grid(int side) {
    return sketch_where(side * side,
                        [&](int a, int b) { return b == a + side || (b == a + 1 && b % side != 0); });
}

// Each of these takes plain backtracking longer than anyone would wait.
uint64_t count_soon(const Sketch& pattern, const Sketch& target, bool unique = false,
                    uint64_t limit = kUnlimited) {
    const Query query(pattern.graph());
    Matcher matcher(query, {.unique_subgraphs = unique, .step_budget = 20'000'000});
    const uint64_t found = matcher.count(target.graph(), limit);
    EXPECT_FALSE(matcher.out_of_steps());
    return found;
}

TEST(Matcher, RefutesSymmetricQueriesSoon) {
    EXPECT_EQ(count_soon(clique(11), sketch_where(60, [](int a, int b) { return a % 10 != b % 10; })), 0);
    EXPECT_EQ(count_soon(copies(clique(3), 10), copies(clique(5), 9)), 0);
    EXPECT_EQ(count_soon(copies(clique(2), 10), copies(star(6), 9)), 0);
    EXPECT_EQ(count_soon(copies(clique(2), 9), copies(ring(5), 4)), 0);
    EXPECT_EQ(count_soon(copies(clique(3), 8, true), copies(clique(4), 7, true)), 0);
}

TEST(Matcher, AgreesWithBruteForceOnManyComponents) {
    Random random = seeded(4);
    for (int round = 0; round < 500 && !HasFailure(); ++round) {
        const Sketch sketch = random_sketch(random, random_shape(random, 7));
        Sketch pattern = random_part(random, sketch, 2 + static_cast<int>(random.below(5)));
        std::erase_if(pattern.edges, [&](const SketchEdge&) { return random.chance(0.5); });
        if (random.chance(0.4)) pattern = copies(random_part(random, sketch, 2), 3);
        const bool directed = random.chance(0.8);
        const std::vector<GroupMember> groups = random_groups(random);
        const Query query(pattern.graph(), directed, groups);
        const Graph target = sketch.graph();
        SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));
        const bool induced = random.chance(0.4);
        const Oracle oracle(pattern, sketch, directed, groups);
        EngineMatcher matcher(round % 2 == 0 ? Engine::LateDeep : Engine::Deep, query, {induced});
        expect_mappings(matcher, oracle, query.graph(), target, brute_force(oracle, induced), false);
    }
}

TEST(Matcher, RefutesWhatNoComponentCanHold) {
    EXPECT_EQ(count_soon(ring(41), grid(12)), 0);
    EXPECT_EQ(count_soon(ring(66), copies(grid(8), 2)), 0);
    EXPECT_EQ(count_soon(ring(40), grid(12), false, 1), 1);
}

TEST(Matcher, FindsTheOneComponentThatFails) {
    Sketch pattern = copies(clique(2), 12);
    for (const auto& [a, b] : {std::pair(0, 2), {2, 4}, {0, 4}}) pattern.add_edge({a, b, {}});
    EXPECT_EQ(count_soon(pattern,
                         sketch_where(80, [](int a, int b) { return (a + b) % 2 == 1 && a * b % 7 != 1; })),
              0);
}

TEST(Matcher, CountsWithoutListing) {
    EXPECT_EQ(count_soon(star(8), star(100)), 7503063898176000ULL);               // 100! / 92!
    EXPECT_EQ(count_soon(clique(10), clique(20)), 670442572800ULL);               // 20! / 10!
    EXPECT_EQ(count_soon(copies(clique(1), 12), ring(24)), 1295295050649600ULL);  // 24! / 12!
    EXPECT_EQ(count_soon(copies(ring(5), 6), copies(ring(5), 6)), 720000000ULL);  // 6! * 10^6
    EXPECT_EQ(count_soon(star(30), star(100)), kUnlimited);
}

TEST(Matcher, MultipliesIndependentComponents) {
    Sketch pattern = copies(ring(4), 5);
    Sketch target = copies(clique(6), 5);
    for (int node = 0; node < pattern.size(); ++node) pattern.labels[node] = std::to_string(node / 4);
    for (int node = 0; node < target.size(); ++node) target.labels[node] = std::to_string(node / 6);
    EXPECT_EQ(count_soon(pattern, target), 6046617600000ULL);  // 360^5
}

TEST(Matcher, ListsUniqueSubgraphsWithoutTheirSymmetries) {
    EXPECT_EQ(count_soon(clique(12), clique(15), true), 455);
    EXPECT_EQ(count_soon(star(25), star(27), true), 351);
    EXPECT_EQ(count_soon(copies(ring(5), 8), copies(ring(5), 9), true), 9);
}

TEST(Matcher, CountsLeavesThatCompete) {
    // Twelve hubs with a leaf each, in a target whose hubs all share thirteen leaves.
    Sketch pattern = sketch_where(24, [](int a, int b) { return b == a + 12; });
    Sketch target = sketch_where(25, [](int a, int b) { return a < 12 && b >= 12; });
    for (int hub = 0; hub < 12; ++hub) pattern.labels[hub] = target.labels[hub] = std::to_string(hub);
    EXPECT_EQ(count_soon(pattern, target), 6227020800ULL);  // 13!
}

Sketch renumbered(Random& random, const Sketch& sketch) {
    std::vector<int> numbers(sketch.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    random.shuffle(numbers);
    Sketch result{sketch.directed, sketch.labels, {}};
    for (int node = 0; node < sketch.size(); ++node) result.labels[numbers[node]] = sketch.labels[node];
    for (const SketchEdge& edge : sketch.edges)
        result.edges.push_back({numbers[edge.source], numbers[edge.target], edge.label});
    return result;
}

// Colour refinement must not rest on labels or edges that a mapping need not keep.
TEST(Matcher, AgreesWithBruteForceOnGraphsOfEqualSize) {
    Random random = seeded(5);
    for (int round = 0; round < 1500 && !HasFailure(); ++round) {
        const Sketch sketch = random_sketch(random, random_shape(random, 6));
        Sketch pattern = renumbered(random, sketch);
        if (random.chance(0.3)) pattern.labels[random.below(pattern.size())].reset();
        if (random.chance(0.3) && !pattern.edges.empty()) {
            const SketchEdge edge = pattern.edges.back();
            pattern.edges.pop_back();
            pattern.add_edge(random.chance(0.5) ? SketchEdge{edge.source, edge.target, {}}
                                                : SketchEdge{edge.target, edge.source, edge.label});
        }
        const bool directed = random.chance(0.8);
        const std::vector<GroupMember> groups = random_groups(random);
        const Query query(pattern.graph(), directed, groups);
        const Graph target = sketch.graph();
        SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));
        const bool induced = random.chance(0.3);
        const Oracle oracle(pattern, sketch, directed, groups);
        EngineMatcher matcher(Engine::Deep, query, {induced});
        expect_mappings(matcher, oracle, query.graph(), target, brute_force(oracle, induced), false);
    }
}

// A parent among the last `reach` nodes gives a chain for 1, a polymer for a few, and a bushy tree for many.
TEST(Matcher, FindsALongTreeInItselfSoon) {
    Random random = seeded(6);
    for (const int reach : {1, 2, 4, 2000}) {
        Sketch tree{false, std::vector<SketchLabel>(2000, "C"), {}};
        for (int node = 1; node < tree.size(); ++node)
            tree.edges.push_back(
                {node - 1 - static_cast<int>(random.below(std::min(node, reach))), node, {}});
        EXPECT_EQ(count_soon(renumbered(random, tree), tree, false, 1), 1);
    }
}

// Queries that nearly fill the target fail often, and so reach restarts, Hall sets and common neighbours.
TEST(Matcher, AgreesWithBoostVf2AfterRestarts) {
    Random random = seeded(7);
    int contained = 0;
    constexpr int kRounds = 60;
    for (int round = 0; round < kRounds && !HasFailure(); ++round) {
        const int nodes = 10 + static_cast<int>(random.below(3));
        const Query query(random_sketch(random, {nodes - round % 3, 22, 1}).graph());
        const Graph target = random_sketch(random, {nodes, 40, 1}).graph();
        SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));
        const uint64_t expected = Vf2Graph(query.graph()).count_in(Vf2Graph(target), 50);
        contained += expected > 0 ? 1 : 0;
        EXPECT_EQ(EngineMatcher(Engine::LateDeep, query).count(target, 50), expected);
    }
    EXPECT_GT(contained, kRounds / 10);
    EXPECT_LT(contained, kRounds - kRounds / 10);
}

TEST(Matcher, CountsTheSameOnAnyNumberOfThreads) {
    Random random = seeded(8);
    for (int round = 0; round < 60 && !HasFailure(); ++round) {
        const Sketch pattern =
            round % 3 == 0 ? ring(3 + round / 3 % 3) : random_sketch(random, {4, 7, 1 + round % 2});
        Sketch sketch = random_sketch(random, {16, 50, 1 + round % 2});
        add_twin(random, sketch);
        const Query query(pattern.graph());
        const Graph target = sketch.graph();
        SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));
        for (const bool induced : {false, true}) {
            const uint64_t expected = Vf2Graph(query.graph()).count_in(Vf2Graph(target), kUnlimited, induced);
            for (const unsigned threads : {3, 1}) {
                set_max_threads(threads);
                EXPECT_EQ(EngineMatcher(Engine::LateDeep, query, {induced}).count(target), expected);
            }
        }
    }
}

TEST(Matcher, StopsALongCountAtItsLimitOnAllThreads) {
    Random random(9);
    const Query query(ring(7).graph());
    const Graph target = random_sketch(random, {300, 9000, 1}).graph();
    set_max_threads(3);
    EXPECT_EQ(EngineMatcher(Engine::LateDeep, query).count(target, 2'000'000), 2'000'000);
    set_max_threads(1);
}

TEST(Matcher, StopsAtItsBudgetWhateverCameBefore) {
    Random random(3);
    const Query query(clique(9).graph());
    const Graph hard = random_sketch(random, {120, 4000, 1}).graph();
    Matcher used(query, {.step_budget = 50000});
    EXPECT_NE(used.first(clique(9).graph()), nullptr);
    EXPECT_FALSE(used.out_of_steps());
    EXPECT_EQ(used.first(hard), nullptr);
    EXPECT_TRUE(used.out_of_steps());
    EXPECT_LT(used.steps(), 60000);

    Matcher fresh(query, {.step_budget = 50000});
    fresh.first(hard);
    EXPECT_EQ(fresh.steps(), used.steps());
}

}  // namespace
}  // namespace gm::exact
