#include "formats/read.hpp"

#include <gtest/gtest.h>

#include "base/memory.hpp"
#include "formats/text/limits.hpp"
#include "formats/write/write.hpp"
#include "graph/text.hpp"
#include "support/errors.hpp"
#include "support/json_lexer.hpp"
#include "support/samples.hpp"
#include "support/sketch.hpp"

namespace gm::formats {
namespace {

using namespace std::string_literals;
using test::gzipped;

struct Outcome {
    std::vector<NamedGraph> graphs;
    std::string names, notices, error;
};

Outcome read(std::string_view content, OptionList options = {}, std::string_view format = "auto") {
    Outcome outcome;
    test::PlainJsonLexer json;
    const Notify notify = [&](std::string_view message, std::string_view) { outcome.notices += message; };
    outcome.error = test::error_of([&] {
        outcome.graphs = read_graphs(content, {format, std::move(options), &json, notify});
    });
    for (const NamedGraph& graph : outcome.graphs) outcome.names += graph.name + ' ';
    return outcome;
}

testing::AssertionResult gives(const Outcome& outcome, std::string_view expected, size_t position = 0) {
    if (position >= outcome.graphs.size()) return testing::AssertionFailure() << outcome.error;
    const Graph& graph = outcome.graphs[position].graph;
    return testing::AssertionResult(graph == parse_graph(expected)) << print_graph(graph);
}

testing::AssertionResult mentions(const std::string& text, std::string_view part) {
    return testing::AssertionResult(text.find(part) != std::string::npos)
           << '"' << text << "\" lacks \"" << part << '"';
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
    std::string out;
    for (size_t at; (at = text.find(from)) != std::string_view::npos; text.remove_prefix(at + from.size())) {
        (out += text.substr(0, at)) += to;
    }
    return out += text;
}

std::string repeated(std::string_view text, size_t times) {
    std::string out;
    while (times-- > 0) out += text;
    return out;
}

// The samples have no other letter beyond ASCII.
std::string latin1(std::string_view text) {
    return replaced(text, "é", "\xE9");
}

std::string utf16(std::string_view text, bool big_endian) {
    std::string out;
    for (const char c : latin1(text)) out += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return out;
}

std::string_view sample(std::string_view format) {
    const auto& all = test::samples();
    return std::find_if(all.begin(), all.end(), [&](const auto& one) { return one.format == format; })
        ->content;
}

TEST(Read, EachSampleByContentAndByName) {
    for (const test::Sample& sample : test::samples()) {
        for (const std::string_view format : {std::string_view("auto"), sample.format}) {
            const Outcome outcome = read(sample.content, {}, format);
            ASSERT_TRUE(gives(outcome, sample.graph)) << sample.content;
            EXPECT_EQ(outcome.graphs[0].name, sample.name) << sample.content;
            EXPECT_EQ(outcome.notices, sample.notice) << sample.content;
        }
    }
}

TEST(Read, HoweverAFileWasSaved) {
    for (const test::Sample& sample : test::samples()) {
        const std::string text(sample.content);
        const size_t half = text.size() / 2;
        for (const std::string& variant :
             {"\xEF\xBB\xBF" + text, "\xFF\xFE" + utf16(text, false), "\xFE\xFF" + utf16(text, true),
              utf16(text, false), utf16(text, true), latin1(text), replaced(text, "\n", "\r\n"),
              replaced(text, "\n", "\r"), replaced(text, "\n", "\r\r\n"), replaced(text, "\n", "\n\n"),
              "\n\n" + text + " \n\n", text.substr(0, text.size() - 1), text + '\x1A',
              "```text\n" + text + "```\n", "Our export, second version\n\n" + text, gzipped(text),
              gzipped(text.substr(0, half)) + gzipped(text.substr(half)) + "\0\0"s}) {
            EXPECT_TRUE(gives(read(variant), sample.graph)) << variant;
        }
    }
}

TEST(Read, CodePages) {
    EXPECT_TRUE(
        mentions(read("a b\nb caf\xE9\n").notices, "line 2, so its encoding is taken as windows-1252"));
    const std::string cyrillic = "a b\nb \xE1\xE5\xEB\xEE\xEA\n";
    EXPECT_EQ(read(cyrillic).error, "22021: input is not in the UTF-8 encoding: byte 0xe1 at line 2");
    EXPECT_TRUE(gives(read(cyrillic, {{"encoding", "WIN1251"}}), "(a:a)--(b:b)--(`белок`:`белок`)"));
    EXPECT_TRUE(gives(
        read(
            "<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xB3'/></graph></graphml>"),
        "(`ł`:`ł`)"));
    EXPECT_TRUE(mentions(read("a é\nb caf\xE9\n").error, "22021"));
    EXPECT_EQ(read("a b", {{"encoding", "utf-8//IGNORE"}}).error,
              "22023: unknown encoding \"utf-8//IGNORE\"");
    EXPECT_TRUE(gives(read("a\xC2\xA0z\n"), "(a:a)--(z:z)"));
}

TEST(Read, LayoutsOfOneEdgeList) {
    for (const std::string_view text : {"x y\ny z",
                                        "x\ty\ny z",
                                        "x y\ny\tz",
                                        "x;y\ny;z",
                                        "x, y\ny, z",
                                        "x|y\ny|z",
                                        "\"x\" \"y\"\n\"y\" \"z\"",
                                        "x y {}\ny z {'weight': 1, 'a': 2}",
                                        "x y 0,5\ny z 1,5",
                                        "x;y;0,5\ny;z;1,5",
                                        "sep=;\nx;y\ny;z",
                                        "SOURCE;TARGET\nx;y\n;\ny;z",
                                        ",source,target\n0,x,y\n1,y,z",
                                        "Title,\n,\nfrom,to\nx,y\ny,z",
                                        "Made today, by me\nGene A\tGene B\nx\ty\ny\tz",
                                        "Title\n# node1\tnode2\n# a note\nx\ty\ny\tz",
                                        "% edges from here to there\nx y\ny z",
                                        "protein1 protein2 combined_score\nx y 900\ny z 150",
                                        "first,second,count\nx,y,3\ny,z,4",
                                        "source,target\nx,y\nsource,target\ny,z",
                                        "source,target,weight\nx,y,1\ny,z,2\nTotal,,3",
                                        "A list of the edges\nx y\ny z"}) {
        EXPECT_TRUE(gives(read(text), "(x:x)--(y:y)--(z:z)")) << text;
    }
}

TEST(Read, NodesThatSoundLikeHeadersOrMolecules) {
    EXPECT_TRUE(gives(read("source target\ntarget x"), "(source:source)--(target:target)--(x:x)"));
    EXPECT_TRUE(gives(read("node1,node2\nnode3,node4"),
                      "(node1:node1)--(node2:node2), (node3:node3)--(node4:node4)"));
    EXPECT_TRUE(gives(read("B C\nC N"), "(B:B)--(C:C)--(N:N)"));
    EXPECT_TRUE(gives(read("FOS JUN"), "(FOS:FOS)--(JUN:JUN)"));
    EXPECT_TRUE(gives(read("t u\nv t"), "(v:v)--(t:t)--(u:u)"));
    EXPECT_TRUE(
        gives(read("New York,Los Angeles"), "(`New York`:`New York`)--(`Los Angeles`:`Los Angeles`)"));
}

TEST(Read, ThreeColumnsWithoutAHeader) {
    EXPECT_TRUE(gives(read("a b likes\nb c likes"), "(a:a)-[:likes]-(b:b)-[:likes]-(c:c)"));
    EXPECT_TRUE(gives(read("a likes b\nb likes c"), "(a:a)-[:likes]->(b:b)-[:likes]->(c:c)"));
    EXPECT_TRUE(gives(read("a,likes,b\nb,likes,c"), "(a:a)-[:likes]-(b:b)-[:likes]-(c:c)"));
    EXPECT_TRUE(gives(read("1 pp 2"), "(1:1)-[:pp]->(2:2)"));
    EXPECT_TRUE(mentions(read("x y z").error, "cannot tell whether the second or the third column"));
}

TEST(Read, EachGuessIsAnnounced) {
    EXPECT_TRUE(mentions(read("Left,Right\nx,y\ny,z").notices, "line 1 is taken as an edge"));
    EXPECT_TRUE(mentions(read("left,right\n1,2").notices, "line 1 is taken as a header"));
    EXPECT_TRUE(mentions(read("x,y\n#z,x\ny,w").notices, "line 2 is taken as a comment"));
    EXPECT_TRUE(mentions(read("x\ty\ny z").notices, "line 2 has no tab"));
    EXPECT_TRUE(mentions(read("1,2.0\n2,3.0").notices, R"("2.0" and "2" are taken as different nodes)"));
    EXPECT_TRUE(mentions(read("Title\n#g\n0\n0").notices, "above line 2 as a title"));
}

TEST(Read, ColumnOptions) {
    const std::string_view table = "net,u,v,kind,class,p\ng,a,b,x,K,0.9\nh,a,c,y,L,0.8\ng,b,c,z,M,0.1\n";
    const Outcome chosen = read(table, {{"source", "u"},
                                        {"target", "3"},
                                        {"edge_label", "KIND"},
                                        {"source_label", "class"},
                                        {"name", "net"},
                                        {"weight", "p"},
                                        {"min_weight", "0.5"},
                                        {"directed", "true"}});
    EXPECT_EQ(chosen.names, "g h ");
    EXPECT_TRUE(gives(chosen, "(a:K)-[:x]->(b:b)"));
    EXPECT_TRUE(gives(chosen, "(a:L)-[:y]->(c:c)", 1));
    EXPECT_EQ(read(table, {{"source", "u"}, {"target", "w"}}).error,
              "42703: column \"w\" is not in the header at line 1");
    EXPECT_TRUE(
        gives(read("source,target", {{"header", "false"}, {"node_labels", "false"}}), "(source)--(target)"));
    EXPECT_TRUE(gives(read("Left:Right\nx:y", {{"header", "true"}, {"delimiter", ":"}}), "(x:x)--(y:y)"));
    EXPECT_TRUE(gives(read("Source,Target,Type\na,b,Directed\nb,c,Undirected"), "(a:a)-->(b:b)--(c:c)"));
    EXPECT_TRUE(gives(read(sample("string"), {{"min_weight", "0.7"}}), "(AB:AB)--(CD:CD)"));
}

TEST(Read, GraphOptions) {
    EXPECT_TRUE(
        gives(read(sample("graphml"), {{"label", "id"}, {"edge_labels", "false"}, {"directed", "false"}}),
              "(a:a)--(b:b)--(c:c)"));
    EXPECT_TRUE(gives(read(sample("cyjs"), {{"edge_label", "name"}}), "(1:A)-[:`A (pp) B`]->(2:B)"));
    EXPECT_TRUE(mentions(read(sample("gml"), {{"label", "symbol"}}).error,
                         "the attribute \"symbol\", which is not there"));
    EXPECT_TRUE(gives(read(sample("gfu"), {}, "GFD"), "(0:C)--(1:O)-->(2:C)"));
    EXPECT_TRUE(gives(read(sample("pdb"), {{"cutoff", "7.5"}}), "(1:G)--(2:M)--(2A:X)"));
    EXPECT_TRUE(
        gives(read(sample("kgml"), {{"maps", "true"}, {"edge_labels", "true"}, {"node_labels", "false"}}),
              "(6)-[:component]-(1)-[:`activation, phosphorylation`]->(2)-[:product]->(4), "
              "(3)-[:substrate]->(2)-[:maplink]->(5)"));
    EXPECT_EQ(read("a b", {{"colour", "red"}}).error,
              "22023: unknown option \"colour\" for the format edgelist");
    EXPECT_EQ(read("a b", {{"directed", "2"}}).error,
              R"(22023: option "directed" must be true or false, not "2")");
    EXPECT_EQ(read("a b", {}, "xlsx").error, "22023: unknown format \"xlsx\"");
}

TEST(Read, LinksByIdOrByPosition) {
    const auto document = [](const std::string& nodes) {
        return R"({"nodes": [)" + nodes + R"(], "links": [{"source": 0, "target": 1}]})";
    };
    EXPECT_TRUE(gives(read(document(R"({"id": "x"}, {"id": "y"})")), "(x:x)--(y:y)"));
    EXPECT_TRUE(gives(read(document(R"({"name": "x"}, {"name": "x"})")), "(0:x)--(1:x)"));
    const std::string shuffled = document(R"({"id": 2}, {"id": 1}, {"id": 0})");
    EXPECT_TRUE(gives(read(shuffled), "(0:0)--(1:1), (2:2)"));
    EXPECT_TRUE(gives(read(shuffled, {{"links", "positions"}}), "(2:2)--(1:1), (0:0)"));
    EXPECT_TRUE(mentions(read(document(R"({"id": 1}, {"id": 2})")).notices, "positions"));
}

TEST(Read, Names) {
    const Outcome repeats = read("CC x\nCC x_2\nCC x\nCC\nCC x");
    EXPECT_EQ(repeats.names, "x x_2 x_3 4 x_4 ");
    EXPECT_EQ(repeats.notices, R"(graph names repeat: renamed 2 graphs, the first from "x" to "x_3")");
    EXPECT_EQ(read("CC", {{"default_name", "f"}}).names, "f ");
    EXPECT_EQ(read("CC\nCCC", {{"default_name", "f"}}).names, "f_1 f_2 ");
    EXPECT_EQ(read(sample("sdf"), {{"name", "code"}}).names, "M-1 2 ");
    EXPECT_EQ(read(sample("pdb")).names, "9XYZ_A 9XYZ_B ");
    EXPECT_EQ(read(replaced(sample("sdf"), "methoxide", "InChI=1S/x")).names, "InChI=1S/x 2 ");
}

TEST(Read, Hydrogens) {
    const auto count = [](std::string_view smiles, std::optional<std::string> hydrogens) {
        return read(smiles, {{"hydrogens", std::move(hydrogens)}}, "smiles").graphs.at(0).graph.node_count();
    };
    const std::vector<std::pair<std::string_view, uint32_t>> with_all = {
        {"C", 5},       {"c1ccccc1", 12}, {"c1cc[nH]c1", 10},    {"Cn1cccc1", 13},
        {"c1ccsc1", 9}, {"CS(=O)C", 10},  {"CN(=O)=O", 7},       {"[NH4+]", 5},
        {"[CH3]", 4},   {"[H]C", 5},      {"O=c1cccc[nH]1", 12}, {"N->[Pt]", 5}};
    for (const auto& [smiles, atoms] : with_all) EXPECT_EQ(count(smiles, "add"), atoms) << smiles;
    EXPECT_EQ(count("[H]C[2H].[H][H].[H+]", {}), 5);
    EXPECT_EQ(count("[H]C[2H].[H][H].[H+]", "keep"), 6);
    EXPECT_EQ(count("[H]C[2H].[H][H].[H+]", "remove"), 1);
    const Outcome ions = read(sample("sdf"), {{"hydrogens", "add"}});
    EXPECT_TRUE(gives(ions, "(3:H)--(1:C)--(2:O), (4:H)--(1)--(5:H)"));
    EXPECT_TRUE(gives(ions, "(3:H)--(1:N)--(2:C)--(5:H), (4:H)--(1), (2)--(6:H)", 1));
}

TEST(Read, BondLabels) {
    const OptionList labelled = {{"bond_labels", "true"}, {"node_labels", "false"}};
    EXPECT_TRUE(gives(read("C=%10CC%10#N", labelled),
                      "(1)-[:single]-(2)-[:single]-(3)-[:double]-(1), (3)-[:triple]-(4)"));
    EXPECT_TRUE(gives(read("c1cc1c1cc1", labelled),
                      "(1)-[:aromatic]-(2)-[:aromatic]-(3)-[:aromatic]-(1), (3)-[:single]-(4), "
                      "(4)-[:aromatic]-(5)-[:aromatic]-(6)-[:aromatic]-(4)"));
}

TEST(Read, SkipErrors) {
    const Outcome smiles = read("CCC(\nCCO\nCC)\n", {{"skip_errors", "true"}});
    EXPECT_EQ(smiles.names, "2 ");
    EXPECT_TRUE(mentions(smiles.notices, "skipped 2 invalid records, the first at line 1"));
    EXPECT_EQ(read(replaced(sample("sdf"), "  1  3  1", "  1  9  1"), {{"skip_errors", "true"}}).names, "2 ");
}

TEST(Read, FaultsComeWithLineAndCause) {
    const std::vector<std::pair<std::string, std::string_view>> faults = {
        {"#g\n2\nC\nO\n1\n0 2\n", "gfu input at line 6: an edge names node 2"},
        {"#g\n2\nC\nO\n2\n0 1\n", "gfu input at line 6: the file ends before the last edge"},
        {"#g\n1\nC\n0\n0 0\n", "gfu input at line 5: expected \"#\""},
        {"t 3 2\nv 0 1\nv 1 1\nv 2 1\ne 0 1\n", "gspan input at line 1: the counts do not fit"},
        {"t # 0\nv 0 1\ne 0 1\n", "gspan input at line 3: an edge names node \"1\""},
        {"graph [\n node [ id 1 ]\n", "gml input at line 3: the file ends without the \"]\""},
        {"graph [\n node [ id 1 ]\n node [ id 1 ] ]", "gml input at line 3: node \"1\" is declared twice"},
        {"graph [ node [ id 1 ] ]\n edge [ source 1 target 1 ]", "gml input at line 2: this edge is outside"},
        {"<graphml>\n<graph>\n</graphml>\n\n", "graphml input at line 3: start-end tags mismatch"},
        {"<graphml><graph><node id='a'/>\n<edge source='a' target='b'/></graph></graphml>",
         "line 2: an edge names node \"b\""},
        {"<graphml><graph>\n<hyperedge/></graph></graphml>",
         "line 2: the element \"hyperedge\" is not supported"},
        {"<!DOCTYPE graphml [\n<!ENTITY a 'b'>]><graphml/>", "line 2: entity declarations are not supported"},
        {"<pathway>\n<relation entry1='1'/></pathway>", "kgml input at line 2: "},
        {"{\"nodes\": [],\n\"links\": [}", "json input at line 2: expected a value"},
        {"{\"nodes\": [],\n\"adjacency\": []}", "json input at line 1: the graph has no \"links\""},
        {"LEDA.GRAPH\nx\nx\n-2\n2\n|{a}|\n0\n", "leda input at line 7: expected a label"},
        {"CCO\nC1CC\n", "smiles input at line 2: ring 1 is never closed"},
        {"CCO\nCC[Xx]\n", "smiles input at line 2: unknown element \"Xx\""},
        {"CCO\nCC=\n", "smiles input at line 2: an atom is missing"},
        {"CCO\nC1C1\n", "smiles input at line 2: a ring repeats a bond"},
        {replaced(sample("sdf"), "  3  2  0", "  3  1  0"), "sdf input at line 9: there are more bonds"},
        {replaced(sample("sdf"), "  3  2  0", "  4  2  0"), "sdf input at line 8: expected an atom"},
        {replaced(sample("sdf"), "V2000", "V3000"), "sdf input at line 11: the molecule ends without"},
        {replaced(sample("pdb"), "14.001", "14,001"), "pdb input at line 7: expected coordinates"},
        {"a pp b\nb pp c\nc pp a\nd pp\n", "sif input at line 4: the relation \"pp\" has no target"},
        {"source,target\na,b\nSmith, J,b\n", "edgelist input at line 3: expected 2 columns, found 3"},
        {"a b\nb c\nNew York a\n", "edgelist input at line 3: expected 2 columns, found 3"},
        {"a,b\nb,c\nc\n", "edgelist input at line 3: expected 2 columns, found 1"},
        {"a,b\n\"b,c\nc,d\n", "edgelist input at line 2: a quote is never closed"},
        {",a,b\nx,y,z\ny,z,w\n", "line 1: the header does not say which columns"},
        {"source,target\n", "line 1: there are no edges"},
        {gzipped("a b\n").substr(0, 15), "22P03: invalid gzip data: it ends too soon"},
        {"digraph {\n graph [rankdir=LR]\n a -> b\n}",
         "0A000: cannot read the format of this input, which is DOT"},
        {"(a)--(b), (b)--(c)", "the text form of a graph"},
        {"<gxl/>", "XML with the root \"gxl\""},
        {"PK\3\4...", "zip archive"},
        {"hello", "cannot tell the format"},
        {" \n", "input is empty"}};
    for (const auto& [content, cause] : faults) EXPECT_TRUE(mentions(read(content).error, cause));
}

TEST(Read, Limits) {
    const std::string megabyte = gzipped(std::string(kMegabyte, 'a'));
    for (const std::string& content :
         {repeated(megabyte, 100), repeated("a b ", kMaxPieceBytes / 4 + 1),
          "a,b" + repeated(",c", kMaxColumns), "{\"nodes\": " + repeated("[", 1000),
          "graph [ " + repeated("a [ ", 1000),
          "<graphml>" + repeated("<graph><edge source='a' target='a'>", 1000) +
              repeated("</edge></graph>", 1000) + "</graphml>"}) {
        EXPECT_EQ(read(content).error.substr(0, 5), sqlstate::kLimitExceeded) << content.substr(0, 20);
    }
    EXPECT_EQ(read("C" + repeated("(C", 20000) + repeated(")", 20000)).graphs.at(0).graph.node_count(),
              20001);
}

TEST(Read, XmlCountsAgainstTheMemoryLimit) {
    const std::string document = "<graphml><graph/>" + repeated("<x/>", 100000) + "</graphml>";
    const size_t limit = memory_limit();
    const size_t before = memory_in_use();
    set_memory_limit(kMegabyte);
    EXPECT_THROW(read_graphs(document), MemoryLimitExceeded);
    set_memory_limit(limit);
    EXPECT_EQ(memory_in_use(), before);
    EXPECT_EQ(read_graphs(document).size(), 1);
}

TEST(Read, WhatGraphWriteWrote) {
    Random random(1);
    std::vector<Graph> graphs;
    graphs.push_back(parse_graph("(` a\t`:`<b>&\"`)-[:` \n`]->(`é\r`:``), (`\\u`:` `)"));
    graphs.emplace_back();
    for (int i = 0; i < 200; ++i)
        graphs.push_back(test::random_sketch(random, test::random_shape(random, 8)).graph());
    for (const Graph& graph : graphs) {
        for (const std::string_view format : {"graphml", "json", "gfu", "gfd", "geu"}) {
            Written written;
            if (test::error_of([&] { written = write_graph(graph, format, "g"); }) != "no error") continue;
            EXPECT_TRUE(gives(read(written.text, {}, format == "gfd" ? format : "auto"), print_graph(graph)))
                << written.text;
        }
    }
}

}  // namespace
}  // namespace gm::formats
