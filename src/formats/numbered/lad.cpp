// LAD: the node count, then for each node a line with its degree and its neighbours, numbered from 0. In the
// labelled form, the line starts with the node's label.
#include "formats/numbered/numbered_graph.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

struct LadFile {
    GraphBuilder graph;
    std::vector<Arc> arcs;
    bool labelled = false;
    bool like_edge_list = true;  // no line has more than three words
};

LadFile parse_lad_as(Lines lines, bool labelled, bool is_whole) {
    LadFile file;
    file.labelled = labelled;
    const Numbering nodes{lines.count_in(lines.text(), "the node count"), 0};
    for (Node node = 0; node < nodes.count && (is_whole || !trim_start(lines.rest()).empty()); ++node) {
        std::string_view rest = lines.expect("the last node");
        file.graph.add_node(std::to_string(node), labelled ? OptionalText(take_word(rest)) : OptionalText());
        const uint32_t degree = lines.count_in(take_word(rest), "a degree");
        for (uint32_t i = 0; i < degree; ++i) file.arcs.push_back({node, nodes.take_node(lines, rest)});
        if (!rest.empty())
            lines.fail("the node has more neighbours than its degree of " + std::to_string(degree));
        file.like_edge_list &= degree <= 1;
    }
    if (lines.next_filled()) lines.fail("more follows the last node");
    return file;
}

// A guess may have only the start of a file.
LadFile parse_lad(std::string_view text, const Reading* reading, bool is_whole = true) {
    Lines lines(text);
    skip_to_counts(lines, reading);
    try {
        return parse_lad_as(lines, false, is_whole);
    } catch (const Malformed& plain_fault) {
        try {
            return parse_lad_as(lines, true, is_whole);
        } catch (const Malformed&) {
            throw plain_fault;
        }
    }
}

}  // namespace

Fit fit_of_lad(std::string_view text, const Options&) {
    try {
        const std::string_view start = lines_to_guess_from(text);
        const LadFile file = parse_lad(start, nullptr, start.size() == text.size());
        // An edge list may start with a count too. So if only the start of the file was checked, and it looks
        // like an edge list, it is not taken for LAD.
        if (file.like_edge_list && start.size() < text.size()) return Fit::None;
        if (file.graph.node_count() == 0) return Fit::None;
        return file.labelled && file.like_edge_list ? Fit::Possible : Fit::Clear;
    } catch (const Malformed&) {
        return Fit::None;
    }
}

void read_lad(Reading& reading) {
    LadFile file = parse_lad(reading.text, &reading);
    const bool directed = !is_symmetric(file.arcs);
    if (directed && !reading.options.flag("directed")) {
        reading.notify("some edges are listed at one end only, so the graph is taken as directed",
                       R"(The option "directed" says which it is.)");
    }
    for (const Arc& arc : file.arcs) file.graph.add_edge(arc.source, arc.target);
    reading.emit({}, file.graph, directed);
}

}  // namespace gm::formats
