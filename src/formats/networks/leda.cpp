// LEDA's native format: a header, the nodes as "|{label}|", and the edges as "a b reverse |{label}|".
// Nodes are numbered from 1.
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

bool next_entry(Lines& lines) {
    return lines.next_uncommented("#");
}

std::string_view expect_entry(Lines& lines, std::string_view what) {
    while (lines.expect(what).starts_with('#')) continue;
    return lines.text();
}

OptionalText label_in(const Lines& lines, std::string_view text) {
    if (text.size() < 4 || !text.starts_with("|{") || !text.ends_with("}|")) {
        lines.fail("expected a label as |{...}|, found " + in_quotes(lines.text()),
                   "Check the counts of nodes and edges.");
    }
    return unless_empty(trim(text.substr(2, text.size() - 4)));
}

Node take_numbered_node(const Lines& lines, std::string_view& rest, uint32_t node_count) {
    const uint32_t number = lines.count_in(take_word(rest), "an edge as two node numbers");
    if (number == 0 || number > node_count) {
        lines.fail("an edge names node " + std::to_string(number) + ", but nodes are numbered from 1 to " +
                   std::to_string(node_count));
    }
    return number - 1;
}

void read_nodes(Lines& lines, GraphBuilder& graph) {
    const uint32_t count = lines.count_in(lines.text(), "the node count");
    bool labelled = false;
    for (Node node = 0; node < count; ++node) {
        graph.add_node(std::to_string(node + 1), label_in(lines, expect_entry(lines, "the last node")));
        labelled |= graph.has_label(node);
    }
    for (Node node = 0; node < count && !labelled; ++node)
        graph.add_node(graph.id(node), std::to_string(node + 1));
}

void read_edges(Lines& lines, GraphBuilder& graph) {
    for (uint32_t left = lines.count_in(expect_entry(lines, "the edge count"), "the edge count"); left > 0;
         --left) {
        std::string_view rest = expect_entry(lines, "the last edge");
        const Node source = take_numbered_node(lines, rest, graph.node_count());
        const Node target = take_numbered_node(lines, rest, graph.node_count());
        if (!trim(rest).starts_with('|')) take_word(rest);
        graph.add_edge(source, target, rest.empty() ? std::nullopt : label_in(lines, trim(rest)));
    }
}

}  // namespace

bool is_leda(std::string_view text) {
    Lines lines(text);
    return next_entry(lines) && equal_ignoring_case(lines.text(), "LEDA.GRAPH");
}

void read_leda(Reading& reading) {
    for (Lines lines(reading.text); next_entry(lines);) {
        // LEDA's editor appends how the graph is drawn.
        if (reading.count() > 0 && lines.text().starts_with("GraphWin ")) return;
        if (!equal_ignoring_case(lines.text(), "LEDA.GRAPH")) {
            lines.fail("expected \"LEDA.GRAPH\" or the end of the file, found " + in_quotes(lines.text()));
        }
        expect_entry(lines, "the type of the nodes");
        expect_entry(lines, "the type of the edges");
        // Old files have no line for the direction, and are directed.
        const std::string_view direction = expect_entry(lines, "the node count");
        if (direction == "-1" || direction == "-2") expect_entry(lines, "the node count");
        GraphBuilder graph;
        read_nodes(lines, graph);
        read_edges(lines, graph);
        reading.emit({}, graph, direction != "-2");
    }
}

}  // namespace gm::formats
