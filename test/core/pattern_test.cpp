// Patterns: their text, and their matches against brute force on the syntax tree.
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "base/random.hpp"
#include "base/utf8.hpp"
#include "exact/matcher.hpp"
#include "graph/builder.hpp"
#include "graph/text.hpp"
#include "query/conditions/compile.hpp"
#include "query/syntax/text.hpp"
#include "support/exact_engines.hpp"
#include "support/pattern_oracle.hpp"

namespace gm::test {
namespace {

using namespace pattern;  // NOLINT(google-build-using-namespace)

std::string reprinted(std::string_view text, const Parameters& parameters = {}) {
    return print_pattern(parse_pattern(text, parameters));
}

std::string error_of(std::string_view text, const Parameters& parameters = {}) {
    try {
        encode_pattern(parse_pattern(text, parameters));
    } catch (const Error& error) {
        return std::string(error.code) + " " + error.message;
    }
    return "";
}

uint64_t count_in(std::string_view target, std::string_view text) {
    const AnyQuery query = compile(parse_pattern(text));
    return exact::Matcher(query).count(parse_graph(target));
}

void expect_brute_force(const Pattern& pattern, const Graph& target, const PatternRules& rules) {
    const std::string text = print_pattern(pattern);
    SCOPED_TRACE(text + "\nin " + print_graph(target) + "\ndirected " + std::to_string(rules.directed) +
                 ", induced " + std::to_string(rules.induced) + ", groups " +
                 std::to_string(rules.groups.size()));
    const std::map<Mapping, std::string> expected = pattern_mappings(pattern, target, rules);
    std::set<std::string> subgraphs;
    for (const auto& [mapping, subgraph] : expected) subgraphs.insert(subgraph);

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
                Mapping mapping;
                for (const PatternNode& node : pattern.nodes)
                    mapping.push_back(found[query_graph(query).graph().find_node(node.name)]);
                ASSERT_TRUE(expected.contains(mapping));
                seen.insert(mapping);
                covered.insert(expected.at(mapping));
            });
            ASSERT_EQ(listed, count);
            ASSERT_EQ(seen.size(), count);
            ASSERT_EQ(covered, subgraphs);
        }
    }
}

TEST(Pattern, MatchesAsBruteForceDoes) {
    Random random(1);
    int matched = 0;
    for (int round = 0; round < 2500 && !HasFailure(); ++round) {
        const Graph target = random_property_graph(random, 1 + random.below(7));
        const Pattern pattern = random_pattern(random, 1 + random.below(4));
        PatternRules rules{random.below(4) != 0, random.below(4) == 0, {}};
        if (random.below(4) == 0) rules.groups = {{"A", "g"}, {"B", "g"}, {"B", "h"}, {"C", "h"}};
        expect_brute_force(pattern, target, rules);
        matched += pattern_mappings(pattern, target, rules).empty() ? 0 : 1;
    }
    EXPECT_GT(matched, 700);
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
}

TEST(Pattern, OneMatcherServesManyTargets) {
    Random random(4);
    for (int round = 0; round < 100; ++round) {
        const Pattern pattern = random_pattern(random, 3);
        const AnyQuery query = compile(pattern);
        exact::Matcher matcher(query);
        for (int each = 0; each < 10; ++each) {
            const Graph target = random_property_graph(random, 1 + random.below(6));
            ASSERT_EQ(matcher.count(target), pattern_mappings(pattern, target, {}).size());
        }
    }
}

TEST(Pattern, ValuesCompareAsInCypher) {
    const char* target =
        "(1 {v: 1}), (2 {v: 2.5}), (3 {v: 'abc'}), (4 {v: true}), (5), (10 {v: 3, w: 4}), (x:L)";
    for (const auto& [condition, count] :
         std::vector<std::pair<std::string, uint64_t>>{{"n.v = 1.0", 1},
                                                       {"n.v <> 1", 4},
                                                       {"n.v > 1", 2},
                                                       {"NOT n.v > 1", 1},
                                                       {"1 <= n.v < 3", 2},
                                                       {"n.v", 1},
                                                       {"n.v IS NULL", 2},
                                                       {"n.v = null", 0},
                                                       {"NOT n.v = null", 0},
                                                       {"n.v < n.w", 1},
                                                       {"n.v IN [1, 'abc', null]", 2},
                                                       {"NOT n.v IN [1, null]", 0},
                                                       {"n.v NOT IN [1]", 4},
                                                       {"NOT n.v IN []", 7},
                                                       {"n.v STARTS WITH 'ab'", 1},
                                                       {"n.v ENDS WITH 'ab'", 0},
                                                       {"NOT n.v CONTAINS 'x'", 1},
                                                       {"n.v CONTAINS ''", 1},
                                                       {"id(n) = 10", 1},
                                                       {"id(n) IN [1, 'x', 99]", 2},
                                                       {"id(n) < 3", 2},
                                                       {"id(n) < '3'", 3},
                                                       {"n:%", 1},
                                                       {"n:!L", 6},
                                                       {"label(n) <> 'L'", 0},
                                                       {"null IS NULL OR id(n) = 1", 7}}) {
        EXPECT_EQ(count_in(target, "(n WHERE " + condition + ")"), count) << condition;
    }
}

TEST(Pattern, PrintsInOneForm) {
    for (const auto& [given, printed] : std::vector<std::pair<std::string, std::string>>{
             {"match (a :C | N)<-[ :p|:q ]-( ) <--> (b:!(C|N)&!O)", "(a:C|N)<-[:p|q]-()--(b:!(C|N)&!O)"},
             {"(a)-[t]->(b) where a.x = 1 and t.y > 2 AND b:C", "(a {x: 1})-[t WHERE t.y > 2]->(b:C)"},
             {"(), (a:C)--(b), (), (b)--(a:C)--()", "(), (a:C)--(b)--(a), (), (a)--()"},
             {"(a WHERE not (a.x = 'it\\'s' or a:C) and a.`b c` is not null)",
              "(a WHERE NOT (a.x = \"it's\" OR a:C) AND a.`b c` IS NOT NULL)"},
             {"(a) WHERE EXISTS { MATCH (o:O)--(a) WHERE degree(o) = 1 }",
              "(a WHERE EXISTS { (o:O WHERE degree(o) = 1)--(a) })"},
             {"(where)--(1 WHERE `1`.x > 0)", "(`where`)--(1 WHERE `1`.x > 0)"}}) {
        EXPECT_EQ(reprinted(given), printed);
        EXPECT_EQ(reprinted(printed), printed);
    }
    const Parameters parameters{{"x", text("'}) OR (b")}, {"list", std::vector{text("A"), text("B")}}};
    EXPECT_EQ(reprinted("(a:$list {k: $x} WHERE a.j IN $list)", parameters),
              R"((a:A|B {k: "'}) OR (b"} WHERE a.j IN ["A", "B"]))");
}

TEST(Pattern, ErrorsSayWhatAndWhere) {
    const std::string syntax = "22P02 invalid input syntax for type graphquery at position ";
    const std::string lacking = " is not supported in a graphquery, at position ";
    for (const auto& [text, start] : std::vector<std::pair<std::string, std::string>>{
             {"", syntax + "1: expected \"(\""},
             {"(é)-(b)", syntax + "5: expected \"-\""},
             {"(a WHERE b.x = 1)", syntax + "10: the variable \"b\" is not defined"},
             {"(a)-[a]-(b)", syntax + "6: \"a\" is already in use"},
             {"(a {x: $x})", "42P02 parameter \"$x\" of graphquery at position 8"},
             {"(a)-[:p*1..3]->(b)", "0A000 a path of variable length" + lacking + "8"},
             {"(a)-->{1,3}(b)", "0A000 a path of variable length"},
             {"(a WHERE a.x = b.x)--(b)", "0A000 a condition across nodes or edges" + lacking + "16"},
             {"(a)--(b) WHERE a.x = 1 OR b.x = 1", "0A000 a condition across"},
             {"(a WHERE EXISTS { (a)--(b) })--(b)", "0A000 a condition across"},
             {"(a WHERE EXISTS { (b) })", "0A000 an EXISTS that does not start"},
             {"(a) WHERE NOT (a)-->()", "0A000 a path as a condition"},
             {"(a)--(b) WHERE a <> b", "0A000 a comparison of whole nodes"},
             {"(a WHERE a.x + 1 = 2)", "0A000 arithmetic"},
             {"(a WHERE toLower(a.x) = 'a')", "0A000 the function \"toLower\""},
             {"(a WHERE a.x =~ 'a')", "0A000 a regular expression"},
             {"p = (a)", "0A000 a path variable"},
             {"MATCH (a) RETURN a", "0A000 the clause \"RETURN\""},
             {"(a WHERE " + std::string(100000, '('), "54000 graphquery is nested"},
             {"(a:" + std::string(100000, '!'), "54000 graphquery is nested"},
             {std::string(kMostTextBytes + 1, ' '), "54000 graphquery's text"}}) {
        EXPECT_EQ(error_of(text).substr(0, start.size()), start);
    }
    std::string path = "()";
    for (size_t i = 0; i < kMostParts / 2; ++i) path += "--()";
    EXPECT_TRUE(error_of(path).starts_with("54000 graphquery has more than"));
    const Parameters large{{"x", text(std::string(kMostTextBytes / 2, 'x'))}};
    EXPECT_TRUE(error_of("({a: $x, b: $x, c: $x})", large).starts_with("54000 graphquery's text"));
}

// Whatever is accepted must print, read back the same, and run.
TEST(Pattern, SurvivesFuzzing) {
    const std::vector<std::string> words{
        "(",        ")",     "[",     "]",    "{",    "}",    "-",   "<",       ">",  ":",
        "|",        "!",     "&",     "%",    ",",    "`",    "'",   "\\",      ".",  "$x",
        "$list",    " NOT ", " AND ", " OR ", " IN ", "null", "1e9", " WHERE ", "n0", "_n1",
        " EXISTS ", "id(",   "=",     "true", "é",    "not",  "0",   "--()"};
    const Parameters parameters{{"x", integer(1)}, {"list", std::vector{text("A")}}};
    Random random(5);
    const Graph target = random_property_graph(random, 5);
    int accepted = 0;
    for (int round = 0; round < 10000; ++round) {
        std::string text = print_pattern(random_pattern(random, 1 + random.below(3)));
        for (uint64_t edits = 1 + random.below(2); edits > 0; --edits) {
            const size_t at = random.below(text.size() + 1);
            const std::string piece = text.substr(random.below(text.size() + 1), random.below(20));
            const std::array<std::string, 3> insertions{"", words[random.below(words.size())], piece};
            text.replace(at, random.below(2) * random.below(6), insertions[random.below(3)]);
        }
        std::optional<Pattern> pattern;
        try {
            if (is_valid_utf8(text)) pattern = parse_pattern(text, parameters);
        } catch (const Error&) {
            continue;
        }
        if (!pattern) continue;
        ++accepted;
        const std::string bytes = encode_pattern(*pattern);
        ASSERT_EQ(encode_pattern(decode_pattern(bytes)), bytes) << text;
        const AnyQuery given = compile(*pattern);
        const AnyQuery stored = compile(decode_pattern(bytes));
        ASSERT_EQ(exact::Matcher(given).count(target), exact::Matcher(stored).count(target)) << text;
    }
    EXPECT_GT(accepted, 1000);
}

}  // namespace
}  // namespace gm::test
