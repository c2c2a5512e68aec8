// The feature index's filters, and the test for few edits, against brute force.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "alignment/edit/diff.hpp"
#include "alignment/near/edits_from.hpp"
#include "similarity/distance.hpp"
#include "similarity/filter/distance_filter.hpp"
#include "similarity/filter/edit_filter.hpp"
#include "similarity/filter/part_filter.hpp"
#include "support/edit_oracle.hpp"
#include "support/rounds.hpp"

namespace gm::test {
namespace {

using namespace similarity;
using alignment::EditsFrom;

// Some nodes and edges are relabelled, deleted or added, and the nodes are numbered anew.
Sketch edited(Random& random, const Sketch& source, int edits) {
    Sketch sketch = source;
    const auto any_node = [&] { return static_cast<int>(random.below(sketch.size())); };
    for (int i = 0; i < edits; ++i) {
        const SketchLabel edge_label =
            source.edges.empty() ? SketchLabel() : source.edges[random.below(source.edges.size())].label;
        const auto kind = random.below(5);
        if (kind == 0) sketch.labels[any_node()] = sketch.labels[any_node()];
        if (kind == 1) sketch.labels.push_back(sketch.labels[any_node()]);
        if (kind == 2) sketch.add_edge({any_node(), any_node(), edge_label});
        if (kind < 3 || sketch.edges.empty()) continue;
        random.shuffle(sketch.edges);
        const SketchEdge last = sketch.edges.back();
        sketch.edges.pop_back();
        if (kind == 3) sketch.add_edge({last.target, last.source, edge_label});
    }
    return shuffled(random, sketch);
}

int edits_by_brute_force(const Sketch& a, const Sketch& b) {
    const EditOracle oracle(a, b, true);
    double least = HUGE_VAL;
    oracle.for_each_mapping(
        [&](const SketchMapping& mapping) { least = std::min(least, oracle.cost(mapping, {})); });
    return static_cast<int>(least);
}

// Families of related graphs, so that each condition has rows on both sides of it.
struct Table {
    Table(int seed, int most_nodes, int rows) : random(seed) {
        FeatureIndexBuilder builder(seed % 2 == 0 ? Views::Both : Views::Full);
        for (int row = 0; row < rows; ++row) {
            const int founder = row - row % 10;
            sketches.push_back(row == founder ? random_sketch(random, random_shape(random, most_nodes))
                               : row % 3 == 0 ? random_part(random, sketches[founder], 1 + row % most_nodes)
                                              : edited(random, sketches[founder], row % 4));
            if (random.chance(0.1)) sketches.back() = sketches.back().undirected();
            graphs.push_back(sketches.back().graph());
            builder.add(row, graphs.back());
        }
        source = finish_in_memory(builder, rows);
    }

    std::vector<bool> passed(FeatureFilter& filter) const {
        std::vector<bool> flags(graphs.size());
        for (const auto& each : filter.rows_of(Segment(source)).passed) flags[each.row] = true;
        return flags;
    }

    Random random;
    std::vector<Sketch> sketches;
    std::vector<Graph> graphs;
    StringSource source{""};
};

TEST(DistanceFilter, PassesJustTheRowsWithinTheRadius) {
    for (int seed = 0; seed < rounds(3, 20); ++seed) {
        const Table table(seed, 14, 2000);
        for (size_t query = 0; query < 40; query += 3) {
            std::vector<double> distances;
            for (const Graph& graph : table.graphs) distances.push_back(distance(table.graphs[query], graph));
            // Some row lies exactly on the last two.
            for (const double radius :
                 {-1.0, 0.0, 0.3, 0.7, 1.0, distances[query + 1], distances[query + 2]}) {
                DistanceFilter filter(table.graphs[query], radius);
                const std::vector<bool> passed = table.passed(filter);
                for (size_t row = 0; row < passed.size(); ++row)
                    ASSERT_EQ(passed[row], distances[row] <= radius) << seed << ' ' << query << ' ' << radius;
            }
            DistanceFilter nearest(table.graphs[query], 1);
            nearest.restart(1, 7);
            const std::vector<bool> passed = table.passed(nearest);
            for (size_t row = 0; row < passed.size(); ++row)
                ASSERT_TRUE(passed[row] || distances[row] > nearest.radius());
            std::ranges::sort(distances);
            ASSERT_EQ(nearest.radius(), distances[6]);
        }
    }
}

TEST(PartFilter, NeverLosesARowAndDropsMost) {
    size_t contained = 0, passes = 0, rows = 0;
    for (int seed = 0; seed < rounds(4, 40); ++seed) {
        const Table table(seed, 6, 300);
        for (size_t whole = 0; whole < 300; whole += 10) {
            PartFilter filter(table.graphs[whole]);
            const std::vector<bool> passed = table.passed(filter);
            for (size_t row = 0; row < passed.size(); ++row, ++rows) {
                const bool holds = Oracle(table.sketches[row], table.sketches[whole]).contains();
                ASSERT_TRUE(passed[row] || !holds) << seed << ' ' << whole << ' ' << row;
                contained += holds ? 1 : 0;
                passes += passed[row] ? 1 : 0;
            }
        }
    }
    EXPECT_GT(contained, rows / 50);
    EXPECT_LT(passes - contained, rows / 20);
}

TEST(EditFilter, NeverLosesARowAndDropsMost) {
    size_t within = 0, passes = 0, rows = 0;
    for (int seed = 0; seed < rounds(3, 30); ++seed) {
        const Table table(seed, 12, 600);
        for (size_t query = 0; query < 600; query += 13) {
            const uint32_t max_edits = query % 5;
            EditFilter filter(table.graphs[query], max_edits);
            const std::vector<bool> passed = table.passed(filter);
            for (size_t row = 0; row < passed.size(); ++row, ++rows) {
                const bool holds =
                    alignment::within_edits({table.graphs[query], table.graphs[row], true}, max_edits);
                ASSERT_TRUE(passed[row] || !holds) << seed << ' ' << query << ' ' << row;
                within += holds ? 1 : 0;
                passes += passed[row] ? 1 : 0;
            }
        }
    }
    EXPECT_GT(within, rows / 200);
    EXPECT_LT(passes - within, rows / 10);
}

void expect_distance(EditsFrom& from, const Graph& other, int edits) {
    EXPECT_TRUE(from.is_within(other, edits));
    EXPECT_TRUE(from.is_within(other, edits + 2));
    EXPECT_TRUE(edits == 0 || !from.is_within(other, edits - 1));
}

TEST(EditsFrom, AgreesWithBruteForce) {
    EditsFrom from;
    for (int seed = 0; seed < rounds(500, 10000) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Sketch a = random_sketch(random, random_shape(random, 5));
        const Sketch b =
            seed % 2 == 0 ? edited(random, a, 2) : random_sketch(random, random_shape(random, 5));
        const Graph ours = a.graph();
        from.read(ours);
        expect_distance(from, b.graph(), edits_by_brute_force(a, b));
        expect_distance(from, Graph(), static_cast<int>(ours.node_count() + ours.edge_count()));
    }
}

TEST(EditsFrom, AgreesWithTheSolverOnLargerGraphs) {
    EditsFrom from;
    for (int seed = 0; seed < rounds(200, 4000) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const int nodes = 8 + seed % 80;
        Shape shape = random_shape(random, 8);
        shape.nodes = nodes;
        shape.edges = nodes + nodes / 4;
        shape.labels += nodes / 10;
        const Sketch a = random_sketch(random, shape);
        const Graph ours = a.graph(), theirs = edited(random, a, seed % 6).graph();
        from.read(ours);
        expect_distance(from, theirs, static_cast<int>(alignment::edit_distance({ours, theirs, true}, {})));
    }
}

// Fixing a hub changes the gains by more than the search can hold, so it must hand the pair on.
TEST(EditsFrom, AgreesWithTheSolverOnHubsAndManyParallelEdges) {
    EditsFrom from;
    for (int seed = 0; seed < rounds(12, 200) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const int nodes = seed % 2 == 0 ? 4 : 100 + seed % 40;
        Sketch a = random_sketch(
            random, {.nodes = nodes, .edges = nodes, .labels = nodes / 2, .directed = seed % 3 == 0});
        for (int edge = 0; edge < 150 + 80 * (seed % 12); ++edge)
            a.add_edge({0, static_cast<int>(random.below(nodes)), std::to_string(random.below(400))});
        const Graph ours = a.graph(), theirs = edited(random, a, 4).graph();
        from.read(ours);
        expect_distance(from, theirs, static_cast<int>(alignment::edit_distance({ours, theirs, true}, {})));
    }
}

}  // namespace
}  // namespace gm::test
