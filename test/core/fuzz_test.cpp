// Feeds damaged input to everything that parses. It must raise gm::Error or give a sound value.
// GRAPHMATCH_FUZZ_ROUNDS and GRAPHMATCH_FUZZ_SEED make a longer or a different run.
#include <gtest/gtest.h>

#include <cstdlib>

#include "base/random.hpp"
#include "base/utf8.hpp"
#include "chemistry/query/smarts.hpp"
#include "draw/draw.hpp"
#include "formats/molecules/one_molecule.hpp"
#include "formats/read.hpp"
#include "formats/text/scan.hpp"
#include "formats/write/write.hpp"
#include "graph/text.hpp"
#include "graph/wire.hpp"
#include "query/syntax/text.hpp"
#include "similarity/same_molecule.hpp"
#include "support/json_lexer.hpp"
#include "support/samples.hpp"
#include "tale/index/nhbitmap.hpp"

namespace gm {
namespace {

using Texts = std::vector<std::string>;

uint64_t setting(const char* name, uint64_t by_default) {
    const char* value = std::getenv(name);
    return value != nullptr ? std::stoull(value) : by_default;
}

template <class Range>
const auto& pick(Random& random, const Range& range) {
    return range[random.below(range.size())];
}

void mutate(Random& random, std::string& text, const Texts& seeds) {
    static const Texts tokens = {
        "\n",       "\r",         "\t",      " ",      ",",       ";",        "\"", "#",
        "%",        "[",          "]",       "{",      "}",       "(",        ")",  "<",
        ">",        "&",          "\\",      "`",      "|",       "0",        "1",  "-1",
        "999",      "4294967295", "1e308",   "null",   "\\u0000", "&#xD800;", "é",  "\xFF\xFF\xFF\xFF\x0F",
        "\xC2\xA0", "$$$$\n",     "\nTER\n", "\nEND\n"};
    const size_t at = random.below(text.size() + 1);
    const size_t length = random.below(random.chance(0.8) ? 4 : 80);
    const std::string& other = pick(random, seeds);
    switch (random.below(8)) {
        case 0:
            text.erase(at, length);
            break;
        case 1:
            text.insert(at, pick(random, tokens));
            break;
        case 2:
            text.replace(at, 1, pick(random, tokens));
            break;
        case 3:
            text.replace(at, 1, 1, static_cast<char>(random.below(256)));
            break;
        case 4:
            text.replace(at, 1, 1, static_cast<char>(random.below(128)));
            break;
        case 5:
            text.insert(at, text.substr(random.below(text.size() + 1), length));
            break;
        case 6:
            text.replace(at, length, other.substr(random.below(other.size() + 1), length));
            break;
        default:
            random.chance(0.7) ? text.erase(at) : text.erase(0, at);
    }
}

// Inputs that are accepted join the seeds, so that damage adds up over a long run.
template <class Parse>
void fuzz(Texts seeds, uint64_t weight, Parse parse) {
    constexpr size_t kMostOffspring = 500;
    Random random(setting("GRAPHMATCH_FUZZ_SEED", 1));
    const uint64_t rounds = weight * setting("GRAPHMATCH_FUZZ_ROUNDS", 3000);
    const size_t originals = seeds.size();
    uint64_t accepted = 0;
    for (uint64_t round = 0; round < rounds && !testing::Test::HasFailure(); ++round) {
        std::string text = seeds[random.below(random.chance(0.5) ? originals : seeds.size())];
        for (uint32_t left = 1 + random.below(3); left > 0; --left) mutate(random, text, seeds);
        SCOPED_TRACE(testing::PrintToString(text));
        // In a block of its exact size, where the sanitizer sees a read past the end.
        const std::vector<char> exact(text.begin(), text.end());
        try {
            parse(std::string_view(exact.data(), exact.size()), random);
            const size_t slot = originals + accepted++ % kMostOffspring;
            seeds.resize(std::max(seeds.size(), slot + 1));
            seeds[slot] = text.substr(0, 4096);
        } catch (const Error& error) {
            EXPECT_TRUE(is_valid_utf8(error.message + error.hint + error.detail)) << error.message;
            EXPECT_NE(error.code[0], 'X') << error.message;
        }
    }
    EXPECT_GT(accepted, 0);
    EXPECT_LT(accepted, rounds);
}

void check_graph(const Graph& graph) {
    EXPECT_NO_THROW({
        EXPECT_TRUE(parse_graph(print_graph(graph)) == graph);
        EXPECT_TRUE(graph_from_wire(graph_to_wire(graph)) == graph);
    });
}

void check_bitmap(std::string_view bytes) {
    const tale::NhBitmap bitmap(bytes, sqlstate::kBadBinary);
    const std::vector<uint32_t> first_bit(bitmap.bits() > 0 ? 1 : 0, 0);
    for (const uint32_t row : bitmap.probe(first_bit, 0))
        EXPECT_TRUE(first_bit.empty() || bitmap.test(row, 0));
    EXPECT_NO_THROW(EXPECT_EQ(tale::parse_nhbitmap(bitmap.text()), bytes));
}

template <class Make>
Texts from_samples(Make make) {
    Texts seeds(test::samples().size());
    std::transform(test::samples().begin(), test::samples().end(), seeds.begin(), make);
    return seeds;
}

Texts bitmap_texts() {
    std::string tall = "{101";
    for (int row = 0; row < 70; ++row) tall += row % 3 == 0 ? ",011" : ",100";
    return {"{}", "{1001,1100}", " { 1 , 0 } ", tall + '}'};
}

void check_record(std::string_view name, const Graph& graph, const formats::Fields& fields) {
    EXPECT_TRUE(!name.empty() && is_valid_utf8(name));
    for (const auto& [key, value] : fields) EXPECT_TRUE(is_valid_utf8(key) && is_valid_utf8(value));
    check_graph(graph);
}

void read_with_any_options(std::string_view bytes, Random& random) {
    static const formats::OptionList options = {
        {"hydrogens", "add"},   {"hydrogens", "remove"},  {"bond_labels", "true"}, {"skip_errors", "true"},
        {"label", "x"},         {"header", "true"},       {"header", "false"},     {"source", "3"},
        {"name", "2"},          {"column", "2"},          {"min_weight", "1"},     {"delimiter", ","},
        {"links", "positions"}, {"encoding", "UTF-16LE"}, {"encoding", "CP932"},   {"maps", "true"},
        {"decimal", "."},       {"decimal", ","},         {"chemistry", "true"},   {"properties", "true"},
        {"properties", "true"}, {"properties", "name,x"}};
    test::PlainJsonLexer json;
    formats::ReadSettings settings{.json = &json};
    if (random.chance(0.2)) settings.format = pick(random, test::samples()).format;
    if (random.chance(0.3)) settings.options.push_back(pick(random, options));
    if (random.chance(0.5)) return formats::read_records(bytes, settings, check_record);
    for (const auto& [name, graph] : formats::read_graphs(bytes, settings)) check_record(name, graph, {});
}

TEST(Fuzz, Readers) {
    fuzz(from_samples([](const test::Sample& sample) { return std::string(sample.content); }), 4,
         read_with_any_options);
}

// These raise notices, so they are not among the samples.
TEST(Fuzz, DoubtfulTables) {
    fuzz({"Id,Label,age\n1,a,3\n2,b,4\n", ",0,1,2\n0,A,B,x\n1,B,C,y\n", "4 3\n0 1\n1 2\n2 3\n",
          "from\tto\n1\t5\t6\n2\t6\t7\n", "A\tpp\tB\t0.9\nB\tpd\tC\t0.4\n", "source,target\n#a,#b\nc,#b\n",
          ",x,y,z\na,1,0,1\nb,0,1,1\n", "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {'w': 1}\n",
          "% bip weighted\n1 1 2\n1 2 3\n", "# index, name, x\n0,a,\"1,200\"\n1, b ,\" 0,5\"\n",
          "n:ID(P),x:int,y:IGNORE,:LABEL\na,1,2,P;Q\n", "# a\nb 1\n# b\nc\n", "1 a\n2 b\n#\n1 2\n",
          "DQc\n:Fa@x^\n", "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\na\tneighbor-of\tb\n",
          "a;b;1.200,5\nb;c;1,200\n", "graph_id,source,target,class\ng,a,b,1\nh,a,b,2\n\nid,name\nq,r\n"},
         2, read_with_any_options);
}

void check_molecule(const Graph& graph, Random& random) {
    if (random.chance(0.01)) draw::draw_graph(graph);
    const Graph copy = formats::graph_of_molecule(formats::write_smiles(graph, {}).text, [](auto, auto) {});
    if (similarity::same_molecule(graph, copy)) {
        EXPECT_EQ(similarity::molecule_hash(graph), similarity::molecule_hash(copy));
    }
}

void check_query(const pattern::Pattern& query) {
    EXPECT_NO_THROW(pattern::parse_pattern(pattern::print_pattern(query)));
}

TEST(Fuzz, Molecules) {
    const std::string drawing =
        "\n\n\n  6  6  0  0  0  0  0  0  0  0999 V2000\n"
        "    0.0000    0.0000    0.0000 C   0  0  1\n    1.0000    0.0000    0.0000 C   0  0\n"
        "    0.5000    0.8000    0.0000 N   0  0\n   -0.8000   -0.5000    0.0000 H   0  0\n"
        "    1.8000   -0.5000    0.0000 C   0  0\n    2.7000    0.0000    0.0000 C   0  0\n"
        "  1  2  1\n  2  3  1\n  3  1  1\n  1  4  1  1\n  2  5  2\n  5  6  1  6\n";
    const Texts seeds = {
        "C[C@H]1CC[C@@H](/C=C\\C=C/[C@]2([2H])C[N@]2C)CC1",
        "[H]/N=C(/[S@@](C)=O)[P@H]/C1=C/CCCCCC1",
        "*c1cccc(*)c1C=C[O] |$X_p;;;;;;OMe;$,^1:10,c:9,w:8.8,rb:1:*,u:2,&1:3,C:10.10,Sg:n:1,2::ht,f|",
        "*1C=C~C=*1[C@H](F)Cl |(0,1,;1,0,;2,1,3),wU:6.7,$Q_e;;;;;AH_p$,H:8.8,SgD:1:MRV_IMPLICIT_H:IMPL_H1|",
        "[$(F/C=C/?F),N;@@?H]([H])1[#6]=,:[C@TH2]\\1",
        drawing + "A    6\nCF3\nM  ZBO  1   2   0\nM  END\n",
        drawing + "  3 F    2   7   8\nM  STY  1   1 DAT\nM  SAL   1  1   3\nM  HYD  1   3   1\nM  END\n",
        "\n\n\n  0  0  0     0  0            999 V3000\nM  V30 BEGIN CTAB\nM  V30 COUNTS 4 3 0 0 0\n"
        "M  V30 BEGIN ATOM\nM  V30 1 S 0 0 1 0 CFG=1\nM  V30 2 O 1 0 0 0\nM  V30 3 C 0 1 0 0 HCOUNT=2\n"
        "M  V30 4 F -1 -1 0 0\nM  V30 END ATOM\nM  V30 BEGIN BOND\nM  V30 1 2 1 2\nM  V30 2 1 1 3 CFG=3\n"
        "M  V30 3 1 1 4\nM  V30 END BOND\nM  V30 BEGIN SGROUP\nM  V30 1 DAT 0 ATOMS=(1 3) FIELDNAME=\"a b\"\n"
        "M  V30 END SGROUP\nM  V30 END CTAB\nM  END\n"};
    fuzz(seeds, 3, [](std::string_view text, Random& random) {
        if (random.chance(0.2))
            return check_query(chemistry::parse_smarts(text, random.chance(0.5), true).pattern);
        if (random.chance(0.3) && is_valid_utf8(text))
            return check_query(
                formats::query_of_molecule(std::string(text), true, [](auto, auto) {}).pattern);
        formats::ReadSettings settings{.options = {{"chemistry", "true"}}};
        if (random.chance(0.3))
            settings.options.emplace_back("hydrogens", pick(random, Texts{"add", "keep", "remove"}));
        for (const auto& [name, graph] : formats::read_graphs(text, settings)) check_molecule(graph, random);
    });
}

// Nothing says that a user's own graph has the ligands that its configurations speak of.
TEST(Fuzz, MoleculesWrittenByHand) {
    const Texts seeds = {
        "(1:C {hydrogens: 1, chirality: 'clockwise'})-[:single]-(2:C {hydrogens: 1})-[:double {stereo: "
        "'cis'}]-"
        "(3:N {hydrogens: 1})-[:single]-(4:H {hydrogens: 0}), (5:F {hydrogens: 0})-[:single]-(1)-[:dative]-"
        "(6 {hydrogens: 0, charge: 1})"};
    fuzz(seeds, 2, [](std::string_view text, Random& random) { check_molecule(parse_graph(text), random); });
}

// One text holds all the parts, with "@" between them.
void fuzz_parts(const std::string& seed, const std::vector<std::string_view>& names) {
    fuzz({seed}, 1, [&](std::string_view rest, Random& random) {
        std::vector<formats::Part> parts;
        parts.reserve(names.size());
        for (const std::string_view name : names) parts.push_back({name, formats::take_until(rest, '@')});
        formats::ReadSettings settings;
        if (random.chance(0.5)) settings.options.emplace_back("properties", "true");
        formats::read_parts(parts, settings, check_record);
    });
}

TEST(Fuzz, Parts) {
    fuzz_parts("graph_id,id,label,x\ng,1,a,2\ng,2,b,3\nh,1,c,\n@graph_id,source,target,class\ng,1,2,y\n",
               {"nodes", "edges"});
    fuzz_parts("1, 2\n2, 1\n@1\n1\n2\n@5\n6\n5\n@0\n0\n@1\n-1\n@0.5, 1\n2, 3\n4, 5\n",
               {"A", "graph_indicator", "node_labels", "edge_labels", "graph_labels", "node_attributes"});
}

TEST(Fuzz, Gzip) {
    Texts seeds = from_samples([](const test::Sample& sample) { return test::gzipped(sample.content); });
    fuzz(seeds, 1, read_with_any_options);
}

constexpr const char* kWithProperties =
    R"((a:N {n: -1, t: "x\u00e9\n", b: true})-[:p {w: 1.5e3}]->(b {n: ''})<-[:p {w: 0.1}]-(a))";

TEST(Fuzz, GraphText) {
    Texts seeds = from_samples([](const test::Sample& sample) { return std::string(sample.graph); });
    seeds.insert(seeds.end(), 5, kWithProperties);
    fuzz(seeds, 2, [](std::string_view text, Random&) { check_graph(parse_graph(text)); });
}

TEST(Fuzz, GraphBinary) {
    Texts seeds =
        from_samples([](const test::Sample& sample) { return graph_to_wire(parse_graph(sample.graph)); });
    seeds.insert(seeds.end(), 5, graph_to_wire(parse_graph(kWithProperties)));
    fuzz(seeds, 2, [](std::string_view bytes, Random&) { check_graph(graph_from_wire(bytes)); });
}

TEST(Fuzz, NhBitmapText) {
    fuzz(bitmap_texts(), 1, [](std::string_view text, Random&) { check_bitmap(tale::parse_nhbitmap(text)); });
}

TEST(Fuzz, NhBitmapBinary) {
    Texts seeds = bitmap_texts();
    for (std::string& seed : seeds) seed = tale::parse_nhbitmap(seed);
    fuzz(seeds, 1, [](std::string_view bytes, Random&) { check_bitmap(bytes); });
}

}  // namespace
}  // namespace gm
