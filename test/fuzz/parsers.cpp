// Coverage-guided fuzzing of every parser of our own, with libFuzzer. tools/fuzz.sh builds and runs it.
//
// A parser must raise gm::Error, or give a value that reads back from each form that we write.
// GRAPHMATCH_PARSER names the one to run, and GRAPHMATCH_CORPUS is the folder that gets its seeds.
#include <cstdlib>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>

#include "base/utf8.hpp"
#include "chemistry/query/smarts.hpp"
#include "exact/matcher.hpp"
#include "formats/molecules/one_molecule.hpp"
#include "formats/read.hpp"
#include "formats/write/write.hpp"
#include "graph/text.hpp"
#include "graph/wire.hpp"
#include "query/conditions/compile.hpp"
#include "query/syntax/text.hpp"
#include "similarity/same_molecule.hpp"
#include "support/json_lexer.hpp"
#include "support/random_patterns.hpp"
#include "support/samples.hpp"
#include "tale/index/nhbitmap.hpp"

namespace gm {
namespace {

using Texts = std::vector<std::string>;

struct Parser {
    bool takes_text;  // PostgreSQL has then seen that it is UTF-8
    std::function<Texts()> seeds;
    std::function<void(std::string_view)> run;
};

// Stops the fuzzer unless the check gives true. An error is a failure here.
template <class Check>
void require(const char* what, Check check) {
    try {
        if (check()) return;
    } catch (const Error& error) {
        std::cerr << error.message << '\n';
    }
    std::cerr << "failed: " << what << '\n';
    std::abort();
}

void require_sound(const Graph& graph) {
    require("the text reads back", [&] { return parse_graph(print_graph(graph)) == graph; });
    require("the binary form reads back", [&] { return graph_from_wire(graph_to_wire(graph)) == graph; });
}

void require_sound(const pattern::Pattern& given) {
    static const Graph target = parse_graph(
        "(1:A {x: 1, y: 'a'})-[:p {x: 0}]->(2:B {x: 9223372036854775807})-[:q {x: 2.5}]->(3:C {x: "
        "true})-->(1), "
        "(1)-[:p {x: 1, y: 2}]->(2)<--(4)--(4), (3)-[{y: 0}]->(5:A {x: 0, y: -1})");
    const std::string bytes = pattern::encode_pattern(given);
    require("the pattern reads back", [&] {
        return pattern::encode_pattern(pattern::parse_pattern(pattern::encoded_text(bytes))) == bytes;
    });
    require("the stored pattern means the same", [&] {
        const exact::MatchParameters parameters{.unique_subgraphs = bytes.size() % 2 == 0};
        const AnyQuery before = pattern::compile(given);
        const AnyQuery after = pattern::compile(pattern::decode_pattern(bytes));
        // Each level of EXISTS multiplies the time.
        if (std::ranges::count(bytes, '{') > 12) return true;
        return exact::Matcher(before, parameters).count(target, 20) ==
               exact::Matcher(after, parameters).count(target, 20);
    });
}

// The first line has the format, and then options as name=value, with a space between each two.
void read_file(std::string_view input) {
    std::string_view first = formats::take_until(input, '\n');
    if (!is_valid_utf8(first)) return;
    test::PlainJsonLexer json;
    formats::ReadSettings settings{.format = formats::take_until(first, ' '), .json = &json};
    while (!first.empty()) {
        std::string_view option = formats::take_until(first, ' ');
        const std::string_view name = formats::take_until(option, '=');
        settings.options.emplace_back(name, option);
    }
    formats::read_records(input, settings,
                          [](std::string_view name, const Graph& graph, const formats::Fields&) {
                              require("the name is UTF-8", [&] { return is_valid_utf8(name); });
                              require_sound(graph);
                          });
}

Texts file_seeds() {
    Texts seeds;
    for (const test::Sample& sample : test::samples()) {
        for (const std::string_view first :
             {sample.format, std::string_view("auto"), std::string_view("auto properties=true"),
              std::string_view("auto chemistry=true")})
            seeds.push_back(std::string(first) + '\n' + std::string(sample.content));
    }
    return seeds;
}

Texts graph_seeds(std::string (*write)(const Graph&)) {
    Random random(1);
    Texts seeds;
    for (const test::Sample& sample : test::samples()) seeds.push_back(write(parse_graph(sample.graph)));
    while (seeds.size() < 100) seeds.push_back(write(test::random_property_graph(random, 3)));
    return seeds;
}

Texts pattern_seeds() {
    Random random(1);
    Texts seeds{
        "MATCH (a:$list {k: $x})-[t*1..$x WHERE t.w NOT IN $list]->(b) // why\n WHERE NOT (b)<--(a) /* */",
        "(a WHERE a.y STARTS WITH 'a' + \"\\u00e9\" = true AND exists((a)--(:%)) OR a.y\u00a0ENDS WITH "
        "id(a))"};
    while (seeds.size() < 200) {
        const auto make = seeds.size() % 4 == 0 ? test::random_pattern : test::random_joint_pattern;
        seeds.push_back(pattern::print_pattern(make(random, 1 + random.below(3))));
    }
    return seeds;
}

Texts molecule_seeds() {
    Texts seeds{"C[C@H](N)C(=O)[O-].[Na+]",
                "F/C=C\\c1cc[nH]c1",
                "[13CH3][C@@]12CC[C@H](C1)C%10.O%10 |&1:1,$;R$|",
                "[$([C,N;!R]=O);H1,D2;v4]~[#6,#7]@;!:[r5,x2;+]",
                "[CX4@](F)(Cl)-,=[a]1:*:*:*:1",
                "*c1cccc(*)c1C=C[O] |$;;;;;;OMe;$,^1:10,c:9,w:8.8,rb:1:*,C:10.10,Sg:n:1,2::ht,f|",
                "*1C=C~C=*1C(F)Cl |(0,1,;1,0,;2,1,3),wU:5.6,$Q_e;;;;AH_p$,H:7.7|"};
    for (const test::Sample& sample : test::samples()) {
        if (sample.format == "sdf") seeds.emplace_back(sample.content);
    }
    return seeds;
}

void ignore(std::string_view /*message*/, std::string_view /*hint*/) {}

const std::map<std::string_view, Parser>& parsers() {
    static const pattern::Parameters parameters{{"x", pattern::integer(2)},
                                                {"list", std::vector{pattern::text("A")}}};
    static const std::map<std::string_view, Parser> all{
        {"pattern",
         {true, pattern_seeds, [](auto text) { require_sound(pattern::parse_pattern(text, parameters)); }}},
        {"file", {false, file_seeds, read_file}},
        {"graph",
         {true, [] { return graph_seeds(print_graph); },
          [](auto text) { require_sound(parse_graph(text)); }}},
        {"binary",
         {false, [] { return graph_seeds(graph_to_wire); },
          [](auto bytes) { require_sound(graph_from_wire(bytes)); }}},
        {"smarts",
         {true, molecule_seeds,
          [](auto text) {
              require_sound(chemistry::parse_smarts(text, text.size() % 2 == 0, true).pattern);
          }}},
        {"molecule",
         {true, molecule_seeds,
          [](auto text) {
              require_sound(formats::query_of_molecule(std::string(text), true, ignore).pattern);
              const Graph molecule = formats::graph_of_molecule(std::string(text), ignore);
              require_sound(molecule);
              const Graph copy = formats::graph_of_molecule(formats::write_smiles(molecule, {}).text, ignore);
              const bool is_same = similarity::same_molecule(molecule, copy);
              require("the same molecule has the same hash", [&] {
                  return !is_same || similarity::molecule_hash(molecule) == similarity::molecule_hash(copy);
              });
          }}},
        {"nhbitmap",
         {true, [] { return Texts{"{1001,1100}"}; },
          [](auto text) {
              const std::string bytes = tale::parse_nhbitmap(text);
              require("the bitmap reads back", [&] {
                  return tale::parse_nhbitmap(tale::NhBitmap(bytes, sqlstate::kBadBinary).text()) == bytes;
              });
          }}}};
    return all;
}

const Parser* chosen = nullptr;

}  // namespace
}  // namespace gm

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
    const char* name = std::getenv("GRAPHMATCH_PARSER");
    const char* corpus = std::getenv("GRAPHMATCH_CORPUS");
    if (name == nullptr || !gm::parsers().contains(name)) {
        for (const auto& [known, parser] : gm::parsers()) std::cout << known << '\n';
        std::exit(name == nullptr ? 0 : 2);
    }
    gm::chosen = &gm::parsers().at(name);
    int number = 0;
    for (const std::string& seed : corpus != nullptr ? gm::chosen->seeds() : gm::Texts())
        std::ofstream(std::string(corpus) + "/seed" + std::to_string(number++), std::ios::binary) << seed;
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const std::string_view input(reinterpret_cast<const char*>(data), size);
    try {
        if (!gm::chosen->takes_text || gm::is_valid_utf8(input)) gm::chosen->run(input);
    } catch (const gm::Error& error) {
        gm::require("the error is the user's, and UTF-8", [&] {
            return error.code[0] != 'X' && gm::is_valid_utf8(error.message + error.hint + error.detail);
        });
    }
    return 0;
}
// NOLINTEND(readability-identifier-naming)
