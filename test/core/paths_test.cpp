#include <gtest/gtest.h>

#include <set>

#include "graph/text.hpp"
#include "paths/path_filter.hpp"
#include "support/sketch.hpp"

namespace gm::paths {
namespace {

using namespace gm::test;
using Rows = std::vector<uint32_t>;

StringSource segment_of(const std::vector<Graph>& graphs, int path_length = 4) {
    const auto builder = make_path_builder(path_length);
    for (uint32_t row = 0; row < graphs.size(); ++row) builder->add(row, graphs[row]);
    return finish_in_memory(*builder, graphs.size());
}

std::string bytes_of(const ByteSource& source) {
    std::string bytes(source.size(), '\0');
    source.read(0, bytes);
    return bytes;
}

struct Collection {
    Collection(Random& random, int rows) {
        for (int row = 0; row < rows; ++row) {
            sketches.push_back(random_sketch(random, random_shape(random, 7)));
            graphs.push_back(sketches.back().graph());
        }
    }

    std::vector<Sketch> sketches;
    std::vector<Graph> graphs;
};

// The paths whose labels are these, from either end.
int count_paths(const Sketch& sketch, const std::vector<SketchLabel>& labels) {
    Sketch path{false, labels, {}};
    for (int node = 1; node < path.size(); ++node) path.add_edge({node - 1, node, {}});
    const Oracle oracle(path, sketch);
    std::set<SketchMapping> paths;
    oracle.for_each_mapping(false, [&](const SketchMapping& mapping) {
        if (oracle.kept_edges(mapping) < path.size() - 1) return;
        paths.insert(std::min(mapping, SketchMapping(mapping.rbegin(), mapping.rend())));
    });
    return static_cast<int>(paths.size());
}

TEST(Paths, CountsAreThoseOfBruteForce) {
    Random random(1);
    const Collection collection(random, 60);
    const StringSource source = segment_of(collection.graphs);
    const Segment segment(source);
    const PathIndex index(segment);
    const Sketch pattern = random_sketch(random, {6, 8, 2});
    const Query query(pattern.graph());
    const std::vector<QueryFeature> features = query_features(query, 4);
    ASSERT_EQ(features.back().length, 4);

    PathProfile profile;
    std::vector<PathCount> counts;
    for (const QueryFeature& feature : features) {
        std::vector<SketchLabel> labels;
        for (const Node node : feature.occurrence(0)) labels.emplace_back(query.graph().optional_label(node));
        EXPECT_EQ(feature.occurrence_count(), count_paths(pattern, labels));
        index.count(feature, counts);
        for (size_t row = 0; row < counts.size(); ++row) {
            const bool known = index.lengths()[row] >= feature.length;
            EXPECT_EQ(counts[row],
                      known ? path_count(count_paths(collection.sketches[row], labels)) : kManyPaths);
            profile.compute(collection.graphs[row], 4);
            EXPECT_EQ(feature.count_in(profile), counts[row]);
        }
    }
}

// The shares reach lists of gaps, Roaring's bitmaps, plain bits, and both ways to find rows.
TEST(Postings, FindTheRowsThatTheyShareWithAList) {
    constexpr uint32_t kRows = 140001;
    Random random(3);
    const auto sample = [&](double share) {
        Rows rows;
        for (uint32_t row = 0; row < kRows; ++row) {
            if (random.chance(row >> 16U == 1 ? share / 10 : share)) rows.push_back(row);
        }
        return rows;
    };
    SharedRows shared;
    for (const double share : {0.0001, 0.003, 0.05, 0.3, 1.0}) {
        const Rows rows = sample(share);
        const std::vector<StartSet> starts(rows.size());
        std::string bytes;
        SegmentWriter writer([&](std::string_view more) { bytes += more; });
        writer.put(1, encode_postings({rows, std::vector<PathCount>(rows.size()), {starts, starts}}));
        writer.finish(kRows);
        const StringSource source(bytes);
        const Segment segment(source);
        const Postings postings(segment, segment.find(1).value_or(Extent{}));
        for (const double list_share : {0.0, 0.001, 0.2, 1.0}) {
            const Rows list = sample(list_share);
            Rows expected;
            std::ranges::set_intersection(rows, list, std::back_inserter(expected));
            postings.find_rows(list, shared);
            ASSERT_EQ(shared.places().size(), expected.size());
            for (size_t i = 0; i < expected.size(); ++i) {
                ASSERT_EQ(list[shared.places()[i].in_list], expected[i]);
                ASSERT_EQ(rows[shared.places()[i].in_postings], expected[i]);
            }
        }
    }
}

TEST(PathFilter, AWindowHasTheSameRowsAsThatPartOfTheWhole) {
    Random random(4);
    const Collection collection(random, 600);
    const StringSource source = segment_of(collection.graphs, 3);
    const Segment segment(source);
    size_t passed = 0;
    for (uint32_t round = 0; round < 40; ++round) {
        const Query query(random_part(random, collection.sketches[round], 3).graph());
        PathFilter filter(query, {.use_every_path = true});
        const RowRange window{7 * round, 13 * round + 50};
        Rows expected = filter.rows_of(segment);
        std::erase_if(expected, [&](uint32_t row) { return row < window.first || row >= window.last; });
        ASSERT_EQ(filter.rows_of(segment.with_window(window)), expected) << round;
        passed += expected.size();
    }
    EXPECT_GT(passed, 200);
}

TEST(PathFilter, NeverLosesARow) {
    Random random(2);
    const Collection collection(random, 100);
    size_t passed = 0;
    constexpr int kRounds = 60;
    for (int round = 0; round < kRounds; ++round) {
        const int path_length = 1 + round % 5;
        const StringSource source = segment_of(collection.graphs, path_length);
        const Sketch pattern = random_part(random, collection.sketches[round], 2 + round % 3);
        const bool directed = random.chance(0.7);
        const std::vector<GroupMember> groups = random_groups(random);
        const Query query(pattern.graph(), directed, groups);

        PathFilter thorough(query, {.use_every_path = true});
        const Rows rows = thorough.rows_of(Segment(source));
        EXPECT_TRUE(std::ranges::includes(PathFilter(query).rows_of(Segment(source)), rows));
        for (uint32_t row = 0; row < collection.graphs.size(); ++row) {
            const bool passes = std::ranges::binary_search(rows, row);
            EXPECT_EQ(thorough.passes(collection.graphs[row], path_length), passes);
            EXPECT_TRUE(passes || !Oracle(pattern, collection.sketches[row], directed, groups).contains());
        }
        passed += rows.size();
    }
    EXPECT_LT(passed, kRounds * collection.graphs.size() * 2 / 3);
}

TEST(PathFilter, StartsDropWhatCountsCannot) {
    std::vector<Graph> graphs;
    graphs.push_back(parse_graph("(:B)--(:A)--(:C)"));
    graphs.push_back(parse_graph("(:B)--(:A), (:A)--(:C)"));
    graphs.push_back(parse_graph("(:B)--(:A), (:C)"));
    const StringSource source = segment_of(graphs, 1);
    const Query query(parse_graph("(:B)--(:A)--(:C)"));
    EXPECT_EQ(PathFilter(query, {.use_starts = false}).rows_of(Segment(source)), (Rows{0, 1}));
    EXPECT_EQ(PathFilter(query).rows_of(Segment(source)), Rows{0});
}

TEST(PathFilter, TellsFansAndEdgeLabels) {
    std::vector<Graph> graphs;
    graphs.push_back(parse_graph("(a:A)-[:x]-(:B), (:B)--(a)--(:B)"));
    graphs.push_back(parse_graph("(a:A)-[:y]-(:B), (:B)--(a)--(:B)"));
    graphs.push_back(parse_graph("(b:B)-[:x]-(:A)--(:B)--(:A)--(:B)--(:A)--(b)"));
    const Query query(Graph::copy_of(graphs[0].bytes()));
    EXPECT_EQ(PathFilter(query).rows_of(Segment(segment_of(graphs))), Rows{0});
}

TEST(PathFilter, TellsWhereALabelledEdgeLies) {
    std::vector<Graph> graphs;
    graphs.push_back(parse_graph("(a:A)-[:x]-(:A)-[:x]-(:A)-[:y]-(a)"));
    graphs.push_back(parse_graph("(:A)-[:x]-(:A)-[:x]-(:A)-[:y]-(:A)-[:x]-(:A)-[:x]-(:A)"));
    graphs.push_back(parse_graph("(:A)-[:x]-(:A)-[:y]-(:A)-[:x]-(:A)"));
    const StringSource source = segment_of(graphs);
    const auto rows_for = [&](const char* text) {
        const Query query(parse_graph(text));
        return PathFilter(query, {.use_starts = false, .use_every_path = true}).rows_of(Segment(source));
    };
    EXPECT_EQ(rows_for("(:A)-[:x]-(:A)-[:x]-(:A)"), (Rows{0, 1}));
    EXPECT_EQ(rows_for("(a:A)-[:y]-(:A)--(:A)--(a)"), Rows{0});
}

TEST(PathFilter, EdgeContextsNeverLoseARow) {
    Random random(6);
    std::vector<Sketch> sketches;
    std::vector<Graph> graphs;
    for (int row = 0; row < 200; ++row) {
        const Shape shape{.nodes = 7,
                          .edges = 10,
                          .labels = 1 + row % 3,
                          .edge_labels = 2,
                          .unlabelled = 0.05,
                          .directed = row % 4 == 0};
        Sketch sketch = random_sketch(random, shape);
        // Most rows get one edge for each pair, or they would go without contexts.
        std::set<std::pair<int, int>> pairs;
        std::erase_if(sketch.edges, [&](const SketchEdge& edge) {
            return row % 5 != 0 && !pairs.insert(std::minmax(edge.source, edge.target)).second;
        });
        graphs.push_back(sketches.emplace_back(sketch).graph());
    }
    const StringSource source = segment_of(graphs);
    size_t contexts = 0;
    for (uint32_t row = 0; row < graphs.size(); ++row) {
        const Query query(random_part(random, sketches[row], 7).graph(), random.chance(0.5),
                          random_groups(random));
        contexts += query_edge_contexts(query, 4).size();
        PathFilter filter(query, {.use_every_path = true});
        EXPECT_TRUE(std::ranges::binary_search(filter.rows_of(Segment(source)), row)) << row;
        EXPECT_TRUE(filter.passes(graphs[row], 4)) << row;
    }
    EXPECT_GT(contexts, graphs.size());
}

TEST(PathFilter, ReadsAndAbsorbsSegmentsWithoutEdgeContexts) {
    std::vector<Graph> graphs;
    graphs.push_back(parse_graph("(a:A)-[:x]-(:A)-[:x]-(:A)-[:y]-(a)"));
    const Query query(Graph::copy_of(graphs[0].bytes()));
    // As 0.1.0 wrote it: the lengths, and the keys of paths, stars and edges.
    std::set<PathKey> keys = {0};
    for (const auto& features : {query_features(query, 4), query_stars_and_edges(query)}) {
        for (const QueryFeature& feature : features) keys.insert(feature.variants[0].key);
    }
    const StringSource source = segment_of(graphs);
    const Segment segment(source);
    std::string bytes;
    SegmentWriter writer([&](std::string_view more) { bytes += more; });
    segment.for_each([&](uint64_t key, Extent value) {
        if (keys.contains(key)) writer.put(key, segment.read(value));
    });
    writer.finish(1);
    const StringSource older(bytes);
    EXPECT_EQ(PathFilter(query, {.use_every_path = true}).rows_of(Segment(older)), Rows{0});

    const auto builder = make_path_builder(4);
    builder->absorb(Segment(older), Rows{0});
    builder->add(1, graphs[0]);
    EXPECT_EQ(PathFilter(query, {.use_every_path = true}).rows_of(Segment(finish_in_memory(*builder, 2))),
              (Rows{0, 1}));
}

TEST(PathFilter, KeepsGraphsBeyondItsCountsAndStartSets) {
    Random random(3);
    std::vector<Graph> graphs;
    for (const int edges : {300, 600, 5000}) graphs.push_back(random_sketch(random, {300, edges, 2}).graph());
    const StringSource source = segment_of(graphs);
    for (uint32_t row = 0; row < graphs.size(); ++row) {
        const Query query(Graph::copy_of(graphs[row].bytes()));
        const Rows rows = PathFilter(query, {.use_every_path = true}).rows_of(Segment(source));
        EXPECT_TRUE(std::ranges::binary_search(rows, row));
    }
}

TEST(PathIndex, IsSmallWhateverTheGraphs) {
    Random random(4);
    for (const Shape& shape :
         {Shape{12, 60, 1000}, Shape{30, 35, 1000}, Shape{100, 3000, 20}, Shape{3, 3, 1000}}) {
        std::vector<Graph> graphs;
        size_t bytes = 0;
        for (int row = 0; row < 5; ++row)
            bytes += graphs.emplace_back(random_sketch(random, shape).graph()).bytes().size();
        EXPECT_LT(segment_of(graphs, kMostPathLength).size(), bytes * 19 / 2);
    }
}

TEST(PathIndex, AbsorbingEqualsBuildingAnew) {
    Random random(5);
    const Collection collection(random, 200);
    std::vector<Graph> kept;
    Rows new_rows;
    for (const Graph& graph : collection.graphs) {
        new_rows.push_back(random.chance(0.3) ? kDroppedRow : kept.size());
        if (new_rows.back() != kDroppedRow) kept.push_back(Graph::copy_of(graph.bytes()));
    }
    const auto builder = make_path_builder(4);
    builder->absorb(Segment(segment_of(collection.graphs)), new_rows);
    builder->add(kept.size(), collection.graphs[0]);
    kept.push_back(Graph::copy_of(collection.graphs[0].bytes()));
    EXPECT_EQ(bytes_of(finish_in_memory(*builder, kept.size())), bytes_of(segment_of(kept)));
}

}  // namespace
}  // namespace gm::paths
