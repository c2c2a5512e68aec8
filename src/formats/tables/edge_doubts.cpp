#include "formats/tables/edge_doubts.hpp"

#include "formats/tables/column_names.hpp"

namespace gm::formats {
namespace {

bool names_direction_or_sign(std::string_view name) {
    const std::string plain = plain_name(name);
    for (const char* part : {"direction", "directed", "stimulation", "inhibition", "activation"}) {
        if (plain.find(part) != std::string::npos) return true;
    }
    return is_one_of(plain, {"sign", "effect", "mode", "mor", "type", "kind", "action", "regulation",
                             "polarity", "arrow"});
}

bool holds_directions_or_signs(const std::vector<const Row*>& rows, size_t column) {
    bool marked = false, negative = false, positive = false;
    for (const Row* row : rows) {
        const std::string_view cell = row->cell(column);
        if (is_one_of(cell, {"+", "->", "<-", "<->", "-|", "|-", "activation", "inhibition", "repression",
                             "activates", "inhibits", "up", "down", "directed"})) {
            marked = true;
        } else if (is_one_of(cell, {"-1", "-1.0"})) {
            negative = true;
        } else if (is_one_of(cell, {"1", "+1", "1.0"})) {
            positive = true;
        } else if (parse_number(cell).value_or(0) != 0) {
            return false;
        }
    }
    return marked || (negative && positive);
}

// SNAP writes "Directed graph", and KONECT "asym".
size_t line_that_says_directed(std::string_view text, size_t first_edge) {
    for (Lines lines(text); lines.next_filled() && lines.number() < first_edge;) {
        if (lines.text()[0] != '#' && lines.text()[0] != '%') continue;
        for (std::string_view rest = lines.text(); !rest.empty();) {
            if (is_one_of(plain_name(take_word(rest)), {"directed", "asym", "digraph"}))
                return lines.number();
        }
    }
    return 0;
}

}  // namespace

void notify_of_unused(const Reading& reading, const Table& table, const EdgeLayout& layout, bool directed) {
    const Row* header = layout.header;
    const bool direction_settled = directed || reading.options.flag("directed").has_value();
    const std::vector<const Row*> rows = table.sample_after(std::max<size_t>(layout.first_line, 1) - 1);
    std::vector<std::string> unused;
    for (size_t column = 0; column < layout.width && layout.provider == Provider::None; ++column) {
        const std::string_view name = header != nullptr ? header->cell(column) : "";
        const bool kept = reading.properties.lists(name) || reading.options.text("properties") == "true";
        const bool is_gephi_type = column == layout.direction && !rows.empty() &&
                                   is_one_of(rows[0]->cell(column), {"directed", "undirected"});
        if (layout.has_role(column) || kept || is_gephi_type) continue;
        if (column == layout.unnamed_words || names_direction_or_sign(name) ||
            holds_directions_or_signs(rows, column))
            unused.push_back(name.empty() ? std::to_string(column + 1) : in_quotes(name));
    }
    if (!unused.empty()) {
        reading.notify((unused.size() == 1 ? "column " : "columns ") +
                           joined({unused.begin(), unused.end()}) +
                           " may give the edges a direction, a sign or a kind, which is not used",
                       R"(See the options "directed", "edge_label" and "properties".)");
    }
    if (layout.ignores_unnamed && unused.empty() && !reading.properties.wants_any()) {
        reading.notify("there is no header, and what follows the third column is not used",
                       R"(Choose the columns with the options "source", "target" and "edge_label".)");
    }
    if (direction_settled) return;
    const char* hint = R"(The option "directed" says which it is.)";
    if (const size_t line = line_that_says_directed(reading.text, layout.first_line)) {
        reading.notify(
            "line " + std::to_string(line) + " speaks of a directed graph, but it is read as undirected",
            hint);
    } else if (layout.edge_label == layout.source + 1 && layout.target == layout.source + 2) {
        reading.notify("the relation stands between its ends, as in SIF, but the graph is read as undirected",
                       hint);
    }
}

}  // namespace gm::formats
