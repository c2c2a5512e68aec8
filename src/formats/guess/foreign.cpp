// Formats that have no reader. Most would pass for an edge list, so they are recognised in order to refuse
// them.
#include <array>
#include <set>

#include "formats/molecules/smiles_syntax.hpp"
#include "formats/readers.hpp"
#include "formats/text/xml.hpp"

namespace gm::formats {
namespace {

constexpr int kLinesToSearch = 6;     // for a mark, which a title or comments may precede
constexpr int kLinesToCompare = 200;  // for a format that has no mark

template <class Test>
bool any_first_line(std::string_view text, Test test) {
    Lines lines(text);
    for (int i = 0; i < kLinesToSearch && lines.next_filled(); ++i) {
        if (test(text.substr(lines.text().data() - text.data(), 200))) return true;
    }
    return false;
}

bool is_dot(std::string_view text) {
    return any_first_line(text, [](std::string_view head) {
        const bool has_brace = head.find('{') != std::string_view::npos;
        head = take_until(head, '{');
        return has_brace && is_one_of(take_word(head), {"graph", "digraph", "strict"});
    });
}

bool is_graph_literal(std::string_view text) {
    text = trim_start(text);
    const std::string_view line = trim(take_until(text, '\n'));
    return line.starts_with('(') && line.ends_with(')') &&
           (line.find(")-") != std::string_view::npos || line.find(")<-") != std::string_view::npos);
}

// "DL", and soon a size such as "N=5", "nr = 3" or "n 5".
bool is_ucinet(std::string_view text) {
    std::string head(trim_start(text).substr(0, 200));
    std::ranges::replace_if(
        head, [](char c) { return c == ',' || c == '='; }, ' ');
    std::string_view rest = head;
    if (!is_one_of(take_word(rest), {"dl"})) return false;
    while (!rest.empty()) {
        if (is_one_of(take_word(rest), {"n", "nr", "nc"})) return parse_count(take_word(rest)).has_value();
    }
    return false;
}

// A node a line, then a line of just "#", then edges between those nodes.
bool is_tgf(std::string_view text) {
    if (find_in_large(text, "\n#\n") == std::string_view::npos) return false;
    std::set<std::string_view> nodes;
    Lines lines(text);
    while (lines.next_filled() && !lines.text().starts_with('#')) {
        std::string_view rest = lines.text();
        if (!nodes.insert(take_word(rest)).second) return false;
    }
    if (nodes.empty() || lines.text() != "#") return false;
    int edges = 0;
    for (; edges < kLinesToCompare && lines.next_filled(); ++edges) {
        std::string_view rest = lines.text();
        if (!nodes.contains(take_word(rest)) || !nodes.contains(take_word(rest))) return false;
    }
    return edges > 0;
}

// A line of graph6 has its node count and then a bit for each pair, six to a character. sparse6 and digraph6
// start with a mark. Some short SMILES, such as CO, are valid graph6 too.
bool is_graph6(std::string_view text) {
    constexpr char kZero = '?', kLongCount = '~';
    bool is_no_molecule = false;
    Lines lines(text);
    for (int i = 0; i < kLinesToSearch && lines.next_filled(); ++i) {
        const bool is_marked = lines.text().starts_with(':') || lines.text().starts_with('&');
        const std::string_view line = lines.text().substr(is_marked ? 1 : 0);
        if (line.size() < 2 ||
            !std::ranges::all_of(line, [](char c) { return c >= kZero && c <= kLongCount; }))
            return false;
        const size_t count_size = line[0] == kLongCount ? 4 : 1;
        size_t nodes = 0;
        for (const char c : line.substr(count_size / 4, count_size - count_size / 4))
            nodes = nodes * 64 + (c - kZero);
        if (!is_marked && line.size() != count_size + (nodes * (nodes - 1) / 2 + 5) / 6) return false;
        is_no_molecule |= smiles_likeness(lines.text()) == SmilesLikeness::None;
    }
    return is_no_molecule;
}

bool is_biopax(std::string_view text) {
    return xml_root_name(text) == "RDF" && find_in_large(text, "biopax.org") != std::string_view::npos;
}

struct Foreign {
    std::string_view name;
    std::string_view hint;
    // It is known by one of these.
    std::string_view line_start{}, xml_root{};
    bool (*recognises)(std::string_view text) = nullptr;

    bool matches(std::string_view text) const {
        if (recognises != nullptr) return recognises(text);
        if (!xml_root.empty()) return xml_root_name(text) == xml_root;
        return any_first_line(text, [&](std::string_view head) {
            return equal_ignoring_case(head.substr(0, line_start.size()), line_start);
        });
    }
};

constexpr std::string_view kConvert = "Convert it to GraphML or to an edge list.";
constexpr std::string_view kByIgraph = "Convert it to GraphML, which igraph can do.";
constexpr std::string_view kByNetworkx = "Convert it to GraphML, which networkx can do.";

constexpr std::array kForeign = {
    Foreign{.name = "DOT", .hint = "Convert it with Graphviz's gv2gml.", .recognises = is_dot},
    Foreign{.name = "the text form of a graph",
            .hint = "Cast the text to graph.",
            .recognises = is_graph_literal},
    Foreign{.name = "UCINET DL", .hint = kByIgraph, .recognises = is_ucinet},
    Foreign{.name = "LGL", .hint = kByIgraph, .recognises = is_lgl},
    Foreign{.name = "TGF", .hint = kConvert, .recognises = is_tgf},
    Foreign{.name = "graph6 or its kin sparse6 and digraph6", .hint = kByNetworkx, .recognises = is_graph6},
    Foreign{.name = "BioPAX", .hint = "Convert it to SIF, which Paxtools can do.", .recognises = is_biopax},
    Foreign{.name = "SBGN-ML", .hint = "Export the pathway as SBML or GPML.", .xml_root = "sbgn"},
    Foreign{.name = "PSI-MI XML", .hint = "Export the interactions as PSI-MITAB.", .xml_root = "entrySet"},
    Foreign{"graph6", kByNetworkx, ">>graph6<<"},
    Foreign{"sparse6", kByNetworkx, ">>sparse6<<"},
    Foreign{"digraph6", kConvert, ">>digraph6<<"},
    Foreign{"GDF", kConvert, "nodedef>"},
    Foreign{"NetDraw's VNA", kConvert, "*node data"},
    Foreign{"NetDraw's VNA", kConvert, "*tie data"},
    Foreign{"Tulip's TLP", kConvert, "(tlp \""},
    Foreign{"RDF's Turtle", kConvert, "@prefix "},
    Foreign{"MOL2", "Convert it to SDF.", "@<TRIPOS>"},
    Foreign{"InChI", "Convert it to SMILES.", "InChI="},
    Foreign{"RXN", "Export the molecules as SDF.", "$RXN"},
};

[[noreturn]] void refuse(std::string_view name, std::string_view hint) {
    throw Error(sqlstate::kUnsupported, "cannot read the format of this input, which is " + std::string(name),
                std::string(hint));
}

}  // namespace

// "# node", and then a line for each of its neighbours, with or without a weight. Unlike the words of
// comments, some of those nodes are neighbours of others.
bool is_lgl(std::string_view text) {
    std::set<std::string_view> heads, neighbours, in_section;
    bool has_weights = false;
    std::optional<bool> starts_with_count;
    Lines lines(text);
    for (int i = 0; i < kLinesToCompare && lines.next_filled(); ++i) {
        std::string_view rest = lines.text();
        const std::string_view first = take_word(rest), second = take_word(rest);
        if (!rest.empty() || (first == "#" ? second.empty() : heads.empty())) return false;
        if (first == "#") {
            heads.insert(second);
            in_section = {second};
            continue;
        }
        if (!in_section.insert(first).second || (!second.empty() && !parse_number(second))) return false;
        neighbours.insert(first);
        has_weights |= !second.empty();
        if (!starts_with_count) starts_with_count = parse_count(lines.text()).has_value();
    }
    // GFU too has "# name" and a number, but then pairs of numbers.
    return !(has_weights && starts_with_count == true) &&
           std::ranges::any_of(heads, [&](std::string_view head) { return neighbours.contains(head); });
}

void refuse_foreign_formats(std::string_view text) {
    for (const Foreign& format : kForeign) {
        if (format.matches(text)) refuse(format.name, format.hint);
    }
    if (const std::string_view root = xml_root_name(text); !root.empty())
        refuse("XML with the root " + in_quotes(root),
               "Of XML, only GraphML, GEXF, XGMML, KGML, GPML and SBML can be read.");
}

}  // namespace gm::formats
