// Edit distance and common subgraphs against brute force, and the heuristics on graphs too large for it.
#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <set>

#include "alignment/common/common.hpp"
#include "alignment/edit/diff.hpp"
#include "alignment/exact/search.hpp"
#include "alignment/label_bounds.hpp"
#include "base/error.hpp"
#include "graph/builder.hpp"
#include "graph/text.hpp"
#include "similarity/isomorphism.hpp"
#include "support/edit_oracle.hpp"
#include "support/rounds.hpp"

namespace gm::alignment {
namespace {

using namespace test;

constexpr double kNear = 1e-9;

struct Trial {
    Trial(Random& random, int most_nodes) {
        Shape shape = random_shape(random, most_nodes);
        const Sketch first = random.chance(0.03) ? Sketch() : random_sketch(random, shape);
        Shape other = random_shape(random, most_nodes);
        if (random.chance(0.8)) other.directed = shape.directed;
        if (random.chance(0.8)) other.edge_labels = shape.edge_labels;
        const Sketch second = random.chance(0.03)  ? Sketch()
                              : random.chance(0.2) ? random_part(random, first, most_nodes)
                                                   : random_sketch(random, other);
        const bool directed = random.chance(0.8);
        const std::vector<GroupMember> members = random_groups(random);
        a = first.graph();
        b = second.graph();
        pair.emplace(a, b, directed);
        oracle.emplace(first, second, directed, members);
        if (a.node_count() > 0) groups = grouped_labels(Query(first.graph(), directed, members), b);
    }

    std::string text() const { return print_graph(pair->a()) + "  against  " + print_graph(pair->b()); }

    Graph a, b;
    std::optional<GraphPair> pair;
    std::optional<EditOracle> oracle;
    std::vector<GroupedLabels> groups;
};

EditCosts random_costs(Random& random) {
    const uint32_t kind = random.below(4);
    const auto cost = [&]() -> double {
        if (kind == 0) return 1;
        if (kind == 1) return random.below(4);
        return kind == 2 ? std::array{0.0, 0.1, 0.825, 2.75, 7.0, 1e6}[random.below(6)]
                         : 0.01 + 3 * random.unit();
    };
    return {cost(), cost(), cost(), cost(), cost(), cost()};
}

Costs costs_of(const EditCosts& given, const std::vector<GroupedLabels>& groups) {
    return {{given.delete_edge, given.delete_node, given.relabel_node, given.relabel_edge, given.insert_node,
             given.insert_edge},
            groups};
}

// Carries the edits out one by one, and fails if one names something that is not there.
Graph edited(const Graph& a, const Graph& b, const Diff& found) {
    using TextEdge = std::tuple<std::string, std::string, OptionalText>;
    const bool directed = a.directed() || b.directed();
    const auto edge_of = [&](std::string source, std::string target, OptionalText label) {
        if (!directed && target < source) std::swap(source, target);
        return TextEdge(source, target, label);
    };
    const Mapping holders = inverse(found.mapping, b.node_count());
    const auto id_of_theirs = [&](Node node) {
        return holders[node] != kNoNode ? a.id(holders[node]) : "new " + b.id(node);
    };
    std::map<std::string, OptionalText> nodes;
    std::set<TextEdge> edges;
    for (Node node = 0; node < a.node_count(); ++node) nodes[a.id(node)] = a.optional_label(node);
    for (const Edge& edge : a.edges())
        edges.insert(edge_of(a.id(edge.source), a.id(edge.target), a.optional_edge_label(edge.label)));
    for (const Edit& edit : found.edits) {
        const Operation operation = edit.operation;
        if (operation == Operation::DeleteEdge || operation == Operation::RelabelEdge) {
            EXPECT_EQ(
                edges.erase(edge_of(a.id(edit.source), a.id(edit.target), a.optional_edge_label(edit.label))),
                1U);
        }
        if (operation == Operation::RelabelEdge) {
            EXPECT_TRUE(edges
                            .insert(edge_of(a.id(edit.source), a.id(edit.target),
                                            b.optional_edge_label(edit.new_label)))
                            .second);
        } else if (operation == Operation::InsertEdge) {
            EXPECT_TRUE(edges
                            .insert(edge_of(id_of_theirs(edit.source), id_of_theirs(edit.target),
                                            b.optional_edge_label(edit.label)))
                            .second);
        } else if (operation == Operation::DeleteNode) {
            EXPECT_EQ(nodes.erase(a.id(edit.source)), 1U);
        } else if (operation == Operation::RelabelNode) {
            nodes.at(a.id(edit.source)) = b.optional_label(b.nodes_with(edit.new_label).first);
        } else if (operation == Operation::InsertNode) {
            EXPECT_TRUE(nodes.emplace(id_of_theirs(edit.source), b.optional_label(edit.source)).second);
        }
    }
    GraphBuilder builder;
    for (const auto& [id, label] : nodes) builder.add_node(id, label);
    for (const auto& [source, target, label] : edges) {
        EXPECT_TRUE(nodes.contains(source) && nodes.contains(target));
        builder.add_edge(builder.add_node(source), builder.add_node(target), label);
    }
    return builder.build(directed);
}

void check_script(const GraphPair& pair, const Diff& found) {
    double sum = 0;
    for (const Edit& edit : found.edits) sum += edit.cost;
    EXPECT_NEAR(sum, found.distance, kNear * (1 + sum));
    EXPECT_TRUE(similarity::isomorphic(edited(pair.a(), pair.b(), found), pair.b()));
}

TEST(EditDistance, AgreesWithBruteForce) {
    Random random(1);
    for (int round = 0; round < rounds(700, 6000) && !HasFailure(); ++round) {
        const Trial trial(random, 5 + round % 2);
        SCOPED_TRACE(trial.text());
        const EditCosts given = random_costs(random);
        const Costs costs = costs_of(given, trial.groups);
        Mapping seeds;
        if (random.chance(0.25) && trial.a.node_count() > 0 && trial.b.node_count() > 0) {
            seeds.assign(trial.a.node_count(), kNoNode);
            seeds[random.below(seeds.size())] = random.below(trial.b.node_count());
        }
        const SketchMapping required =
            seeds.empty() ? SketchMapping() : to_sketch_mapping(trial.a, trial.b, seeds);
        const auto holds_seeds = [&](const SketchMapping& mapping) {
            return required.empty() ||
                   std::ranges::equal(required, mapping, [](int x, int y) { return x < 0 || x == y; });
        };
        double truth = 1e300;
        trial.oracle->for_each_mapping([&](const SketchMapping& mapping) {
            if (holds_seeds(mapping)) truth = std::min(truth, trial.oracle->cost(mapping, given));
        });
        const double near = kNear * (1 + truth);

        for (const int64_t steps : {int64_t{0}, int64_t{3000}, int64_t{20000}, kUnlimitedSteps}) {
            const Diff found = diff(*trial.pair, costs, seeds, steps);
            const SketchMapping mapping = to_sketch_mapping(trial.a, trial.b, found.mapping);
            EXPECT_TRUE(holds_seeds(mapping));
            EXPECT_NEAR(trial.oracle->cost(mapping, given), found.distance, near);
            EXPECT_LE(found.lower_bound, truth + near);
            EXPECT_EQ(found.optimal, found.lower_bound == found.distance);
            EXPECT_TRUE(found.optimal || steps != kUnlimitedSteps);
            check_script(*trial.pair, found);
        }
        if (seeds.empty()) {
            EXPECT_NEAR(edit_distance(*trial.pair, costs), truth, near);
        }
    }
}

TEST(EditDistance, ThresholdsAgreeWithTheDistance) {
    Random random(2);
    for (int round = 0; round < rounds(300, 3000) && !HasFailure(); ++round) {
        const Trial trial(random, 9);
        const auto distance = static_cast<int64_t>(edit_distance(*trial.pair, {}));
        for (int64_t edits = std::max<int64_t>(0, distance - 3); edits <= distance + 2; ++edits)
            EXPECT_EQ(within_edits(*trial.pair, edits), distance <= edits) << trial.text();
    }
}

// solve() seldom has to branch on a pair that brute force can check, so this makes the search do so.
TEST(ExactSearch, BranchingAloneFindsTheOptimum) {
    Random random(3);
    for (int round = 0; round < rounds(400, 4000) && !HasFailure(); ++round) {
        const Trial trial(random, 6);
        const EditCosts given = random_costs(random);
        const ScaledCosts scaled(costs_of(given, trial.groups), trial.pair->a(), trial.pair->b());
        const LabelObjective objective(trial.pair->a(), trial.pair->b(), scaled.gains(), scaled.exchanges());
        double truth = 1e300;
        trial.oracle->for_each_mapping([&](const SketchMapping& mapping) {
            truth = std::min(truth, trial.oracle->cost(mapping, given));
        });

        Solution best{objective.seeds()};
        StepBudget budget;
        ExactSearch search(objective, best, 0, false);
        ASSERT_TRUE(search.start(SIZE_MAX / 16, budget));
        search.dive(1, SIZE_MAX, budget);
        EXPECT_TRUE(best.is_optimal());
        EXPECT_EQ(objective.gain(best.mapping), best.gain);
        EXPECT_NEAR(scaled.cost_of(scaled.total() - best.gain), truth, kNear * (1 + truth)) << trial.text();
        EXPECT_GE(bound_by_counts(objective), best.gain);
        EXPECT_GE(bound_by_stars(objective), best.gain);
    }
}

// Beyond brute force, the distance must not depend on which graph comes first, nor on how nodes are numbered.
TEST(EditDistance, IsTheSameFromBothSides) {
    Random random(4);
    for (int round = 0; round < rounds(60, 600) && !HasFailure(); ++round) {
        Shape shape = random_shape(random, 14);
        shape.edges = std::min(shape.edges, 2 * shape.nodes);
        const Graph a = random_sketch(random, shape).graph();
        shape.nodes = 1 + static_cast<int>(random.below(14));
        const Graph b = random_sketch(random, shape).graph();
        const EditCosts there = random_costs(random);
        EditCosts back = there;
        std::swap(back.delete_edge, back.insert_edge);
        std::swap(back.delete_node, back.insert_node);
        const double distance = edit_distance(GraphPair(a, b, true), costs_of(there, {}));
        EXPECT_NEAR(edit_distance(GraphPair(b, a, true), costs_of(back, {})), distance,
                    kNear * (1 + distance));
        const Diff rough = diff(GraphPair(a, b, true), costs_of(there, {}), {}, 30000);
        EXPECT_LE(rough.lower_bound, distance + kNear * (1 + distance));
        EXPECT_GE(rough.distance, distance - kNear * (1 + distance));
    }
}

TEST(CommonSubgraph, AgreesWithBruteForce) {
    Random random(5);
    for (int round = 0; round < rounds(600, 6000) && !HasFailure(); ++round) {
        const Trial trial(random, 6);
        SCOPED_TRACE(trial.text());
        const EditOracle& oracle = *trial.oracle;
        const auto size_of = [&](const SketchMapping& mapping, Maximize maximize) -> size_t {
            if (maximize == Maximize::Edges) return oracle.common_edges(mapping).size();
            return mapping.size() - std::ranges::count(mapping, -1);
        };
        const auto is_allowed = [&](const SketchMapping& mapping, const CommonRequest& request) {
            return oracle.labels_match(mapping) &&
                   (request.maximize == Maximize::Edges || oracle.is_induced(mapping)) &&
                   (!request.connected || oracle.is_connected(mapping));
        };
        CommonRequest request{random.chance(0.5) ? Maximize::Edges : Maximize::Nodes, random.chance(0.5)};
        size_t truth = 0;
        oracle.for_each_mapping([&](const SketchMapping& mapping) {
            if (is_allowed(mapping, request)) truth = std::max(truth, size_of(mapping, request.maximize));
        });
        for (const int64_t steps : {int64_t{0}, int64_t{100}, kUnlimitedSteps}) {
            request.max_steps = steps;
            const CommonSubgraph found = common_subgraph(*trial.pair, trial.groups, request);
            const SketchMapping mapping = to_sketch_mapping(trial.a, trial.b, found.mapping);
            EXPECT_TRUE(is_allowed(mapping, request));
            EXPECT_EQ(found.nodes, size_of(mapping, Maximize::Nodes));
            EXPECT_EQ(found.edges, size_of(mapping, Maximize::Edges));
            EXPECT_TRUE(found.optimal ? size_of(mapping, request.maximize) == truth
                                      : steps != kUnlimitedSteps);
            const Graph part = common_part(trial.a, *trial.pair, found.mapping);
            EXPECT_EQ(part.node_count(), found.nodes);
            EXPECT_EQ((trial.pair->a().directed() ? Graph::copy_of(part.bytes()) : without_direction(part))
                          .edge_count(),
                      found.edges);
        }
    }
}

TEST(ExactSearch, BranchingAloneFindsTheLargestConnectedSubgraph) {
    Random random(6);
    for (int round = 0; round < rounds(400, 4000) && !HasFailure(); ++round) {
        const Trial trial(random, 6);
        std::vector<Exchange> exchanges;
        exchanges.reserve(trial.groups.size());
        for (const GroupedLabels& each : trial.groups) exchanges.push_back({each.ours, each.theirs, 0});
        const LabelObjective objective(trial.pair->a(), trial.pair->b(), {.equal_edges = 1}, exchanges);
        size_t truth = 0;
        trial.oracle->for_each_mapping([&](const SketchMapping& mapping) {
            if (trial.oracle->labels_match(mapping) && trial.oracle->is_connected(mapping))
                truth = std::max(truth, trial.oracle->common_edges(mapping).size());
        });
        Solution best{objective.seeds()};
        StepBudget budget;
        ExactSearch search(objective, best, 0, true);
        ASSERT_TRUE(search.start(SIZE_MAX / 16, budget));
        search.dive(1, SIZE_MAX, budget);
        EXPECT_TRUE(best.is_optimal());
        EXPECT_EQ(best.gain, static_cast<Gain>(truth)) << trial.text();
    }
}

// A random tree with some more edges, and a copy of it after so many edits.
struct Versions {
    Versions(Random& random, int nodes, int more_edges, int labels, int edits, bool shuffled) {
        std::vector<std::string> texts(nodes);
        for (std::string& text : texts) text = "L" + std::to_string(random.below(labels));
        std::vector<std::pair<Node, Node>> edges;
        for (int node = 1; node < nodes; ++node) edges.emplace_back(random.below(node), node);
        const auto add_edge = [&] {
            edges.emplace_back(random.below(nodes / 2), nodes / 2 + random.below(nodes / 2));
        };
        for (int edge = 0; edge < more_edges; ++edge) add_edge();
        std::vector<Node> ids(nodes);
        std::iota(ids.begin(), ids.end(), 0);
        const auto build = [&] {
            GraphBuilder builder;
            for (int node = 0; node < nodes; ++node) builder.add_node(std::to_string(ids[node]), texts[node]);
            for (const auto& [from, to] : edges) builder.add_edge(from, to);
            return builder.build(false);
        };
        before = build();
        for (int edit = 0; edit < edits; ++edit) {
            if (edit % 3 == 0) texts[random.below(nodes)] = "new";
            if (edit % 3 == 1) edges.erase(edges.begin() + random.below(edges.size()));
            if (edit % 3 == 2) add_edge();
        }
        if (shuffled) random.shuffle(ids);
        after = build();
    }

    Graph before, after;
};

TEST(Diff, KeepsTheIdsOfTwoVersions) {
    Random random(7);
    const Versions versions(random, 10000, 5000, 5, 20, false);
    const GraphPair pair(versions.before, versions.after, true);
    const Diff found = diff(pair, {}, {}, 100'000'000);
    EXPECT_EQ(found.distance, 20);
    EXPECT_GE(found.lower_bound, 7);
    for (Node node = 0; node < found.mapping.size(); ++node)
        ASSERT_EQ(versions.after.id(found.mapping[node]), versions.before.id(node));
    EXPECT_TRUE(within_edits(pair, 20));
    EXPECT_FALSE(within_edits(pair, 6));
}

TEST(Diff, FindsTheEditsWithoutTheIds) {
    Random random(8);
    for (const int labels : {1, 4, 100}) {
        for (const int edits : {0, 9}) {
            const Versions versions(random, 3000, 3000, labels, edits, true);
            EXPECT_LE(diff(GraphPair(versions.before, versions.after, true), {}, {}, 0).distance, edits)
                << labels;
        }
    }
}

TEST(EditDistance, AThresholdRefusesALargePairWithEqualCountsWithoutASearch) {
    Random random(9);
    const auto scattered = [&] {
        GraphBuilder builder;
        for (int node = 0; node < 20000; ++node)
            builder.add_node(std::to_string(node), std::to_string(node % 50));
        for (Node node = 1; node < 20000; ++node) builder.add_edge(random.below(node), node);
        return builder.build(false);
    };
    const Graph a = scattered(), b = scattered();
    EXPECT_FALSE(within_edits(GraphPair(a, b, true), 100));
}

TEST(Diff, PrefersNamesakesAmongEqualMappings) {
    // The ids 6 and 7 have traded labels, so they must stray. The two arms of carbons could at no cost.
    const Graph a = parse_graph("(1:C)--(2:C)--(0:N)--(3:C)--(4:C), (0)--(5:S)--(6:O), (7:P)");
    const Graph b = parse_graph("(1:C)--(2:C)--(0:N)--(3:C)--(4:C), (0)--(5:S)--(7:O), (6:P)");
    const Diff found = diff(GraphPair(a, b, true), {}, {}, kUnlimitedSteps);
    EXPECT_EQ(found.distance, 0);
    for (const char* id : {"0", "1", "2", "3", "4", "5"}) EXPECT_EQ(b.id(found.mapping[a.find_node(id)]), id);
}

TEST(Costs, AHugeOneForbidsItsEdit) {
    const Graph a = parse_graph("(a:C)-[:x]-(b:O)"), b = parse_graph("(a:C)-[:y]-(b:N)");
    Costs costs;
    costs.set("relabel_node", 1e90);
    costs.set("relabel_edge", 1e90);
    costs.set("delete_node", 0.1);
    EXPECT_EQ(edit_distance(GraphPair(a, b, true), costs), 3.1);
    costs.set("insert_node", 1e80);
    EXPECT_THROW(edit_distance(GraphPair(a, b, true), costs), Error);
}

}  // namespace
}  // namespace gm::alignment
