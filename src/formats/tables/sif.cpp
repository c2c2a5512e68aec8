// Cytoscape's simple interaction format: "source relation target..." or a lone node on each line. If any
// line has a tab, only tabs divide, and names may have spaces.
#include "formats/readers.hpp"
#include "formats/tables/edge_layout.hpp"

namespace gm::formats {
namespace {

bool has_tabs(std::string_view text) {
    if (find_in_large(text, "\t") == std::string_view::npos) return false;
    for (Lines lines(text); lines.next_uncommented("#");) {
        if (lines.text().find('\t') != std::string_view::npos) return true;
    }
    return false;
}

// Empty at the end of the line. A spreadsheet may have put quotes around the name.
std::string_view take_name(std::string_view& rest, bool tabs) {
    rest = trim_start(rest);
    if (!tabs && rest.starts_with('"') && rest.find('"', 1) != std::string_view::npos) {
        rest.remove_prefix(1);
        return take_until(rest, '"');
    }
    const std::string_view name = tabs ? trim(take_until(rest, '\t')) : take_word(rest);
    const bool quoted = name.size() > 2 && name.starts_with('"') && name.ends_with('"');
    return quoted ? name.substr(1, name.size() - 2) : name;
}

// SIF has no header, and any sentence is a valid line. So a title is known by the blank line below it, by its
// spaces, and by a start that shares no word with the rest.
bool starts_with_title(std::string_view text) {
    Lines lines(text);
    if (!lines.next_uncommented("#")) return false;
    std::string_view line = lines.text();
    if (line.find('\t') != std::string_view::npos || !lines.next() || !lines.text().empty()) return false;
    const std::string_view rest = lines.rest();
    const auto is_new = [&](std::string_view word) {
        return !word.empty() && word.size() < 100 && find_in_large(rest, word) == std::string_view::npos;
    };
    return lines.next_filled() && is_new(take_word(line)) && is_new(take_word(line));
}

}  // namespace

bool is_sif(std::string_view text) {
    const Table table(text);
    if (table.delimiter() != '\t' && table.delimiter() != ' ') return false;
    const EdgeLayout layout = find_edge_layout(table, Options::none());
    return layout.header == nullptr && layout.relation_in_middle;
}

void read_sif(Reading& reading) {
    const bool tabs = has_tabs(reading.text);
    GraphBuilder graph;
    Lines lines(reading.text);
    if (starts_with_title(reading.text) && lines.next_uncommented("#"))
        reading.notify_of_title(lines.number() + 1);
    while (lines.next_uncommented("#")) {
        std::string_view rest = lines.text();
        const std::string_view name = take_name(rest, tabs);
        const std::string_view relation = take_name(rest, tabs);
        const Node source = graph.add_node(name, name);
        if (!relation.empty() && trim(rest).empty()) {
            lines.fail("the relation " + in_quotes(relation) + " has no target",
                       "A line has one name, or three or more. Divide them by tabs if names have spaces.");
        }
        while (!rest.empty()) {
            const std::string_view target = take_name(rest, tabs);
            if (!target.empty()) graph.add_edge(source, graph.add_node(target, target), relation);
        }
    }
    reading.emit({}, graph, true);
}

}  // namespace gm::formats
