#include "graph/properties.hpp"

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "base/random.hpp"
#include "graph/builder.hpp"
#include "graph/numbers.hpp"
#include "graph/text.hpp"
#include "graph/wire.hpp"
#include "support/errors.hpp"

namespace gm::test {
namespace {

using Map = std::map<std::string, Literal>;
using EdgeFact = std::tuple<std::string, std::string, std::string, std::string>;

// Each name has its own mix of types, so that every kind of column comes up.
Map random_map(Random& random, double share) {
    const auto integer = [&](uint32_t bound) { return PropertyValue::of_integer(random.below(bound)); };
    const std::array<PropertyValue, 7> odd = {
        PropertyValue::of_integer(INT64_MIN), PropertyValue::of_integer(INT64_MAX),
        PropertyValue::of_real(-0.1),         PropertyValue::of_real(1e300),
        PropertyValue::of_boolean(true),      PropertyValue::of_text(""),
        PropertyValue::of_text("é\"'\\\n}")};
    Map map;
    if (random.chance(share)) map["flag"] = Literal(PropertyValue::of_boolean(random.chance(0.5)));
    if (random.chance(share)) map["small"] = Literal(integer(3));
    if (random.chance(share / 4)) map["wide"] = Literal(integer(100000));
    if (random.chance(share / 4)) map["a `b"] = Literal(odd[random.below(odd.size())]);
    return map;
}

std::string json_of(const Map& map) {
    std::string out;
    for (const auto& [name, literal] : map)
        out += (out.empty() ? "\"" : ", \"") + name + "\": " + json_text(literal.value());
    return "{" + out + "}";
}

struct Model {
    struct Link {
        uint32_t source, target;
        std::string label;
        Map map;
    };

    explicit Model(Random& random, uint32_t size) : directed(random.chance(0.5)) {
        const double share = std::array{0.01, 0.5, 1.0}[random.below(3)];
        for (uint32_t node = 0; node < size; ++node) nodes.push_back(random_map(random, share));
        for (uint32_t left = random.below(size * 4); left > 0; --left) {
            links.push_back({static_cast<uint32_t>(random.below(size)),
                             static_cast<uint32_t>(random.below(size)), random.chance(0.5) ? "p" : "q",
                             random_map(random, share)});
        }
    }

    Graph graph(bool with_properties) const {
        GraphBuilder builder;
        for (Node node = 0; node < nodes.size(); ++node) {
            builder.add_node(std::to_string(node), node % 3 == 0 ? "B" : "A");
            for (const auto& [name, literal] : with_properties ? nodes[node] : Map())
                builder.set_node_property(node, name, literal.value());
        }
        for (const Link& link : links) {
            const uint32_t edge = builder.add_edge(link.source, link.target, link.label);
            for (const auto& [name, literal] : with_properties ? link.map : Map())
                builder.set_edge_property(edge, name, literal.value());
        }
        return builder.build(directed);
    }

    // Each edge from its source, and if it has no direction from its target too.
    std::multiset<EdgeFact> facts() const {
        std::set<EdgeFact> all;
        for (const Link& link : links) {
            const std::string a = std::to_string(link.source), b = std::to_string(link.target);
            all.insert({a, b, link.label, json_of(link.map)});
            if (!directed) all.insert({b, a, link.label, json_of(link.map)});
        }
        return {all.begin(), all.end()};
    }

    bool directed;
    std::vector<Map> nodes;
    std::vector<Link> links;
};

TEST(Properties, HoldExactlyWhatWasGivenInAnyOrder) {
    for (int seed = 0; seed < 400; ++seed) {
        Random random(seed);
        Model model(random, seed % 20 == 0 ? 200 : 1 + seed % 5);
        const Graph graph = model.graph(true);
        const Properties properties(graph);
        const std::vector<NumberedEdge> edges = properties.edges();
        ASSERT_EQ(edges.size(), properties.edge_count());

        std::multiset<EdgeFact> leaving, arriving;
        for (Node node = 0; node < graph.node_count(); ++node) {
            ASSERT_EQ(json_object(properties.node_columns(), node),
                      json_of(model.nodes[std::stoi(graph.id(node))]));
            const auto note = [&](Node other, Strand strand, EdgeNumber edge) {
                const std::string label(graph.edge_label_text(strand.label()));
                const std::string json = json_object(properties.edge_columns(), edge);
                if (strand.direction() != Direction::In)
                    leaving.insert({graph.id(node), graph.id(other), label, json});
                if (strand.direction() != Direction::Out)
                    arriving.insert({graph.id(other), graph.id(node), label, json});
                if (strand.direction() == Direction::Out) {
                    EXPECT_EQ(edges[edge], (Edge{node, other, strand.label()}));
                }
            };
            properties.for_each_loop(node, [&](auto... edge) { note(node, edge...); });
            for (const Node& other : graph.neighbours(node))
                properties.for_each_edge(node, other, [&](auto... edge) { note(other, edge...); });
        }
        ASSERT_EQ(leaving, model.facts()) << seed;
        ASSERT_EQ(arriving, model.facts()) << seed;

        ASSERT_EQ(graph.topology_bytes(), model.graph(false).bytes());
        ASSERT_EQ(graph.edges_by_id(), model.graph(false).edges_by_id());
        random.shuffle(model.links);
        ASSERT_EQ(model.graph(true), graph);
        ASSERT_EQ(reduced(graph, {.properties = true}), graph);
        const std::string text = print_graph(graph);
        ASSERT_EQ(parse_graph(text), graph) << text;
        ASSERT_TRUE(error_of([&] { require_short_text(graph, text.size() - 1); }).starts_with("54000"));
        ASSERT_EQ(graph_from_wire(graph_to_wire(graph)), graph);
    }
}

TEST(Properties, HaveOneSpelling) {
    const auto normalised = [](const char* text) { return print_graph(parse_graph(text)); };
    EXPECT_EQ(
        normalised(
            "(a:N{z:2.0, b:'\\u00e9\\ud83d\\ude00\"', c: NULL, d: TRUE})-[e{w:-1e-3}]-(b {}), (a {z: 2})"),
        "(a:N {b: \"é😀\\\"\", d: true, z: 2})-[{w: -0.001}]-(b)");
    EXPECT_EQ(normalised("(a)-[{n: 1}]-(b), (b)-[{n: 1}]->(a), (a)-[{n: 2}]->(b)"),
              "(a)-[{n: 1}]->(b)-[{n: 1}]->(a)-[{n: 2}]->(b)");
    EXPECT_EQ(parse_graph("(a {x: null})"), parse_graph("(a)"));
}

TEST(Properties, BadTextIsRefused) {
    for (const char* text :
         {"(a {x})", "(a {x: y})", "(a {x: 1", "(a {x: 'y})", "(a {x: '\\q'})", "(a {x: 1e})",
          "(a {x: '\\u0000'})", "(a {x: '\\ud800'})", "(a {x: [1]})", "(a {x: 1, x: 2})",
          "(a {x: 1}), (a {x: '1'})", "(a)-[{x: 1, x: 2}]-(b)", "(a {x: '\\"}) {
        EXPECT_EQ(error_of([&] { parse_graph(text); }).substr(0, 5), "22P02") << text;
    }
    EXPECT_EQ(error_of([] { parse_graph("(a {x: 1e999})"); }).substr(0, 5), "22003");
}

TEST(Properties, NumbersCompareExactly) {
    const auto number = [](const char* text) { return *number_value(text); };
    EXPECT_TRUE(std::is_gt(compare(number("9007199254740993.0"), number("9007199254740992"))));
    EXPECT_TRUE(std::is_lt(compare(number("9223372036854775807"), number("9223372036854775808"))));
    EXPECT_TRUE(std::is_gt(compare(number("-1.5"), number("-2"))));
    EXPECT_TRUE(std::is_lt(compare(number("-1.5"), number("-1"))));
    EXPECT_EQ(compare(number("1"), PropertyValue::of_text("1")), std::partial_ordering::unordered);
}

TEST(Properties, ANumberIsExactOrTextOrNoticed) {
    const std::vector<std::array<std::string_view, 3>> cases = {
        {"-9223372036854775808", "-9223372036854775808", ""},
        {"9007199254740993.00", "9007199254740993", ""},
        {"0.30000000000000004", "0.30000000000000004", ""},
        {"1.50000000000000000000E+2", "150", ""},
        {"10000000000000000000", "1e+19", ""},
        {"18446744073709551616", "18446744073709551616", ""},
        {"18446744073709552000", R"("18446744073709552000")", "kept"},
        {"+18446744073709551615.0", R"("18446744073709551615")", "kept"},
        {"-9223372036854775809", R"("-9223372036854775809")", "kept"},
        {"99999999999999.99", "99999999999999.98", "rounded"},
        {"9007199254740993e0", "9007199254740992", "rounded"},
        {"1.000000000000000056e-01", "0.1", ""},
        {"0.1000000000000000001", "0.1", "rounded"},
        {"4e-324", "5e-324", "rounded"}};
    for (const auto& [text, value, notice] : cases) {
        NumberReader numbers;
        EXPECT_EQ(json_text(*numbers.read(text)), value);
        std::string first_word;
        numbers.report(
            [&](std::string_view message, auto) { first_word += message.substr(0, message.find(' ')); });
        EXPECT_EQ(first_word, notice) << text;
    }
    const PropertyValue long_number = *number_value("18446744073709551615");
    EXPECT_TRUE(std::is_gt(compare(long_number, *number_value("5"))));
    EXPECT_TRUE(std::is_lt(compare(long_number, *number_value("18446744073709551616"))));
    EXPECT_TRUE(std::is_gt(compare(*number_value("-1.5"), *number_value("-18446744073709551615"))));
}

TEST(Properties, ANumberAsAnIdIsItsPlainDigits) {
    for (const auto& [text, id] : {std::pair{"20", "20"},
                                   {"20.0", "20"},
                                   {"2e1", "20"},
                                   {"-0.0", "0"},
                                   {"2.50", "2.5"},
                                   {"-12E-4", "-0.0012"},
                                   {"18446744073709551615.0", "18446744073709551615"},
                                   {"true", "true"}})
        EXPECT_EQ(number_as_id(text), id);
}

TEST(Properties, RareAndCommonOnesComeInTheOrderOfTheirNames) {
    Random random(1);
    GraphBuilder builder;
    for (int i = 0; i < 2000; ++i) {
        const Node node = builder.add_node(std::to_string(i));
        for (int name = 0; name < 60; ++name) {
            if (random.chance(name % 10 == 3 ? 0.5 : 0.01))
                builder.set_node_property(node, std::to_string(name), PropertyValue::of_integer(i % 7));
        }
    }
    const Graph graph = builder.build(false);
    const Properties properties(graph);
    for (Node node = 0; node < graph.node_count(); ++node) {
        std::vector<std::pair<const Column*, PropertyValue>> expected, found;
        for (const Column& column : properties.node_columns()) {
            if (!column[node].is_missing()) expected.emplace_back(&column, column[node]);
        }
        properties.node_columns().for_each_value(node, [&](const Column& column, const PropertyValue& value) {
            found.emplace_back(&column, value);
        });
        ASSERT_TRUE(found == expected) << node;
    }
    EXPECT_EQ(graph_from_wire(graph_to_wire(graph)), graph);
}

TEST(Properties, SmallNumbersCostAByteANode) {
    GraphBuilder builder;
    for (int i = 0; i < 10000; ++i)
        builder.set_node_property(builder.add_node(std::to_string(i)), "n",
                                  PropertyValue::of_integer(i % 200 - 99));
    const Graph graph = builder.build(false);
    EXPECT_LT(graph.bytes().size() - graph.topology_bytes().size(), 10030);
}

TEST(Properties, AnyFlippedBitIsAnErrorOrHarmless) {
    const Graph graph = parse_graph("(a:C {n: 1, t: 'x'})-[:x {w: 0.5}]->(b:O), (a)-[:x]->(b)");
    const std::string wire = graph_to_wire(graph);
    const auto flipped = [](std::string_view bytes, size_t bit) {
        std::string copy(bytes);
        copy[bit / 8] ^= static_cast<char>(1 << bit % 8);
        return copy;
    };
    for (size_t bit = 0; bit < graph.bytes().size() * 8; ++bit) {
        const std::string error = error_of(
            [&] { EXPECT_EQ(print_graph(Graph::copy_of(flipped(graph.bytes(), bit))), print_graph(graph)); });
        EXPECT_TRUE(error == "no error" || error.starts_with("XX001")) << bit << error;
    }
    for (size_t bit = 0; bit < wire.size() * 8; ++bit) {
        const std::string error = error_of([&] {
            const Graph other = graph_from_wire(flipped(wire, bit));
            EXPECT_EQ(parse_graph(print_graph(other)), other);
        });
        EXPECT_TRUE(error == "no error" || error.starts_with("22P03")) << bit << error;
    }
}

}  // namespace
}  // namespace gm::test
