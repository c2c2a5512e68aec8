// The matches of patterns, against brute force on the syntax tree.
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "base/random.hpp"
#include "exact/edge_listing.hpp"
#include "graph/builder.hpp"
#include "graph/text.hpp"
#include "query/conditions/compile.hpp"
#include "query/syntax/text.hpp"
#include "support/exact_engines.hpp"
#include "support/pattern_oracle.hpp"
#include "support/random_patterns.hpp"
#include "support/rounds.hpp"

namespace gm::test {
namespace {

using namespace pattern;  // NOLINT(google-build-using-namespace)

Mapping by_own_numbers(const Pattern& pattern, const AnyQuery& query, const Mapping& found) {
    Mapping mapping;
    for (const PatternNode& node : pattern.nodes)
        mapping.push_back(found[query_graph(query).graph().find_node(node.name)]);
    return mapping;
}

void expect_listed_edges(const Pattern& pattern, const Graph& target, const PatternRules& rules,
                         std::map<Mapping, PatternMatch> expected) {
    const AnyQuery query =
        compile(decode_pattern(encode_pattern(pattern)), {rules.directed, false, true}, rules.groups);
    exact::EdgeListing listing(query);
    LazyProperties properties;
    properties.reset(target);
    const std::vector<NumberedEdge> edges = properties.get().edges();
    size_t rows = 0;
    listing.for_each(target, properties, exact::kUnlimited, [&](const Mapping& found, auto partners) {
        std::vector<uint32_t> choice;
        for (const exact::EdgeListing::Partner& partner : partners) {
            const Edge& edge = edges[choice.emplace_back(partner.edge.number)];
            const Edge turned{edge.target, edge.source, edge.label};
            ASSERT_TRUE(edge == partner.edge || (!target.directed() && turned == partner.edge));
        }
        ASSERT_EQ(expected[by_own_numbers(pattern, query, found)].choices.erase(choice), 1);
        ++rows;
    });
    for (const auto& [mapping, match] : expected) ASSERT_TRUE(match.choices.empty());
    size_t first_rows = 0;
    listing.for_each(target, properties, 3, [&](const Mapping&, auto) { ++first_rows; });
    ASSERT_EQ(first_rows, std::min<size_t>(rows, 3));
}

// Sets `matches` to whether there is a match.
void expect_brute_force(const Pattern& pattern, const Graph& target, const PatternRules& rules,
                        bool* matches = nullptr) {
    const std::string text = print_pattern(pattern);
    SCOPED_TRACE(text + "\nin " + print_graph(target) + "\ndirected " + std::to_string(rules.directed) +
                 ", induced " + std::to_string(rules.induced) + ", groups " +
                 std::to_string(rules.groups.size()));
    const std::map<Mapping, PatternMatch> expected = pattern_mappings(pattern, target, rules);
    std::set<std::string> subgraphs;
    for (const auto& [mapping, match] : expected) subgraphs.insert(match.subgraph);
    if (matches != nullptr) *matches = !expected.empty();
    if (!rules.induced) expect_listed_edges(pattern, target, rules, expected);

    const AnyQuery query =
        compile(decode_pattern(encode_pattern(pattern)), {rules.directed, rules.induced}, rules.groups);
    for (const bool unique : {false, true}) {
        for (const Engine engine : kEngines) {
            EngineMatcher matcher(engine, query, {rules.induced, unique});
            const size_t count = unique ? subgraphs.size() : expected.size();
            ASSERT_EQ(matcher.count(target), count) << unique << static_cast<int>(engine);
            ASSERT_EQ(matcher.count(target, 2), std::min<size_t>(count, 2));
            ASSERT_EQ(matcher.first(target) != nullptr, count > 0);
            std::set<Mapping> seen;
            std::set<std::string> covered;
            const uint64_t listed = matcher.for_each(target, exact::kUnlimited, [&](const Mapping& found) {
                const Mapping mapping = by_own_numbers(pattern, query, found);
                ASSERT_TRUE(expected.contains(mapping));
                seen.insert(mapping);
                covered.insert(expected.at(mapping).subgraph);
            });
            ASSERT_EQ(listed, count);
            ASSERT_EQ(seen.size(), count);
            ASSERT_EQ(covered, subgraphs);
        }
    }
}

// Returns how many of the patterns matched.
int expect_brute_force(Random random, Pattern (*make)(Random&, uint32_t), int count) {
    int matched = 0;
    for (int round = 0; round < count && !testing::Test::HasFailure(); ++round) {
        const Graph target = random_property_graph(random, 1 + random.below(7));
        const Pattern pattern = make(random, 1 + random.below(4));
        PatternRules rules{random.below(4) != 0, random.below(4) == 0, {}};
        if (random.below(4) == 0) rules.groups = {{"A", "g"}, {"B", "g"}, {"B", "h"}, {"C", "h"}};
        bool matches = false;
        expect_brute_force(pattern, target, rules, &matches);
        matched += matches ? 1 : 0;
    }
    return matched;
}

TEST(Pattern, MatchesAsBruteForceDoes) {
    EXPECT_GT(expect_brute_force(Random(1), random_pattern, 2500), 700);
}

TEST(Pattern, JointConditionsAndPathsMatchAsBruteForceDoes) {
    const int count = rounds(3000, 60000);
    EXPECT_GT(expect_brute_force(Random(6), random_joint_pattern, count), count / 5);
}

// Few nodes and many parallel edges, so that one edge must serve several conditions at once.
TEST(Pattern, SymmetricShapesRespectJointConditions) {
    const std::vector<std::string> shapes{
        "(a)-[p]->(b)-[q]->(c)-[r]->(a) WHERE p.x < q.x AND q.x < r.x",
        "(a)-[p]-(b)-[q]-(c)-[r]-(d)-[s]-(a) WHERE p.x < q.x AND q.y < r.y AND r.x + s.x = 2",
        "(a)-[p]-(b), (a)-[q]-(b), (a)--(b) WHERE p.x = q.y AND p.y <= a.x",
        "(h)-[p]-(a), (h)-[q]-(b), (h)--(c), (h)--(d) WHERE p.x > q.x",
        "(a)--(b)--(c)--(a) WHERE id(a) < id(b) < id(c)",
        "(a)-->(b)-->(c), (b)-->(d) WHERE NOT (a)-->(c)",
        "(a)-[p]->(b) WHERE NOT EXISTS { (a)-[q]->(b) WHERE q <> p AND q.x >= p.x }",
        "(a)-[:p*2..3]->(b), (c)-[*3]-(c), (d)"};
    Random random(7);
    for (int round = 0; round < rounds(160, 3200) && !HasFailure(); ++round) {
        const Graph target = random_property_graph(random, 4 + random.below(2), 8);
        expect_brute_force(parse_pattern(shapes[round % shapes.size()]), target,
                           {true, random.below(8) == 0, {}});
    }
}

TEST(Pattern, OppositeArcsCountOnceWhicheverWayTheEdgesAreWritten) {
    const Graph target = parse_graph("(1)-[{x: 1}]->(2)-[{x: 1}]->(1), (1)-[{x: 2}]->(2)-[{x: 2}]->(1)");
    bool matches = false;
    expect_brute_force(parse_pattern("(a)-[p]-(b)-[q]-(a) WHERE p.x < q.x"), target, {true, true, {}},
                       &matches);
    EXPECT_TRUE(matches);
}

// The quick search looks ahead only in large targets, where brute force is too slow. So it is held against
// the deep search, which does not, and which the tests above hold against brute force.
TEST(Pattern, LookingAheadChangesNoAnswer) {
    const std::vector<std::string> shapes{
        "(a)-[p]->(b)-[q]->(c)-[r]->(a) WHERE p.x <= q.x <= r.x",
        "(a)-[p]->(b)-[q]->(c)-[r]->(d)-->(a) WHERE p.x < q.x <= r.x",
        "(a:A)-[p]->(b)-[q]->(c)-->(d:B|C)-->(e)-->(a) WHERE p.x < q.x",
        "(a)-->(b)-->(c)<--(d)<--(a), (b)--(d) WHERE a.x < c.x",
        "(a)-->(b)-->(c WHERE id(c) IN [5, 77, 200]), (b)--(d:A {x: 1, y: 1})",
        "(a {x: 0, y: 0})-[*1..2]->(b:A)-->(c)-[:p*2]->(a)"};
    Random random(8);
    int matched = 0;
    for (int round = 0; round < rounds(60, 600); ++round) {
        const Graph target = random_property_graph(random, 300, 4, 3);
        const AnyQuery query = compile(parse_pattern(shapes[round % shapes.size()]));
        const uint64_t count = EngineMatcher(Engine::Deep, query, {}).count(target);
        EXPECT_EQ(EngineMatcher(Engine::Quick, query, {}).count(target), count) << round;
        matched += count > 0 ? 1 : 0;
    }
    EXPECT_GT(matched, 20);
}

// An EXISTS holds of just the nodes that start a match of the flat pattern.
TEST(Pattern, RefiningASubqueryChangesNoAnswer) {
    const std::vector<std::string> shapes{"(a)--()--(:A {x: 1, y: 2})-[:q {x: 0}]->(:B {y: 0})",
                                          "(a)-->()-[:p {x: 1, y: 1}]->(:C {x: 2})",
                                          "(a)--(b)--(c:A {y: 1})--(d:B {x: 0, y: 0})--(a) WHERE b.x < c.x"};
    Random random(9);
    for (int round = 0; round < rounds(60, 600); ++round) {
        const Graph target = random_property_graph(random, 300, 2, 3);
        const std::string& shape = shapes[round % shapes.size()];
        const AnyQuery flat = compile(parse_pattern(shape));
        std::set<Node> starts;
        EngineMatcher(Engine::Deep, flat, {}).for_each(target, exact::kUnlimited, [&](const Mapping& found) {
            starts.insert(found[query_graph(flat).graph().find_node("a")]);
        });
        const AnyQuery nested = compile(parse_pattern("(a) WHERE EXISTS { " + shape + " }"));
        EXPECT_EQ(exact::Matcher(nested).count(target), starts.size()) << round;
    }
}

// Each subquery gives up after its budget, and is then false.
TEST(Pattern, AnExistsThroughAHubIsLinear) {
    constexpr Node kLeaves = 5000;
    GraphBuilder builder;
    for (Node node = 0; node <= kLeaves; ++node) {
        builder.set_node_property(builder.add_node(std::to_string(node)), "x", integer(node).value());
        if (node > 0) builder.set_edge_property(builder.add_edge(0, node), "w", integer(node).value());
    }
    const Graph star = builder.build(false);
    for (const auto& [text, count] : std::vector<std::pair<std::string, uint64_t>>{
             {"(a WHERE EXISTS { (a)--()--({x: 5000}) })", kLeaves - 1},
             {"(a WHERE EXISTS { (a)--()-[{w: 5000}]-() })", kLeaves - 1},
             {"(a)--(h {x: 0}) WHERE EXISTS { (h)--(a) }", kLeaves}}) {
        const AnyQuery query = compile(parse_pattern(text));
        EXPECT_EQ(exact::Matcher(query, {.step_budget = 100 * kLeaves}).count(star), count) << text;
    }
}

TEST(Pattern, ManyLabelsChangeNoAnswer) {
    GraphBuilder builder;
    constexpr Node kNodes = 3000;
    for (Node node = 0; node < kNodes; ++node)
        builder.add_node(std::to_string(node), "L" + std::to_string(node));
    for (Node node = 0; node < kNodes; ++node)
        builder.add_edge(node, (node + 1) % kNodes, "e" + std::to_string(node));
    const Graph ring = builder.build(true);
    for (const auto& [text, count] :
         std::vector<std::pair<std::string, uint64_t>>{{"(a WHERE id(a) IN [7, 9, 2999, 3000])--(b:!L8)", 4},
                                                       {"(a:L5|L7|X)-[:!e7]->(b)", 1},
                                                       {"(a:!L5)-->(b:!L5)-[:e1|e4|e5|e6]->()", 2},
                                                       {"(a)-->(b) WHERE a:L1 OR b:L1", 2}}) {
        const AnyQuery query = compile(parse_pattern(text));
        for (const Engine engine : kEngines)
            EXPECT_EQ(EngineMatcher(engine, query, {}).count(ring), count) << text;
    }
}

// Nodes that only a property tells apart, where twins, orbits and equivalent target nodes all apply.
TEST(Pattern, SymmetryRespectsConditions) {
    Random random(2);
    const std::vector<std::string> shapes{
        "(a)-[{x: 1}]-(b), (a)--(c), (a)--(d), (a)-[{x: 1}]-(e)",
        "(a {x: 1})--(b)--(c {x: 1})--(d)--(e)--(a)", "(a)-[{x: 1}]-(b)--(c)-[{x: 1}]-(d)--(a), (e {x: 0})",
        "(a)-[{x: 0}]-(b)-[{x: 0}]-(c)-[{x: 0}]-(d)-[{x: 0}]-(e)-[{x: 0}]-(a)",
        "(a {x: 0})--(b), (c {x: 0})--(d), (e WHERE id(e) IN [1, 2, 5])"};
    for (int round = 0; round < 20 && !HasFailure(); ++round) {
        GraphBuilder builder;
        for (Node node = 0; node < 7; ++node) {
            builder.set_node_property(builder.add_node(std::to_string(node)), "x",
                                      integer(random.below(2)).value());
            for (Node other = 0; other < node; ++other)
                builder.set_edge_property(builder.add_edge(other, node), "x",
                                          integer(random.below(2)).value());
        }
        expect_brute_force(parse_pattern(shapes[round % shapes.size()]), builder.build(false), {});
    }
}

// Large enough for the nodes of each condition to be listed first.
TEST(Pattern, ShortlistsChangeNoAnswer) {
    Random random(3);
    for (int round = 0; round < 4 && !HasFailure(); ++round) {
        const Graph target = random_property_graph(random, 260, 1);
        expect_brute_force(
            parse_pattern(round % 2 == 0 ? "(a:A {x: 1} WHERE NOT EXISTS { (a)--({x: 2}) })--(b:!C)"
                                         : "(a:B {x: 2, y: 0}), (b:B {x: 2, y: 0})"),
            target, {});
    }
}

TEST(Pattern, APinnedNodeCostsItsNeighbourhood) {
    GraphBuilder builder;
    constexpr Node kNodes = 20000;
    for (Node node = 0; node < kNodes; ++node)
        builder.set_node_property(builder.add_node(std::to_string(node)), "x", integer(node).value());
    for (Node node = 0; node < kNodes; ++node) {
        for (const Node step : {1U, 2U}) builder.add_edge(node, (node + step) % kNodes);
    }
    const Graph target = builder.build(false);
    for (const char* pin : {"id(c) = 777", "c.x = 777"}) {
        const AnyQuery query = compile(parse_pattern(std::string("(a)--(b)--(c)--(d)--(a) WHERE ") + pin));
        exact::Matcher matcher(query);
        EXPECT_EQ(matcher.for_each(target, exact::kUnlimited, [](const Mapping&) {}), 8);
        EXPECT_LT(matcher.steps(), 1000);
    }
    // The budget is also that of the search for paths.
    const AnyQuery query = compile(parse_pattern("(a)--(b)-[*1..3]-(c) WHERE id(c) = 777"));
    EXPECT_EQ(exact::Matcher(query, {.step_budget = 1000}).count(target), 12 * 4 - 4);
}

TEST(Pattern, OneMatcherServesManyTargets) {
    Random random(4);
    for (int round = 0; round < 100; ++round) {
        const Pattern pattern = (round % 2 == 0 ? random_pattern : random_joint_pattern)(random, 3);
        const AnyQuery query = compile(pattern);
        exact::Matcher matcher(query);
        for (int each = 0; each < 10; ++each) {
            const Graph target = random_property_graph(random, 1 + random.below(6));
            ASSERT_EQ(matcher.count(target), pattern_mappings(pattern, target, {}).size());
        }
    }
}

}  // namespace
}  // namespace gm::test
