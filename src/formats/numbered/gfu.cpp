// GFU and its kin: "#name", the node count, a label a line, the edge count, and "a b [label]" a line.
// Nothing in the content tells the directed forms (GFD, GED) from the undirected ones (GFU, GEU).
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

// Starts on a '#' line and stops on the node count. Of several '#' lines, the last is the name.
std::string_view read_name(Lines& lines) {
    if (!lines.text().starts_with('#')) {
        lines.fail("expected \"#\" and the name of a graph, found " + in_quotes(lines.text()),
                   "Check the edge count of the graph before it.");
    }
    std::string_view name = lines.text();
    while (lines.expect("the node count").starts_with('#')) name = lines.text();
    return trim(name.substr(1));
}

Node take_node(const Lines& lines, std::string_view& rest, uint32_t node_count) {
    const Node node = lines.count_in(take_word(rest), "an edge as two node numbers");
    if (node >= node_count) {
        lines.fail("an edge names node " + std::to_string(node) + ", but the node count is " +
                       std::to_string(node_count),
                   "Nodes are numbered from 0.");
    }
    return node;
}

void read_all(Reading& reading, bool directed) {
    for (Lines lines(reading.text); lines.next_filled();) {
        const std::string_view name = read_name(lines);
        GraphBuilder graph;
        const uint32_t nodes = lines.count_in(lines.text(), "the node count");
        for (Node node = 0; node < nodes; ++node) {
            graph.add_node(std::to_string(node), lines.expect("the last node label"));
        }
        for (uint32_t left = lines.count_in(lines.expect("the edge count"), "the edge count"); left > 0;
             --left) {
            std::string_view rest = lines.expect("the last edge");
            const Node source = take_node(lines, rest, nodes);
            const Node target = take_node(lines, rest, nodes);
            graph.add_edge(source, target, rest.empty() ? OptionalText() : trim(rest));
        }
        reading.emit(name, graph, directed);
    }
}

}  // namespace

bool is_gfu(std::string_view text) {
    Lines lines(text);
    bool named = false;
    while (lines.next_filled() && lines.text().starts_with('#')) named = true;
    return named && parse_count(lines.text()) && !is_lgl(text);
}

void read_gfu(Reading& reading) {
    read_all(reading, false);
}

void read_gfd(Reading& reading) {
    read_all(reading, true);
}

}  // namespace gm::formats
