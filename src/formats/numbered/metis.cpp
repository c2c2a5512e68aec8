// METIS: "nodes edges [code [weights]]", then for each node a line with its neighbours, numbered from 1. The
// code's three digits say whether a line starts with a size, whether weights follow that, and whether each
// neighbour has a weight after it. A blank line is a node without neighbours.
#include "formats/numbered/numbered_graph.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

struct MetisFile {
    GraphBuilder graph;
    std::vector<Arc> arcs;
    Node nodes_read = 0;
    uint64_t stated_edges = 0;
    bool like_edge_list = true;  // every line has two words
};

bool lists_edges_twice(const MetisFile& file) {
    return file.arcs.size() == 2 * file.stated_edges && is_symmetric(file.arcs);
}

size_t filled_lines(Lines lines, size_t most) {
    size_t count = 0;
    while (count <= most && lines.next_uncommented("%")) ++count;
    return count;
}

// To guess, `reading` and `edges` are null. The text may then be only the start of a file.
MetisFile parse_metis(std::string_view text, Reading* reading, WeightedEdges* edges) {
    Lines lines(text);
    skip_to_counts(lines, reading);
    std::string_view rest = lines.text();
    const Numbering nodes{lines.count_in(take_word(rest), "the node count"), 1};
    MetisFile file;
    file.stated_edges = lines.count_in(take_word(rest), "the edge count");
    const uint32_t code = rest.empty() ? 0 : lines.count_in(take_word(rest), "a code");
    if (code > 111 || code % 10 > 1 || code / 10 % 10 > 1)
        lines.fail("the code must be up to three binary digits");
    const uint32_t weights =
        rest.empty() ? code / 10 % 10 : lines.count_in(take_word(rest), "a count of weights");
    if (!rest.empty()) lines.fail("more follows the counts");
    const size_t filled = filled_lines(lines, nodes.count);
    if (filled > nodes.count) lines.fail("there are more lines than nodes");

    const auto take_property = [&](Node node, const std::string& name) {
        const std::string_view number = take_number(lines, rest, "a " + name);
        if (reading != nullptr && reading->properties.wants(name))
            file.graph.set_node_property(node, name, reading->properties.number_or_text(name, number));
    };
    if (reading != nullptr) nodes.add_nodes(file.graph, lines);
    for (Node& node = file.nodes_read; node < nodes.count && lines.next();) {
        rest = lines.text();
        if (rest.starts_with('%') || (rest.empty() && filled == nodes.count)) continue;
        if (code >= 100) take_property(node, "size");
        for (uint32_t i = 0; i < weights; ++i)
            take_property(node, i == 0 ? "weight" : "weight" + std::to_string(i + 1));
        const size_t before = file.arcs.size();
        while (!rest.empty()) {
            const Node neighbour = nodes.take_node(lines, rest);
            if (neighbour == node) lines.fail("a node is its own neighbour");
            const std::string_view weight = code % 10 == 1 ? take_number(lines, rest, "a weight") : "1";
            file.arcs.push_back({node, neighbour, edges != nullptr ? edges->weight_of(weight) : Weight()});
        }
        file.like_edge_list &= code == 0 && (file.arcs.size() == before + 2 || file.arcs.size() == before);
        ++node;
    }
    if (lines.next_uncommented("%")) lines.fail("more follows the last node");
    if (reading != nullptr && !lists_edges_twice(file))
        lines.fail("the lines do not list " + counted(file.stated_edges, "edge") + " at both ends",
                   "Check that the file is whole.");
    return file;
}

}  // namespace

Fit fit_of_metis(std::string_view text, const Options&) {
    try {
        const std::string_view start = lines_to_guess_from(text);
        MetisFile file = parse_metis(start, nullptr, nullptr);
        if (start.size() == text.size()) {
            if (file.arcs.empty() || !lists_edges_twice(file)) return Fit::None;
            return file.like_edge_list ? Fit::Possible : Fit::Clear;
        }
        // Of a longer file, only the edges among the first nodes can be checked.
        // A list of edges has as many words on each line.
        const bool is_ragged = file.arcs.size() % std::max<Node>(file.nodes_read, 1) != 0;
        std::erase_if(file.arcs, [&](const Arc& arc) { return arc.target >= file.nodes_read; });
        const bool has_signs = is_ragged || !file.arcs.empty();
        return !file.like_edge_list && has_signs && is_symmetric(file.arcs) ? Fit::Clear : Fit::None;
    } catch (const Malformed&) {
        return Fit::None;
    }
}

void read_metis(Reading& reading) {
    WeightedEdges edges(reading);
    MetisFile file = parse_metis(reading.text, &reading, &edges);
    for (const Arc& arc : file.arcs) edges.add(file.graph, arc);
    reading.emit({}, file.graph);
}

}  // namespace gm::formats
