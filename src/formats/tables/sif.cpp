// Cytoscape's simple interaction format: "source relation target..." or a lone node on each line. If any
// line has a tab, only tabs divide, and names may have spaces.
#include "formats/readers.hpp"
#include "formats/tables/column_names.hpp"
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

// SIF lets further targets follow the first, but a table of triples may have a weight or a source there. That
// is suspected where every line has as many names, and believed where the fourth is never like the third.
enum class Extras { Targets, Doubtful, Notes };

std::string_view stem_of(std::string_view name) {
    if (parse_number(name)) return name.find_first_of(".eE") == std::string_view::npos ? "0" : "0.0";
    return name.substr(0, name.find_first_of("0123456789"));
}

Extras extras_of(Lines lines, bool tabs) {
    size_t rows = 0, width = 0;
    bool uniform = true, has_triples = false;
    std::string_view stem;
    while (lines.next_uncommented("#")) {
        std::vector<std::string_view> names;
        for (std::string_view rest = lines.text(); !rest.empty();) names.push_back(take_name(rest, tabs));
        has_triples |= names.size() == 3;
        if (names.size() < 4) continue;
        if (rows++ == 0) std::tie(width, stem) = std::pair(names.size(), stem_of(names[3]));
        if (names.size() != width) return Extras::Targets;
        const bool both_numbers = parse_number(names[3]) && stem.starts_with('0') && !parse_number(names[2]);
        uniform &= (both_numbers || (stem_of(names[3]) == stem && stem != names[3])) &&
                   stem_of(names[2]) != stem && stem_of(names[0]) != stem;
    }
    if (uniform && stem == "0.0") return Extras::Notes;
    if (rows < 2) return Extras::Targets;
    if (has_triples) return uniform ? Extras::Doubtful : Extras::Targets;
    return uniform ? Extras::Notes : Extras::Doubtful;
}

bool wants_all_targets(const Reading& reading, const Lines& lines, bool tabs) {
    if (const OptionalText choice = reading.options.text("targets")) {
        if (!is_one_of(*choice, {"all", "first"})) reading.options.reject("targets", "all or first");
        return is_one_of(*choice, {"all"});
    }
    const Extras extras = extras_of(lines, tabs);
    if (extras != Extras::Targets) {
        reading.notify(extras == Extras::Notes
                           ? "what follows the third column is taken as notes on the edge, and not used"
                           : "what follows the third column is taken as further targets",
                       R"(The option "targets" may be "all" or "first".)");
    }
    return extras != Extras::Notes;
}

bool has_sif_header(std::string_view text) {
    const Table table(text);
    const std::vector<const Row*> rows = table.sample_after(0);
    if (rows.empty() || named_ends(*rows[0]) != std::pair<size_t, size_t>(0, 2)) return false;
    const EdgeLayout layout = find_edge_layout(table, Options::none());
    return layout.header == rows[0] && layout.edge_label == 1;
}

}  // namespace

bool is_sif(std::string_view text) {
    const Table table(text);
    if (table.delimiter() != '\t' && table.delimiter() != ' ') return false;
    if (const auto rows = table.sample_after(0);
        std::ranges::all_of(
            rows, [](const Row* row) { return row->cells.size() < 3 || parse_number(row->cell(1)); }) &&
        !rows.empty() && parse_number(rows[0]->cell(0)))
        return false;
    const EdgeLayout layout = find_edge_layout(table, Options::none());
    return layout.header == nullptr && layout.relation_in_middle && layout.source == 0;
}

void read_sif(Reading& reading) {
    if (has_sif_header(reading.text)) return read_arc_list(reading);
    const bool tabs = has_tabs(reading.text);
    GraphBuilder graph;
    Lines lines(reading.text);
    if (starts_with_title(reading.text) && lines.next_uncommented("#"))
        reading.notify_of_title(lines.number() + 1);
    const bool all_targets = wants_all_targets(reading, lines, tabs);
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
            if (!target.empty() && !all_targets) break;
        }
    }
    reading.emit({}, graph, true);
}

}  // namespace gm::formats
