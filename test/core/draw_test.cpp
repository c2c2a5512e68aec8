#include "draw/draw.hpp"

#include <gtest/gtest.h>

#include <pugixml.hpp>

#include "base/escape.hpp"
#include "draw/canvas.hpp"
#include "draw/comparison.hpp"
#include "draw/excerpt.hpp"
#include "draw/layout.hpp"
#include "draw/route.hpp"
#include "graph/builder.hpp"
#include "graph/text.hpp"
#include "support/sketch.hpp"

namespace gm::draw {
namespace {

using test::random_shape;
using test::random_sketch;

// A node's site is its number.
Scene scene_of(const Graph& graph) {
    Excerpt excerpt(graph);
    for (Node node = 0; node < graph.node_count(); ++node) excerpt.add(node, node);
    return excerpt.scene([](Node) { return NodeRole::Plain; }, [](const Edge&) { return EdgeRole::Plain; });
}

std::vector<Point> places_of(const Scene& scene) {
    return lay_out({&scene, 1}, scene.nodes.size());
}

Graph star(int leaves, const std::string& label) {
    GraphBuilder builder;
    const Node hub = builder.add_node("hub", label);
    for (int i = 0; i < leaves; ++i) builder.add_edge(hub, builder.add_node(std::to_string(i), label));
    return builder.build(false);
}

// With gaps, and with no regard to labels.
Mapping random_mapping(Random& random, const Graph& query, const Graph& target) {
    Mapping mapping = target.nodes_by_id();
    mapping.resize(std::max(query.node_count(), target.node_count()) + 1, kNoNode);
    random.shuffle(mapping);
    mapping.resize(query.node_count());
    return mapping;
}

size_t count_in(const std::string& svg, const char* path) {
    pugi::xml_document document;
    EXPECT_TRUE(document.load_string(svg.c_str()));
    return document.select_nodes(path).size();
}

void expect_no_overlap(const Graph& graph) {
    const Scene scene = scene_of(graph);
    const std::vector<Point> places = places_of(scene);
    for (Site a = 0; a < places.size(); ++a) {
        for (Site b = 0; b < a; ++b) {
            const Capsule first = scene.nodes[a].shape;
            const Capsule second = scene.nodes[b].shape;
            const Capsule both{first.radius + second.radius, first.stretch + second.stretch};
            ASSERT_GT(both.from_spine(places[a] - places[b]).length(), both.radius) << print_graph(graph);
        }
    }
}

TEST(Layout, NodesNeverOverlap) {
    Random random(1);
    for (int i = 0; i < 25; ++i) expect_no_overlap(random_sketch(random, random_shape(random, 14)).graph());
    expect_no_overlap(random_sketch(random, {.nodes = 60, .edges = 1500}).graph());
    expect_no_overlap(star(150, "a label that is long"));
}

TEST(Layout, RingsAreRegular) {
    const Graph indane = parse_graph("(0)--(1)--(2)--(3)--(4)--(5)--(0)--(6)--(7)--(8)--(1)");
    const std::vector<Point> places = places_of(scene_of(indane));
    const double bond = (places[0] - places[1]).length();
    for (const Edge& edge : indane.edges()) {
        EXPECT_NEAR((places[edge.source] - places[edge.target]).length() / bond, 1, 0.05);
    }
    for (int i = 0; i < 3; ++i) EXPECT_NEAR((places[i] - places[i + 3]).length() / bond, 2, 0.1);
}

TEST(Layout, ArrowsRunLeftToRight) {
    const std::vector<Point> places = places_of(scene_of(parse_graph("(0)<--(1)<--(2)<--(3)")));
    for (int i = 0; i < 3; ++i) EXPECT_GT(places[i].x, places[i + 1].x + 30);
}

TEST(Routes, RunFromOutlineToOutlineAndStayApart) {
    const Scene scene = scene_of(
        parse_graph("(a:`a wide node`)-[:x]->(b)-[:y]->(a)-[:z]->(b)-[:z]->(a), (b)-[:x]->(b)-[:y]->(b)"));
    const std::vector<Point> places = places_of(scene);
    const std::vector<Route> routes = route_edges(scene, places);
    ASSERT_EQ(routes.size(), 5);
    const auto clearance = [&](Point point, Site site) {
        const Capsule shape = scene.nodes[site].shape;
        return shape.from_spine(point - places[site]).length() - shape.radius;
    };
    for (const Route& route : routes) {
        EXPECT_EQ(route.edge.both_ways, route.edge.text == "z");
        EXPECT_NEAR(clearance(route.curve.at(0), route.edge.from), 1, 0.5);
        EXPECT_NEAR(clearance(route.curve.at(1), route.edge.to), 1, 0.5);
        for (const Route& other : routes) {
            EXPECT_TRUE(&other == &route || (route.curve.at(0.5) - other.curve.at(0.5)).length() > 10);
        }
    }
}

TEST(Comparison, BothSidesKeepWhatBruteForceKeeps) {
    Random random(2);
    for (int i = 0; i < 1500; ++i) {
        const test::Sketch ours = random_sketch(random, random_shape(random, 4));
        const test::Sketch theirs = random_sketch(random, random_shape(random, 4));
        const bool directed = random.chance(0.7);
        const Query query(ours.graph(), directed);
        const Graph target = theirs.graph();
        const Mapping mapping = random_mapping(random, query.graph(), target);
        const size_t kept = test::Oracle(ours, theirs, directed)
                                .kept_edges(test::to_sketch_mapping(query.graph(), target, mapping));

        const Comparison comparison(query, target, mapping);
        const auto count_kept = [&](const Graph& graph, auto role_of) {
            const auto edges =
                query.directed() && target.directed() ? graph.edges() : without_direction(graph).edges();
            return std::ranges::count_if(
                edges, [&](const Edge& edge) { return (comparison.*role_of)(edge) == EdgeRole::Kept; });
        };
        SCOPED_TRACE(print_graph(query.graph()) + " in " + print_graph(target));
        ASSERT_EQ(comparison.kept_edges(), kept);
        ASSERT_EQ(count_kept(query.graph(), &Comparison::of_query_edge), kept);
        ASSERT_EQ(count_kept(target, &Comparison::of_target_edge), kept);
    }
}

TEST(Pictures, ShowEveryNodeOfSmallGraphsAndRepeat) {
    Random random(3);
    for (int i = 0; i < 40; ++i) {
        const Query query(random_sketch(random, random_shape(random, 6)).graph(), random.chance(0.7));
        const Graph target = random_sketch(random, random_shape(random, 8)).graph();
        const Mapping mapping = random_mapping(random, query.graph(), target);
        const std::string svg = draw_match(query, target, mapping);
        EXPECT_EQ(count_in(svg, "//g[@class='query']//g[starts-with(@class, 'node ')]"), mapping.size());
        EXPECT_EQ(count_in(svg, "//g[@class='target']//g[starts-with(@class, 'node ')]"),
                  target.node_count());
        EXPECT_EQ(count_in(svg, "//g[@class='node gap']"), std::ranges::count(mapping, kNoNode));
        EXPECT_EQ(svg, draw_match(query, target, mapping));
    }
}

TEST(Pictures, SayWhatTheyLeaveOut) {
    GraphBuilder lone;
    for (int i = 0; i < 2500; ++i) lone.add_node(std::to_string(i));
    EXPECT_EQ(count_in(draw_graph(lone.build(false)), "//text[. = 'Showing 2000 of 2500 nodes.']"), 1);

    GraphBuilder looped;
    const Node node = looped.add_node("a");
    for (size_t i = 0; i <= kMostEdges; ++i) looped.add_edge(node, node, std::to_string(i));
    const Query query(looped.build(false));
    EXPECT_EQ(count_in(draw_graph(query.graph()), "//text[. = 'Showing 0 of 1 node.']"), 1);
    EXPECT_EQ(count_in(draw_match(query, query.graph(), {node}), "//text[contains(., '1 node not shown')]"),
              2);
}

TEST(Text, IsCutBetweenCharactersOrWords) {
    EXPECT_EQ(cut_short("αβγδ", 4), "αβγδ");
    EXPECT_EQ(cut_short("αβγδε", 4), "αβγ…");
    EXPECT_EQ(cut_short("hsa:25759 hsa:399694", 18), "hsa:25759…");
}

TEST(Text, IsEscaped) {
    EXPECT_EQ(xml_escaped("<b>&\"\t\x01\xEF\xBF\xBFé"), "&lt;b&gt;&amp;&quot;&#9;&#xFFFD;&#xFFFD;é");
    EXPECT_EQ(json_quoted("\"\\\n\x1Fé"), R"("\"\\\u000a\u001fé")");
}

}  // namespace
}  // namespace gm::draw
