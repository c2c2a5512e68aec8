#include <gtest/gtest.h>

#include <algorithm>

#include "graph/builder.hpp"
#include "graph/text.hpp"
#include "graph/wire.hpp"
#include "query/pairing.hpp"
#include "support/errors.hpp"
#include "support/sketch.hpp"

namespace gm::test {
namespace {

std::string normalised(const std::string& text) {
    return print_graph(parse_graph(text));
}

TEST(GraphText, IsMeasuredAsADumpHasIt) {
    for (const std::string text : {"(a:C)--(b:O), (b)--(c)", "(`a\\`:`'`)-[:`\t``\"`]->(é)", "(0)"}) {
        const Graph graph = parse_graph(text);
        const std::string printed = print_graph(graph);
        const size_t length = printed.size() + std::ranges::count_if(printed, [](char c) {
                                  return std::string_view("\\'\t\"é").find(c) != std::string_view::npos;
                              });
        EXPECT_EQ(error_of([&] { require_short_text(graph, length); }), "no error");
        EXPECT_TRUE(error_of([&] { require_short_text(graph, length - 1); }).starts_with("54000")) << text;
    }
}

TEST(GraphText, PrintsWalks) {
    EXPECT_EQ(normalised("(a:C)--(b:O), (b)-[:double]-(c:N), (d:Cl)"),
              "(a:C)--(b:O)-[:double]-(c:N), (d:Cl)");
    EXPECT_EQ(normalised("(b)<-[:x]-(a), (b)--(c)"), "(a)-[:x]->(b)-->(c)-->(b)");
    EXPECT_EQ(normalised("(a)--(b)--(a)--(a)"), "(a)--(a)--(b)");
    EXPECT_EQ(normalised("(:C)--(_1:O)"), "(_1:O)--(_2:C)");
    EXPECT_EQ(normalised("(`a ``b`:``)"), "(`a ``b`:``)");
    EXPECT_EQ(normalised(" "), "");
}

TEST(GraphText, ErrorsGiveThePositionInCharacters) {
    EXPECT_EQ(error_of([] { parse_graph("(é)-(b)"); }),
              "22P02: invalid input syntax for type graph at position 5: expected \"-\", found \"(b)\"");
    EXPECT_EQ(error_of([] { parse_graph("(a:X), (a:Y)"); }),
              "22P02: invalid input syntax for type graph at position 9: node \"a\" has two labels, \"X\" "
              "and \"Y\"");
}

TEST(Graph, HoldsExactlyWhatWasGivenInAnyOrder) {
    for (int seed = 0; seed < 1000; ++seed) {
        Random random(seed);
        Sketch sketch = random_sketch(random, random_shape(random, seed % 20 == 0 ? 200 : 9));
        const Graph graph = sketch.graph();
        Sketch back{sketch.directed, std::vector<SketchLabel>(sketch.size()), {}};
        for (Node node = 0; node < graph.node_count(); ++node) {
            back.labels[std::stoi(graph.id(node))] = graph.optional_label(node);
            ASSERT_EQ(graph.find_node(graph.id(node)), node);
        }
        for (const Edge& edge : graph.edges()) {
            back.add_edge({std::stoi(graph.id(edge.source)), std::stoi(graph.id(edge.target)),
                           SketchLabel(graph.optional_edge_label(edge.label))});
        }
        ASSERT_EQ(back.labels, sketch.labels);
        ASSERT_EQ(graph.edge_count(), sketch.edges.size());
        ASSERT_TRUE(std::is_permutation(back.edges.begin(), back.edges.end(), sketch.edges.begin(),
                                        sketch.edges.end()));

        random.shuffle(sketch.edges);
        ASSERT_EQ(sketch.graph(), graph);
        ASSERT_EQ(parse_graph(print_graph(graph)), graph) << print_graph(graph);
        ASSERT_EQ(graph_from_wire(graph_to_wire(graph)), graph);
    }
}

TEST(Graph, WideIntegersWorkAtAnyAlignment) {
    const Graph graph = parse_graph("(4000000000:A)--(7:B)");
    const std::string shifted = " " + std::string(graph.bytes());
    Graph view;
    view.open(std::string_view(shifted).substr(1));
    EXPECT_EQ(print_graph(view), "(7:B)--(4000000000:A)");
}

TEST(Graph, AnyFlippedBitIsAnErrorOrHarmless) {
    const Graph graph = parse_graph("(a:C)-[:x]->(b:O)-->(b), (c)--(a)");
    for (size_t bit = 0; bit < graph.bytes().size() * 8; ++bit) {
        std::string bytes(graph.bytes());
        bytes[bit / 8] ^= static_cast<char>(1 << bit % 8);
        const bool padding = bit / 8 >= 1 && bit / 8 <= 3;
        EXPECT_EQ(error_of([&] { Graph::copy_of(bytes); }).substr(0, 5), padding ? "no er" : "XX001") << bit;
    }
}

TEST(Pairing, AgreesWithBruteForceOnNodesAndEdges) {
    for (int seed = 0; seed < 1500; ++seed) {
        Random random(seed);
        const Sketch target = random_sketch(random, random_shape(random, 4));
        const Sketch sketch = random_sketch(random, random_shape(random, 3));
        const bool use_direction = random.chance(0.7);
        const std::vector<GroupMember> groups = random_groups(random);
        const Oracle oracle(sketch, target, use_direction, groups);
        const Query query(sketch.graph(), use_direction, groups);
        const Graph graph = target.graph();
        Pairing pairing(query);
        pairing.bind(graph);

        const auto ours = [&](int node) { return query.graph().find_node(std::to_string(node)); };
        const auto theirs = [&](int node) { return graph.find_node(std::to_string(node)); };
        for (int a = 0; a < sketch.size(); ++a) {
            for (int b = 0; b < target.size(); ++b) {
                ASSERT_EQ(pairing.nodes_match(ours(a), theirs(b)), oracle.nodes_match(a, b)) << seed;
            }
        }
        oracle.for_each_mapping(true, [&](const SketchMapping& given) {
            Mapping mapping(given.size());
            for (int node = 0; node < sketch.size(); ++node) mapping[ours(node)] = theirs(given[node]);
            const int kept = oracle.kept_edges(given);
            ASSERT_EQ(pairing.kept_edge_count(mapping), kept) << seed;
            ASSERT_EQ(pairing.missing_edges(mapping).size(), oracle.query.edges.size() - kept) << seed;
        });
    }
}

}  // namespace
}  // namespace gm::test
