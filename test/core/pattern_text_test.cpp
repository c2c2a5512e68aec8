// The text of patterns: what it means, how it prints, and its errors.
#include <gtest/gtest.h>

#include "base/utf8.hpp"
#include "exact/matcher.hpp"
#include "graph/text.hpp"
#include "query/conditions/compile.hpp"
#include "query/syntax/text.hpp"
#include "support/random_patterns.hpp"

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

// Whether the condition is true, false or unknown of the node with this id.
std::string truth_of(const std::string& condition, const std::string& id = "7") {
    const std::string target =
        "(`" + id + "`:L {name: 'ann', x: 7, big: 9223372036854775807, half: 0.5, on: true})";
    if (count_in(target, "(n) WHERE " + condition) == 1) return "true";
    return count_in(target, "(n) WHERE NOT (" + condition + "\n)") == 1 ? "false" : "unknown";
}

TEST(Pattern, OperatorsBindAsInCypher) {
    for (const char* condition : {"1 + 2 * 3 = 7",
                                  "(1 + 2) * 3 = 9",
                                  "n.x - 2 - 1 = 4",
                                  "n.x - (2 - 1) = 6",
                                  "2 ^ 3 ^ 2 = 64",
                                  "-2 ^ 2 = 4",
                                  "-n.x ^ 2 = 49",
                                  "2 * 3 ^ 2 = 18",
                                  "n.x -1 = 6",
                                  "n.x--1 = 8",
                                  "(n.x)--1 = 8",
                                  "NOT n.x<-1",
                                  "-n.x % 4 = -3",
                                  "12 / 2 / 3 = 2",
                                  "abs(1 - n.x) = 6",
                                  "+n.x = 7",
                                  "n.x + 1 IN [8]",
                                  "n.y + 1 IS NULL",
                                  "n.name CONTAINS 'z' = false",
                                  "n.name STARTS WITH 'a' = true",
                                  "false = n.name ENDS WITH 'a'",
                                  "n.x IN [1] <> true",
                                  "n.y IS NULL = true",
                                  "(n.x > 9) = false",
                                  "n:M = false",
                                  "NOT n.x = 1",
                                  "true OR true AND false",
                                  "NOT false AND true",
                                  "n.name + '!' + n.x = 'ann!7'",
                                  "n.name CONTAINS 'n' + 'n'",
                                  "n.x\u00a0> 0",
                                  "n.y\u00a0IS\u2003NULL",
                                  "n.x /* 1 */ = 7 // 'or' not",
                                  "n.name <> '/* a */'",
                                  "n = n"}) {
        EXPECT_EQ(truth_of(condition), "true") << condition;
    }
}

TEST(Pattern, ArithmeticIsExactOrUnknown) {
    for (const char* condition : {"n.x / 2 = 3.5", "n.big - 1 = 9223372036854775806",
                                  "n.big / 7 = 1317624576693539401", "3 ^ 39 = 4052555153018976267",
                                  "2 ^ -1 = n.half", "(-n.big - 1) % -1 = 0", "n.half % 0.375 = 0.125"}) {
        EXPECT_EQ(truth_of(condition), "true") << condition;
    }
    for (const char* term :
         {"n.big + 1", "n.big * 2", "18446744073709551615 + 1", "-n.big - 2", "(-n.big - 1) / -1",
          "-(-n.big - 1)", "abs(-n.big - 1)", "2 ^ 63", "1 / 0", "0 / 0", "n.half / 0", "1 % 0",
          "1e308 * 10.5", "-1 ^ n.half", "n.name - 1", "n.on + 1", "n.y * 0"}) {
        EXPECT_EQ(truth_of(std::string(term) + " <> 1"), "unknown") << term;
    }
}

TEST(Pattern, AnIdIsANumberOnlyIfItIsSpelledAsOne) {
    for (const char* condition :
         {"id(n) = 7", "7 <= id(n) <= 7", "id(n) IN [7]", "id(n) = n.x", "id(n) + 0 = 7"}) {
        EXPECT_EQ(truth_of(condition, "7"), "true") << condition;
        for (const char* id : {"007", "7.0", "+7"})
            EXPECT_NE(truth_of(condition, id), "true") << condition << id;
    }
    EXPECT_EQ(count_in("(2), (10), (`-3`), (a), (`007`)", "(a), (b), (c) WHERE id(a) < id(b) < id(c)"), 10);
    EXPECT_EQ(count_in("(2)-->(10)", "(a)-->(b) WHERE id(a) < id(b)"), 1);
}

// 0.2.0 printed such a name without backticks.
TEST(Pattern, ANoBreakSpaceInAStoredNameStays) {
    for (const char* text : {"(n WHERE n.`x\u00a0` > 0)", "(n:`New\u00a0York`)"}) {
        const std::string bytes = encode_pattern(parse_pattern(text));
        EXPECT_EQ(encode_pattern(parse_pattern(encoded_text(bytes))), bytes);
        EXPECT_NE(bytes.find("\u00a0"), std::string::npos);
    }
    EXPECT_EQ(count_in("(:New\u00a0York)", "MATCH (n:New\u00a0York)"), 1);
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
             {"(a WHERE a.x = b.x AND b.y = 1)--(b {z: a.z})",
              "(a)--(b {y: 1}) WHERE a.x = b.x AND b.z = a.z"},
             {"(a)--(b) WHERE a:C OR b:C|N", "(a)--(b) WHERE a:C OR b:C OR b:N"},
             {"(a)-->(b)-->(c) WHERE not (a)-->(c) AND a <> c",
              "(a)-->(b)-->(c) WHERE NOT EXISTS { (a)-->(c) }"},
             {"(a WHERE exists((a)--(b)))--(b)", "(a)--(b) WHERE EXISTS { (a)--(b) }"},
             {"(a)-[*]->()-[:p*2]-()<-[*..3 {w: 1}]-()-[t *2.. WHERE t.w > 1]-()",
              "(a)-[*]->()-[:p*2]-()<-[*1..3 {w: 1}]-()-[t*2.. WHERE t.w > 1]-()"},
             {"(a WHERE ((a.x+1)+2)*-a.y > - 1-(2-abs(a.x)))",
              "(a WHERE (a.x + 1 + 2) * -a.y > -(1) - (2 - abs(a.x)))"},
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
             {"(a)-[:p*0..3]->(b)", "0A000 a path of no edges" + lacking + "8"},
             {"(a)-[*3..2]->(b)", syntax + "6: the path's least length"},
             {"(a)-[*99999999999]->(b)", syntax + "7: a path's length must be"},
             {"(a)-->{1,3}(b)", "0A000 a path of variable length"},
             {"(a)-[t*]->(b) WHERE t.x = 1", "0A000 a condition on a path"},
             {"(a)-[t* WHERE t.x = a.x]->(b)", "0A000 a condition that relates a path"},
             {"(a WHERE EXISTS { (b) })", "0A000 an EXISTS that does not start"},
             {"(a)-[t]-(b) WHERE EXISTS { (a)-[t]-() }", "0A000 an EXISTS that shares an edge"},
             {"(a)--(b) WHERE a < b", "0A000 a whole node or edge"},
             {"(a WHERE a.x = a.y IS NULL)", "0A000 a condition as a value"},
             {"(a WHERE a.x + 1)", syntax + "17: expected a comparison"},
             {"(a {x: 1)--(b)", syntax + "9: expected \",\" or"},
             {"(a WHERE a.x = " + std::string(100000, '-'), "54000 graphquery is nested"},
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
        "(",    ")",    "[",   "]",       "{",  "}",   "-",        "<",    ">",     ":",     "|",     "!",
        "&",    "%",    ",",   "`",       "'",  "\\",  ".",        "$x",   "$list", " NOT ", " AND ", " OR ",
        " IN ", "null", "1e9", " WHERE ", "n0", "_n1", " EXISTS ", "id(",  "=",     "true",  "é",     "not",
        "0",    "--()", "*",   "..",      "+",  "/",   "^",        "abs(", "\u00a0"};
    const Parameters parameters{{"x", integer(1)}, {"list", std::vector{text("A")}}};
    Random random(5);
    const Graph target = random_property_graph(random, 5);
    int accepted = 0;
    for (int round = 0; round < 10000; ++round) {
        std::string text = print_pattern(
            (round % 2 == 0 ? random_pattern : random_joint_pattern)(random, 1 + random.below(3)));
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
