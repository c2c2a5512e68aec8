// DIMACS: "p problem nodes edges", then "e a b" for an edge, "a a b ..." for an arc and "n a label" for a
// node. Lines that start with "c" are comments. PACE's files leave out the "e".
#include <array>

#include "formats/numbered/numbered_graph.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

bool next_descriptor(Lines& lines) {
    while (lines.next_uncommented("%#")) {
        std::string_view rest = lines.text();
        if (take_word(rest) != "c") return true;
    }
    return false;
}

// What the numbers after the ends of an edge are.
std::array<std::string_view, 3> value_names(std::string_view problem) {
    if (problem == "min") return {"low", "capacity", "cost"};
    return {problem == "max" ? "capacity" : "weight"};
}

}  // namespace

bool is_dimacs(std::string_view text) {
    Lines lines(text);
    if (!next_descriptor(lines)) return false;
    std::string_view rest = lines.text();
    return take_word(rest) == "p" &&
           is_one_of(take_word(rest),
                     {"edge", "edges", "col", "clq", "sp", "max", "min", "asn", "mat", "tw", "ds", "cnf"}) &&
           parse_count(take_word(rest)) && parse_count(take_word(rest));
}

void read_dimacs(Reading& reading) {
    Lines lines(reading.text);
    std::string_view rest = next_descriptor(lines) ? lines.text() : "";
    if (take_word(rest) != "p") lines.fail("expected a line such as \"p edge 5 6\"");
    const std::string_view problem = take_word(rest);
    if (problem == "cnf") lines.fail("the file holds a formula, not a graph");
    const Numbering nodes{lines.count_in(take_word(rest), "the node count"), 1};
    const uint64_t stated = lines.count_in(take_word(rest), "the edge count");
    GraphBuilder graph;
    nodes.add_nodes(graph, lines);

    uint64_t found = 0;
    bool directed = false;
    while (next_descriptor(lines)) {
        rest = lines.text();
        const std::string_view kind = is_digit(rest[0]) ? "e" : take_word(rest);
        if (!is_one_of(kind, {"e", "a", "n"}))
            lines.fail("expected an e, a or n line, found " + in_quotes(lines.text()));
        const Node source = nodes.take_node(lines, rest);
        if (is_one_of(kind, {"n"})) {
            if (graph.has_label(source))
                lines.fail("node " + in_quotes(graph.id(source)) + " is described twice");
            graph.set_label(source, unless_empty(trim(rest)));
            continue;
        }
        const Node target = nodes.take_node(lines, rest);
        const bool is_arc = is_one_of(kind, {"a"});
        if (found++ > 0 && is_arc != directed) lines.fail("the file has both edges and arcs");
        directed = is_arc;
        const uint32_t edge = graph.add_edge(source, target);
        for (const std::string_view name : value_names(problem)) {
            if (name.empty() || rest.empty()) break;
            const std::string_view number = take_number(lines, rest, "a number");
            if (reading.properties.wants(name))
                graph.set_edge_property(edge, name, reading.properties.number_or_text(name, number));
        }
    }
    // Published colouring problems differ in whether they list, and whether they count, an edge twice.
    if (found != stated) {
        const std::string fault =
            "the file states " + counted(stated, "edge") + " and lists " + std::to_string(found);
        if (directed || (found != 2 * stated && 2 * found != stated))
            lines.fail(fault, "Check that the file is whole.");
        reading.notify(fault);
    }
    reading.add_field("problem", problem);
    reading.emit({}, graph, directed);
}

}  // namespace gm::formats
