#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "graph/text.hpp"
#include "saga/index/filter.hpp"
#include "saga/rank/monte_carlo.hpp"
#include "saga/rank/ranking.hpp"
#include "support/errors.hpp"
#include "support/memory_store.hpp"
#include "support/rounds.hpp"
#include "support/saga_reference.hpp"

namespace gm::saga {
namespace {

using test::SagaAnswer;
using test::SagaCase;
using test::Sketch;

constexpr double kRounding = 1e-9;
constexpr int kTrials = 3000;

double one_of(Random& random, std::initializer_list<double> values) {
    return values.begin()[random.below(values.size())];
}

Parameters random_parameters(Random& random, int query_nodes) {
    Parameters parameters;
    parameters.k = 2 + random.below(3);
    parameters.d_max = 1 + random.below(4);
    if (random.chance(0.3)) return parameters;
    parameters.p_gap = one_of(random, {1, 1, 1, 0.5, 0.3, 0});
    parameters.max_pair_dist = one_of(random, {3, 3, 0, 1, 0.3, kInfinity});
    parameters.w_e = one_of(random, {1, 1, 0, 0.1, 2.5, 1.0 / 3});
    parameters.w_n = one_of(random, {1, 1, 0, 0.7, 4});
    parameters.w_g = one_of(random, {1, 1, 1, 0, 0.1, 2});
    parameters.gap_cost = one_of(random, {3, 3, 0.5, 1, 1000, random.unit() + 0.01, kInfinity});
    if (random.chance(0.4)) parameters.min_nodes = 1 + random.below(5);
    for (int node = 0; node < query_nodes; ++node) {
        if (random.chance(0.15))
            parameters.gap_costs.push_back({static_cast<Node>(node), one_of(random, {0.2, 7, kInfinity})});
    }
    return parameters;
}

SagaCase random_case(Random& random, const Sketch& query) {
    return {query, random.chance(0.8), test::random_groups(random), random_parameters(random, query.size())};
}

// A case as the matcher takes it.
struct Search {
    explicit Search(const SagaCase& given)
        : query(given.query.graph(), given.use_direction, given.groups), model(query, renumbered(given)) {}

    Parameters renumbered(const SagaCase& given) const {
        Parameters parameters = given.parameters;
        for (NodeCost& each : parameters.gap_costs)
            each.node = query.graph().find_node(std::to_string(each.node));
        return parameters;
    }

    Query query;
    Model model;
};

Outcome align(std::string_view query, std::string_view target, const Parameters& parameters = {}) {
    const Query parsed(parse_graph(query));
    const Model model(parsed, parameters);
    return Matcher(model).match(parse_graph(target));
}

// Checks all that can be checked of one match without searching.
void expect_consistent(const SagaCase& given, const Search& search, const Sketch& sketch,
                       const Match& match) {
    const Graph target = sketch.graph();
    const test::SketchMapping mapping = test::to_sketch_mapping(search.query.graph(), target, match.mapping);
    EXPECT_NEAR(match.score.distance, test::reference_distance(given, sketch, mapping), kRounding);
    Pairing pairing(search.query);
    pairing.bind(target);
    EXPECT_EQ(match.score.distance, search.model.score(pairing, match.mapping).distance);
    if (sketch.size() <= 10) {
        EXPECT_TRUE(test::is_allowed(given, sketch, mapping));
    }
}

void bind_target(PairProblem& problem, const Graph& target) {
    problem.bind_labels(target);
    std::vector<Arc> arcs;
    list_arcs(target, problem.directed(), arcs);
    problem.bind_arcs(arcs);
}

Sketch ring(int nodes, int labels) {
    Sketch sketch;
    for (int node = 0; node < nodes; ++node) {
        sketch.labels.emplace_back("L" + std::to_string(node % labels));
        sketch.edges.push_back({node, (node + 1) % nodes, {}});
    }
    return sketch;
}

TEST(SagaModel, CountsEachTerm) {
    const Query query(parse_graph("(a:A)--(b:B)--(c:C)--(d:D)"), true, {{"B", "g", 0.5}, {"X", "g", 0.5}});
    const Graph target = parse_graph("(a:A)--(e:E)--(b:X)--(c:C)");
    const Model model(query, {.w_e = 0.5, .w_n = 2, .w_g = 3, .gap_costs = {}, .min_nodes = {}});
    const Score score = Matcher(model).match(target).match.value().score;
    EXPECT_EQ(score.struct_dist, 2);
    EXPECT_EQ(score.node_mismatches, 0.5);
    EXPECT_EQ(score.node_gaps, 3);
    EXPECT_EQ(score.distance, 11);
    EXPECT_EQ(score.matched_nodes, 3U);
}

TEST(SagaModel, ScoresAnyMapping) {
    Random random(1);
    for (int trial = 0; trial < 300; ++trial) {
        const SagaCase given =
            random_case(random, test::random_sketch(random, test::random_shape(random, 5)));
        const Sketch sketch = test::random_sketch(random, test::random_shape(random, 7));
        const Search search(given);
        const Graph target = sketch.graph();
        Mapping mapping(8, kNoNode);
        for (Node node = 0; node < target.node_count(); ++node) mapping[node] = node;
        random.shuffle(mapping);
        mapping.resize(given.query.size());

        Pairing pairing(search.query);
        pairing.bind(target);
        const double distance = search.model.score(pairing, mapping).distance;
        const double expected = test::reference_distance(
            given, sketch, test::to_sketch_mapping(search.query.graph(), target, mapping));
        EXPECT_TRUE(distance == expected || std::abs(distance - expected) < kRounding) << trial;
    }
}

TEST(SagaModel, RefusesBadParameters) {
    const auto error_with = [](auto change) {
        Parameters parameters;
        change(parameters);
        return test::error_of([&] { align("(a:A)", "(a:A)", parameters); });
    };
    EXPECT_EQ(error_with([](Parameters& p) { p.w_e = -1; }),
              "22023: w_e must be finite and at least 0, not -1");
    EXPECT_EQ(error_with([](Parameters& p) { p.gap_cost = 0; }),
              "22023: gap_cost must be greater than 0, not 0");
    EXPECT_EQ(error_with([](Parameters& p) { p.k = 5; }), "22023: k must be 2, 3 or 4, not 5");
    EXPECT_EQ(error_with([](Parameters& p) {
                  p.gap_costs = {{0, -2}};
              }),
              "22023: the cost of node \"a\" in gap_costs must be greater than 0, not -2");
}

TEST(SagaMatcher, TheLargerMatchWinsATie) {
    // Matching d costs 3 in structure, and so does its gap.
    const Outcome outcome = align("(a:A)--(b:B)--(c:C)--(d:D)", "(a:A)--(b:B)--(c:C)--(x:X)--(d:D)");
    EXPECT_EQ(outcome.match.value().score.distance, 3);
    EXPECT_EQ(outcome.match.value().score.matched_nodes, 4U);
}

TEST(SagaMatcher, CopesWithCostsFarApart) {
    for (const double cost : {1e-300, 1e-12, 1e12, 1e18, 1e300}) {
        Parameters parameters;
        parameters.gap_cost = cost;
        const Outcome outcome = align("(a:A)--(b:A)--(c:A)--(d:A)--(e:B)",
                                      "(1:A)--(2:A)--(3:A)--(4:A)--(5:A)--(6:A)--(7:B)", parameters);
        EXPECT_EQ(outcome.match.value().score.distance, 0) << cost;
    }
}

TEST(SagaMatcher, EqualsBruteForce) {
    Random random(2);
    int matches = 0;
    for (int trial = 0; trial < kTrials; ++trial) {
        SCOPED_TRACE(trial);
        const Sketch target = test::random_sketch(random, test::random_shape(random, 7));
        const Sketch query = random.chance(0.5) ? test::random_part(random, target, 2 + random.below(5))
                                                : test::random_sketch(random, test::random_shape(random, 6));
        const SagaCase given = random_case(random, query);
        const Search search(given);
        const Outcome outcome = Matcher(search.model).match(target.graph());
        const std::optional<SagaAnswer> expected = test::brute_force(given, target);
        ASSERT_TRUE(outcome.optimal);
        ASSERT_EQ(outcome.match.has_value(), expected.has_value());
        if (!outcome.match || !expected) continue;
        ++matches;
        ASSERT_NEAR(outcome.match->score.distance, expected->distance, kRounding);
        ASSERT_EQ(outcome.match->score.matched_nodes, expected->matched_nodes);
        expect_consistent(given, search, target, *outcome.match);
    }
    EXPECT_GT(matches, kTrials / 4);
}

// On small graphs the greedy start is mostly right already, and would hide a bound that cuts too much.
TEST(SagaMatcher, TheExactSearchNeedsNoGoodStart) {
    Random random(3);
    for (int trial = 0; trial < kTrials / 10; ++trial) {
        SCOPED_TRACE(trial);
        const bool directed = random.chance(0.3);
        const auto sketch = [&](int nodes) {
            const int edges = nodes - 1 + static_cast<int>(random.below(directed ? 16 : 5));
            return test::random_sketch(random,
                                       {.nodes = nodes, .edges = edges, .labels = 3, .directed = directed});
        };
        const SagaCase given{sketch(8), true, {}, random_parameters(random, 8)};
        const Sketch target = sketch(9);
        const Search search(given);
        const Graph graph = target.graph();
        PairProblem problem(search.model);
        bind_target(problem, graph);
        Hits hits(problem);
        hits.reset();

        Solution best{{}, -kInfinity};
        StepBudget steps;
        ASSERT_TRUE(
            BranchAndBound(problem, hits).improve(problem.pairs(), Requirements::of(problem), best, steps));
        const std::optional<SagaAnswer> expected = test::brute_force(given, target);
        ASSERT_EQ(!best.pairs.empty(), expected.has_value());
        if (!expected) continue;
        ASSERT_NEAR(problem.score(best).distance, expected->distance, kRounding);
        ASSERT_EQ(best.pairs.size(), expected->matched_nodes);
    }
}

// These graphs are too large for brute force, which the search on lists has been held against above.
TEST(SagaMatcher, TheSearchOnBitsEqualsTheSearchOnLists) {
    Random random(13);
    const int trials = test::rounds(300, 10'000);
    int compared = 0;
    for (int trial = 0; trial < trials; ++trial) {
        SCOPED_TRACE(trial);
        const bool directed = random.chance(0.3);
        const int labels = 1 + static_cast<int>(random.below(3));
        // With so few edges there are twins, and nodes without a path between them.
        const auto sketch = [&](int nodes) {
            const int edges = nodes - 2 + static_cast<int>(random.below(directed ? 16 : 6));
            return test::random_sketch(
                random, {.nodes = nodes, .edges = edges, .labels = labels, .directed = directed});
        };
        const Search search(random_case(random, sketch(9)));
        const Graph graph = sketch(12 + static_cast<int>(random.below(10))).graph();
        PairProblem problem(search.model);
        bind_target(problem, graph);
        Hits hits(problem);
        hits.reset();

        StepBudget steps;
        BitSearch on_bits(problem, hits);
        if (!on_bits.assign(problem.pairs(), steps)) continue;
        ++compared;
        Solution expected;
        ASSERT_TRUE(BranchAndBound(problem, hits).improve(problem.pairs(), {}, expected, steps));
        Solution best;
        ASSERT_TRUE(on_bits.improve(best, steps));
        ASSERT_EQ(best.value, expected.value);
        ASSERT_EQ(best.pairs.size(), expected.pairs.size());
        const double distance = problem.score(best).distance;
        const double least = problem.score(expected).distance;
        ASSERT_TRUE(distance == least || std::abs(distance - least) < kRounding);
        ASSERT_TRUE(on_bits.rules_out(std::floor(best.value), steps));
        ASSERT_TRUE(best.value < 1 || !on_bits.rules_out(std::floor(best.value) - 1, steps));
    }
    EXPECT_GT(compared, trials / 5);
}

TEST(SagaRanking, TheFirstRowsAreTheSameForAnyTopK) {
    Random random(14);
    std::vector<Graph> graphs(40);
    for (Graph& graph : graphs)
        graph = test::random_sketch(random, {.nodes = 30, .edges = 33, .labels = 2}).graph();
    const Query query(test::random_sketch(random, {.nodes = 11, .edges = 12, .labels = 2}).graph());
    for (const double w_e : {1.0, 0.5, 0.7}) {
        const Model model(query, {.w_e = w_e, .gap_costs = {}, .min_nodes = {}});
        const auto closest = [&](std::optional<size_t> top_k) {
            test::MemoryStore store(graphs);
            MonteCarlo none(model, {});
            const auto stream = store.filter(*make_index_builder(3), 3, 20, candidate_filter(model, none));
            std::vector<std::pair<std::string, std::string>> rows;
            for (const Ranked& row : closest_matches(model, top_k, stream, none, test::partner_numbers).rows)
                rows.emplace_back(row.key, row.mapping);
            return rows;
        };
        auto expected = closest(std::nullopt);
        for (const size_t top_k : {12, 5, 1}) {
            expected.resize(top_k);
            set_max_threads(top_k == 5 ? 3 : 1);
            EXPECT_EQ(closest(top_k), expected);
        }
    }
}

TEST(SagaMatcher, IsNeverWorseThanTheThreeSteps) {
    Random random(4);
    int compared = 0;
    for (int trial = 0; trial < kTrials / 10; ++trial) {
        SCOPED_TRACE(trial);
        const Sketch target = test::random_sketch(
            random, {.nodes = 13, .edges = 18, .labels = 20, .directed = random.chance(0.3)});
        Sketch query = test::random_part(random, target, 9);
        for (test::SketchLabel& label : query.labels) label = label.value_or("Z");
        SagaCase given = random_case(random, query);
        given.parameters.d_max = std::min<int64_t>(given.parameters.d_max, 2);
        const std::optional<SagaAnswer> literal = test::ThreeSteps(given, {target}).run().value()[0];
        if (!literal) continue;
        ++compared;
        const Search search(given);
        const Match match = Matcher(search.model).match(target.graph()).match.value();
        EXPECT_LE(match.score.distance, literal->distance + kRounding);
        expect_consistent(given, search, target, match);
    }
    EXPECT_GT(compared, kTrials / 40);
}

TEST(SagaMatcher, ADistanceToReachChangesNoMatchThatReachesIt) {
    Random random(5);
    int skipped = 0;
    for (int trial = 0; trial < 40; ++trial) {
        SagaCase given = random_case(random, test::random_sketch(random, {.nodes = 14, .edges = 18}));
        given.parameters.max_steps = 100'000;
        const Graph target = test::random_sketch(random, {.nodes = 22, .edges = 28}).graph();
        const Search search(given);
        Matcher matcher(search.model);
        const Outcome plain = matcher.match(target);
        if (!plain.match) continue;
        const Outcome reaching = matcher.match(target, plain.match->score.distance);
        EXPECT_EQ(reaching.match.value().mapping, plain.match->mapping);
        EXPECT_EQ(reaching.optimal, plain.optimal);
        skipped += matcher.match(target, plain.match->score.distance / 4).match ? 0 : 1;
    }
    EXPECT_GT(skipped, 5);
}

TEST(SagaMatcher, SaysWhenTheBudgetEndsTheSearch) {
    Random random(6);
    SagaCase given{test::random_sketch(random, {.nodes = 12, .edges = 16, .labels = 1}), true, {}, {}};
    const Sketch target = test::random_sketch(random, {.nodes = 14, .edges = 17, .labels = 1});
    given.parameters.max_steps = 1;
    const Search hurried(given);
    const Outcome first = Matcher(hurried.model).match(target.graph());
    EXPECT_FALSE(first.optimal);
    expect_consistent(given, hurried, target, first.match.value());

    given.parameters.max_steps = INT64_MAX;
    const Search patient(given);
    const Outcome second = Matcher(patient.model).match(target.graph());
    EXPECT_TRUE(second.optimal);
    EXPECT_LE(second.match.value().score.distance, first.match.value().score.distance);
}

TEST(SagaMatcher, FindsAPathInALargeTarget) {
    const Query query(parse_graph("(a)--(b)--(c)--(d)--(e)"));
    const Model model(query, {});
    const Outcome outcome = Matcher(model).match(ring(30'000, 7).graph());
    EXPECT_EQ(outcome.match.value().score.distance, 0);
    EXPECT_TRUE(outcome.optimal);
}

TEST(SagaMatcher, NodesOutsideEveryFragmentCostNoSteps) {
    Sketch scattered = ring(30'000, 7);
    scattered.edges.resize(2);
    const Query query(parse_graph("(a)--(b)--(c)--(d), (e)"));
    const Model model(query, {});
    const Outcome outcome = Matcher(model).match(scattered.graph());
    EXPECT_EQ(outcome.match.value().score.distance, 6);
    EXPECT_TRUE(outcome.optimal);
}

TEST(SagaDistances, RowsThatWereDroppedComeBackRight) {
    constexpr int kNodes = 2200;
    std::vector<Arc> arcs;
    std::vector<Node> nodes;
    for (Node node = 0; node < kNodes; ++node) {
        arcs.push_back({node, (node + 1) % kNodes});
        nodes.push_back(node);
    }
    Topology topology;
    topology.assign(kNodes, arcs, true);
    Distances distances;
    distances.bind(topology, nodes);
    ASSERT_FALSE(distances.keeps_every_row());
    StepBudget steps;
    for (int turn = 0; turn < 1200; ++turn) {
        const int node = 1 + turn % 1100;
        const DistanceRow row = distances.row(node, steps);
        ASSERT_EQ(row.from[0], node);
        ASSERT_EQ(row.to[0], kNodes - node);
    }
}

std::set<std::pair<Node, Node>> link_set(std::span<const Arc> arcs, bool directed) {
    std::set<std::pair<Node, Node>> set;
    for (const auto [from, to] : arcs) {
        if (from != to) set.emplace(directed ? from : std::min(from, to), directed ? to : std::max(from, to));
    }
    return set;
}

std::vector<std::pair<size_t, size_t>> degrees(uint32_t nodes, std::span<const Arc> arcs, bool directed) {
    Topology topology;
    topology.assign(nodes, arcs, directed);
    std::vector<std::pair<size_t, size_t>> all(nodes);
    for (Node node = 0; node < nodes; ++node)
        all[node] = {topology.successors(node).size(), topology.predecessors(node).size()};
    return all;
}

TEST(SagaShuffle, KeepsEveryDegreeAndMovesTheLinks) {
    Random random(7);
    Shuffler shuffler;
    for (const int nodes : {2, 5, 9, 60, 60, 61, 61, 1100, 1101}) {
        const bool directed = nodes % 2 == 1;
        const Graph graph =
            test::random_sketch(
                random,
                {.nodes = nodes, .edges = 2 * nodes, .loops = 0.1, .parallel = 0.1, .directed = directed})
                .graph();
        std::vector<Arc> before;
        list_arcs(graph, directed, before);
        std::vector<Arc> arcs = before;
        shuffler.rewire(nodes, arcs, directed, random);
        EXPECT_EQ(degrees(nodes, arcs, directed), degrees(nodes, before, directed));
        const auto after = link_set(arcs, directed);
        EXPECT_EQ(after.size(), before.size());

        shuffler.renumber(nodes, arcs, random);
        const auto old_degrees = degrees(nodes, before, directed);
        const auto new_degrees = degrees(nodes, arcs, directed);
        EXPECT_TRUE(std::is_permutation(old_degrees.begin(), old_degrees.end(), new_degrees.begin()));
        if (nodes < 60) continue;
        EXPECT_NE(new_degrees, old_degrees);
        const auto stayed = [&](Arc arc) { return after.contains({arc.from, arc.to}); };
        EXPECT_LT(std::count_if(before.begin(), before.end(), stayed), before.size() / 4);
    }
}

TEST(SagaSignificance, CountsMatchesAsLargeAndAsClose) {
    NullDistribution null;
    null.add_graphs(9);
    for (const auto& [distance, nodes] : {std::pair(0.1 + 0.2, 4U), {0.3, 3U}, {0.2, 5U}, {0.4, 9U}})
        null.add_match({.distance = distance, .matched_nodes = nodes});
    EXPECT_EQ(null.p_value({.distance = 0.3, .matched_nodes = 4}), 0.3);
    EXPECT_EQ(null.p_value({.distance = 0.1, .matched_nodes = 4}), 0.1);
}

TEST(SagaSignificance, UnrelatedGraphsAreNoMoreSignificantThanChance) {
    Random random(8);
    int searched = 0;
    int matched = 0;
    int significant = 0;
    for (int trial = 0; trial < 20; ++trial) {
        const Query query(test::random_sketch(random, {.nodes = 8, .edges = 11, .labels = 8}).graph());
        const Model model(query, {});
        Matcher matcher(model);
        Sampler sampler(model, trial);
        NullDistribution null;
        std::vector<Score> scores;
        for (int i = 0; i < 30; ++i, ++searched) {
            const Graph target = test::random_sketch(random, {.nodes = 12, .edges = 16, .labels = 8}).graph();
            null.merge(sampler.sample(target, 0, 10));
            if (const std::optional<Match> match = matcher.match(target).match)
                scores.push_back(match->score);
        }
        matched += static_cast<int>(scores.size());
        for (const Score& score : scores) significant += null.p_value(score) <= 0.05 ? 1 : 0;
    }
    EXPECT_GT(matched, searched / 2);
    // 5% of 600 is 30, with a standard deviation of 5.3.
    EXPECT_LE(significant, 40);
    EXPECT_GT(significant, 5);
}

TEST(SagaSignificance, IsTheSameOnAnyNumberOfThreadsAndBatches) {
    Random random(12);
    const Query query(test::random_sketch(random, {.nodes = 6, .edges = 8, .labels = 4}).graph());
    const Model model(query, {});
    std::vector<Graph> graphs;
    NullDistribution expected;
    Sampler sampler(model, 5);
    for (int i = 0; i < 6; ++i) {
        graphs.push_back(test::random_sketch(random, {.nodes = 9, .edges = 12, .labels = 4}).graph());
        expected.merge(sampler.sample(graphs.back(), 0, 13));
    }
    for (const unsigned threads : {3, 1}) {
        set_max_threads(threads);
        MonteCarlo monte_carlo(model, {.shuffles = 13, .seed = 5});
        for (const size_t first : {0, 3})
            monte_carlo.add(
                3, [&](size_t i) { return graphs[first + i].bytes(); }, kInfinity);
        for (const double distance : {3.0, 6.0, 9.0, 18.0}) {
            const Score score{.distance = distance, .matched_nodes = 3};
            EXPECT_EQ(monte_carlo.p_value(score), expected.p_value(score));
        }
    }
    EXPECT_GT(expected.p_value({.distance = 18}), 0.1);  // so some shuffles do match
    EXPECT_EQ(MonteCarlo(model, {}).p_value({}), std::nullopt);
}

StringSource index_of(const std::vector<Graph>& graphs, int d_max) {
    const auto builder = make_index_builder(d_max);
    for (uint32_t row = 0; row < graphs.size(); ++row) builder->add(row, graphs[row]);
    return finish_in_memory(*builder, graphs.size());
}

TEST(SagaIndex, NeverDropsAMatch) {
    Random random(9);
    std::vector<Graph> graphs;
    for (int row = 0; row < 60; ++row) {
        test::Shape shape = test::random_shape(random, 14);
        shape.labels = 9;
        shape.edges = shape.nodes;
        graphs.push_back(test::random_sketch(random, shape).graph());
    }
    int dropped = 0;
    int matched = 0;
    for (int trial = 0; trial < kTrials / 10; ++trial) {
        const int built_d_max = 1 + trial % 4;
        const StringSource bytes = index_of(graphs, built_d_max);
        test::Shape shape = test::random_shape(random, 7);
        shape.labels = 9;
        const Search search(random_case(random, test::random_sketch(random, shape)));
        const std::vector<uint32_t> rows = Filter(search.model).rows(Segment(bytes), built_d_max);
        Matcher matcher(search.model);
        for (uint32_t row = 0; row < graphs.size(); ++row) {
            const bool passed = std::binary_search(rows.begin(), rows.end(), row);
            const bool matches = matcher.match(graphs[row]).match.has_value();
            ASSERT_TRUE(passed || !matches) << trial << ' ' << row;
            dropped += passed ? 0 : 1;
            matched += matches ? 1 : 0;
        }
    }
    EXPECT_GT(dropped, matched);
    EXPECT_GT(matched, kTrials / 2);
}

TEST(SagaIndex, UsesDistancesOnlyUpToItsOwnDMax) {
    std::vector<Graph> graphs;
    graphs.push_back(parse_graph("(:A)--(:X)--(:B)--(:X)--(:C)"));
    graphs.push_back(parse_graph("(:A)--(:B), (:C)"));
    const Query query(parse_graph("(:A)--(:B)--(:C)"));
    const Model model(query, {});
    const StringSource wide = index_of(graphs, 3);
    const StringSource narrow = index_of(graphs, 1);
    EXPECT_EQ(Filter(model).rows(Segment(wide), 3), std::vector<uint32_t>({0}));
    EXPECT_EQ(Filter(model).rows(Segment(narrow), 1), std::vector<uint32_t>({0, 1}));
}

TEST(SagaIndex, StaysSmallAndSoundBesideAHub) {
    Sketch star = ring(3000, 3000);
    for (test::SketchEdge& edge : star.edges) edge.source = 0;
    std::vector<Graph> graphs;
    graphs.push_back(star.graph());
    const StringSource bytes = index_of(graphs, 3);
    EXPECT_LT(bytes.size(), 20U * 3000);
    const Query query(parse_graph("(:L5)--(:L2000)--(:L77)"));
    const Model model(query, {});
    EXPECT_EQ(Filter(model).rows(Segment(bytes), 3).size(), 1U);
}

TEST(SagaIndex, AbsorbingEqualsBuilding) {
    Random random(10);
    std::vector<Graph> all;
    std::vector<Graph> kept;
    std::vector<uint32_t> new_rows;
    for (int row = 0; row < 30; ++row) {
        all.push_back(test::random_sketch(random, {.nodes = 10, .edges = 10, .labels = 20}).graph());
        new_rows.push_back(row % 3 == 0 ? kDroppedRow : kept.size());
        if (row % 3 != 0) kept.push_back(Graph::copy_of(all.back().bytes()));
    }
    const StringSource whole = index_of(all, 3);
    const auto builder = make_index_builder(3);
    builder->absorb(Segment(whole), new_rows);
    const auto text_of = [](const StringSource& source) {
        std::string bytes(source.size(), '\0');
        source.read(0, bytes);
        return bytes;
    };
    EXPECT_EQ(text_of(finish_in_memory(*builder, kept.size())), text_of(index_of(kept, 3)));
}

}  // namespace
}  // namespace gm::saga
