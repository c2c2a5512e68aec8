// gSpan: "t # name", then "v id label" and "e a b [label]" lines. The subgraph-matching benchmarks open a
// graph with "t nodes edges" or "t name nodes" instead, and some follow a node's label with its degree.
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

bool next_statement(Lines& lines) {
    return lines.next_uncommented("#%");
}

bool opens_graph(std::string_view line) {
    return is_one_of(take_word(line), {"t", "t#"});
}

class GraphSection {
public:
    explicit GraphSection(const Lines& lines) : first_line_(lines.number()) {
        if (!opens_graph(lines.text())) {
            lines.fail("expected \"t\" to open a graph, found " + in_quotes(lines.text()));
        }
        std::string_view rest = trim(lines.text().substr(1));
        if (rest.starts_with('#')) {
            rest.remove_prefix(1);
            const size_t star = rest.find(" * ");  // gSpan's output adds "* support"
            name_ = trim(rest.substr(0, star));
            if (star != std::string_view::npos) support_ = trim(rest.substr(star + 3));
            return;
        }
        name_ = take_word(rest);
        if (!rest.empty()) stated_count_ = lines.count_in(take_word(rest), "a count");
    }

    void add(const Lines& lines) {
        std::string_view rest = lines.text();
        const std::string_view kind = take_word(rest);
        if (is_one_of(kind, {"v"})) {
            add_node(lines, rest);
        } else if (is_one_of(kind, {"e", "u"})) {
            const Node source = take_node(lines, rest);
            const Node target = take_node(lines, rest);
            graph_.add_edge(source, target, rest.empty() ? OptionalText() : trim(rest));
            ++edge_lines_;
        } else if (!is_one_of(kind, {"x", "x:"})) {  // where a mined pattern occurs
            lines.fail("expected a t, v or e line, found " + in_quotes(lines.text()));
        }
    }

    void emit(Reading& reading) const {
        if (name_ == "-1" && graph_.node_count() == 0) return;  // marks the end of the file
        const bool sized = parse_count(name_) == graph_.node_count() && stated_count_ == edge_lines_;
        if (stated_count_ && !sized && stated_count_ != graph_.node_count()) {
            throw Malformed(first_line_,
                            "the counts do not fit the " + std::to_string(graph_.node_count()) +
                                " nodes and " + std::to_string(edge_lines_) + " edges that follow",
                            "Check that the file is whole.");
        }
        reading.add_field("support", support_);
        reading.emit(sized ? "" : name_, graph_);
    }

private:
    void add_node(const Lines& lines, std::string_view rest) {
        const std::string_view id = take_word(rest);
        if (id.empty()) lines.fail("a node has no id");
        if (graph_.find_node(id) != kNoNode) lines.fail("node " + in_quotes(id) + " is declared twice");
        const std::string_view label = stated_count_ ? take_word(rest) : trim(rest);
        graph_.add_node(id, label.empty() ? id : label);
    }

    Node take_node(const Lines& lines, std::string_view& rest) const {
        const std::string_view id = take_word(rest);
        if (id.empty()) lines.fail("an edge needs two nodes");
        const Node node = graph_.find_node(id);
        if (node == kNoNode) lines.fail("an edge names node " + in_quotes(id) + ", which is not declared");
        return node;
    }

    size_t first_line_;
    std::string_view name_, support_;
    std::optional<uint32_t> stated_count_;
    uint32_t edge_lines_ = 0;
    GraphBuilder graph_;
};

}  // namespace

bool is_gspan(std::string_view text) {
    Lines lines(text);
    if (!next_statement(lines) || !opens_graph(lines.text())) return false;
    std::string_view header = lines.text().substr(1);
    if (take_word(header).starts_with('#')) return true;
    if (!next_statement(lines)) return false;
    std::string_view node = lines.text();
    return is_one_of(take_word(node), {"v"}) && parse_count(take_word(node)).has_value();
}

void read_gspan(Reading& reading) {
    Lines lines(reading.text);
    for (bool more = next_statement(lines); more;) {
        GraphSection section(lines);
        while ((more = next_statement(lines)) && !opens_graph(lines.text())) section.add(lines);
        section.emit(reading);
    }
}

}  // namespace gm::formats
