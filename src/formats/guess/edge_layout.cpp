#include "formats/guess/edge_layout.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace gm::formats {
namespace {

constexpr std::array<std::string_view, 3> kWeightNames = {"weight", "combinedscore", "score"};

void place_by_header(const Row& header, EdgeLayout& layout) {
    if (const auto ends = named_ends(header)) std::tie(layout.source, layout.target) = *ends;
    const auto label_of = [&](size_t end) {
        const std::string name = plain_name(header.cell(end));
        const std::string_view biogrid = "biogridid";
        return column_of(header, name.starts_with(biogrid) ? "officialsymbol" + name.substr(biogrid.size())
                                                           : name + "label");
    };
    layout.source_label = label_of(layout.source);
    layout.target_label = label_of(layout.target);
    layout.weight = find_column(header, kWeightNames);
    layout.graph = column_of(header, "graphid");
    if (neo4j_column(header, "START_ID")) layout.edge_label = neo4j_column(header, "TYPE");
    if (layout.edge_label) return;
    layout.edge_label = layout.relation = relation_column(header);
    layout.direction = column_of(header, "type");
}

void place_by_dialect(const Guess& guess, EdgeLayout& layout) {
    const Dialect::Columns& columns = guess.dialect->columns;
    const size_t first = layout.source = guess.sample.first_column;
    layout.target = first + columns.target;
    const auto has_weight = [&](const Row* row) { return row->width > first + *columns.weight; };
    if (columns.weight && std::ranges::any_of(guess.sample.body, has_weight))
        layout.weight = first + *columns.weight;
    // Under a header, a column after the ends is a label only if its name says so.
    if (columns.edge_label && (!layout.header || columns.edge_label < columns.target))
        layout.edge_label = first + *columns.edge_label;
}

void place_by_options(const Options& options, EdgeLayout& layout) {
    const auto choose = [&](std::string_view option, auto& column) {
        if (const auto chosen = chosen_column(options, option, layout.header ? &*layout.header : nullptr))
            column = *chosen;
    };
    if (options.has_any("source target")) {
        layout.source_label = layout.target_label = std::nullopt;
        if (!layout.header) layout.edge_label = std::nullopt;
    }
    choose("source", layout.source);
    choose("target", layout.target);
    if (layout.source == layout.target)
        options.reject(options.text("target") ? "target" : "source", "another column than the other end's");
    if (layout.edge_label == layout.source || layout.edge_label == layout.target)
        layout.edge_label = std::nullopt;
    choose("source_label", layout.source_label);
    choose("target_label", layout.target_label);
    choose("edge_label", layout.edge_label);
    choose("weight", layout.weight);
    choose("name", layout.graph);
}

// A name may start with a comment's mark, as a hashtag does. That shows when such a name is the second end of
// an edge, where it cannot start a comment.
void allow_marked_names(const Table& table, EdgeLayout& layout) {
    const auto is_edge = [&](const Row& row) {
        return (!row.comment || row.mark != 0) && row.width == layout.width &&
               (!layout.header || row.line > layout.header->line);
    };
    layout.names_have_marks =
        layout.source == 0 && std::ranges::any_of(table.sample(), [&](const Row& row) {
            const std::string_view target = row.cell(layout.target);
            return is_edge(row) && target.size() > 1 && target[0] == '#' && !row.is_quoted(layout.target);
        });
    if (layout.names_have_marks) layout.first_line = std::ranges::find_if(table.sample(), is_edge)->line;
}

void refuse_unclear_columns(const Guess& guess, const EdgeLayout& layout) {
    // A name beside a measurement, as in "TP53 0.93", is no edge.
    const size_t measurements = std::ranges::count_if(guess.sample.body, [&](const Row* row) {
        const std::optional<double> value = parse_number(row->cell(layout.target));
        return value && *value != std::floor(*value) &&
               row->cell(layout.source).find('.') == std::string_view::npos;
    });
    if (2 * measurements > guess.sample.body.size()) {
        throw Malformed(
            layout.first_line,
            "column " + std::to_string(layout.target + 1) + " seems to hold measurements, not nodes",
            kColumnsHint);
    }
    if (guess.sample.header_kind == Sample::Header::Guessed && layout.header->cell(layout.source).empty())
        layout.header->fail("the header does not say which columns hold the nodes", kColumnsHint);
    if (const auto& [cause, hint] = guess.dialect->refusal; !cause.empty())
        throw Malformed(layout.first_line, std::string(cause), std::string(hint));
}

void note_guesses(const Sample& sample, const EdgeLayout& layout, Doubts& doubts) {
    constexpr size_t kRowsBeyondChance = 4;
    if (sample.header_kind == Sample::Header::Guessed) {
        doubts.note(Doubt::Header,
                    {std::to_string(layout.header->line), in_quotes(layout.header->cell(layout.source)),
                     in_quotes(layout.header->cell(layout.target))});
    }
    if (sample.guessed_row_numbers) doubts.note(Doubt::RowNumbers);
    const Rows& body = sample.body;
    if (layout.header || body.size() < 2) return;
    // Where nodes are numbers, nothing tells them from the numbers that pandas gives to columns and rows.
    if (sample.table.delimiter() != ' ' && body[0]->line == 1 && body[0]->cell(0) == "0" &&
        counts_up(body[0]->cells))
        doubts.note_line(Doubt::NoHeader, 1);
    if (layout.source == 0 && body.size() >= kRowsBeyondChance && starts_with_row_numbers(body) &&
        std::ranges::all_of(body, [](const Row* row) { return parse_count(row->cell(2)).has_value(); }))
        doubts.note(Doubt::NoRowNumbers);
}

bool names_direction_or_sign(std::string_view name) {
    const std::string plain = plain_name(name);
    for (const char* part : {"direction", "directed", "stimulation", "inhibition", "activation"}) {
        if (plain.find(part) != std::string::npos) return true;
    }
    return is_one_of(plain, {"sign", "effect", "mode", "mor", "type", "kind", "action", "regulation",
                             "polarity", "arrow"});
}

bool holds_directions_or_signs(const Rows& rows, size_t column) {
    bool marked = false, negative = false, positive = false;
    for (const Row* row : rows) {
        const std::string_view cell = row->cell(column);
        const double number = parse_number(cell).value_or(0);
        if (number != 0 && std::abs(number) != 1) return false;
        negative |= number < 0;
        positive |= number > 0;
        marked |= is_one_of(cell, {"+", "->", "<-", "<->", "-|", "|-", "activation", "inhibition",
                                   "repression", "activates", "inhibits", "up", "down", "directed"});
    }
    return marked || (negative && positive);
}

void note_unused_columns(const Guess& guess, const Reading& reading, const EdgeLayout& layout,
                         Doubts& doubts) {
    const Rows& body = guess.sample.body;
    // A third column of words would be the edges' labels, if it did not have a default header such as V3.
    const bool has_unnamed_words =
        layout.header && guess.dialect->columns.edge_label == 2 &&
        is_default_header(std::span(layout.header->cells).subspan(guess.sample.first_column));
    std::vector<std::string> unused;
    for (size_t column = 0; column < layout.width; ++column) {
        const std::string_view name = layout.header ? layout.header->cell(column) : "";
        const bool is_kept = reading.properties.lists(name) || reading.options.text("properties") == "true";
        const bool is_gephi_type = column == layout.direction && !body.empty() &&
                                   is_one_of(body[0]->cell(column), {"directed", "undirected"});
        if (layout.has_role(column) || is_kept || is_gephi_type) continue;
        if ((has_unnamed_words && column == guess.sample.first_column + 2) || names_direction_or_sign(name) ||
            holds_directions_or_signs(body, column))
            unused.push_back(name.empty() ? std::to_string(column + 1) : in_quotes(name));
    }
    const auto is_long = [&](const Row* row) {
        return row->cells.size() > layout.source + 3 && !row->cell(2).starts_with('{');
    };
    if (!unused.empty()) {
        doubts.note(Doubt::UnusedColumns,
                    {(unused.size() == 1 ? "column " : "columns ") + joined({unused.begin(), unused.end()})});
    } else if (!layout.header && !reading.properties.wants_any() && std::ranges::any_of(body, is_long)) {
        doubts.note(Doubt::UnnamedColumns);
    }
}

}  // namespace

EdgeLayout::EdgeLayout(const Guess& guess, const Reading& reading, Doubts& doubts) {
    const Sample& sample = guess.sample;
    const Conventions& conventions = guess.dialect->conventions;
    if (sample.header) {
        header.emplace(*sample.header, conventions.typed_header, sample.options);
        first_line = header->line + 1;
        width = header->width;
        place_by_header(*header, *this);
    } else if (!sample.body.empty()) {
        first_line = sample.body[0]->line;
        const Row* first_edge = sample.body[sample.counts != nullptr ? 1 : 0];
        width = std::max(sample.body[0]->width,
                         first_edge->width > 1 ? first_edge->width : sample.body.back()->width);
    }
    if (sample.is_unnamed()) place_by_dialect(guess, *this);
    place_by_options(sample.options, *this);
    if (sample.is_unnamed() && !sample.options.has_any("source target")) refuse_unclear_columns(guess, *this);
    allow_marked_names(sample.table, *this);
    note_guesses(sample, *this, doubts);
    // The further columns of a database's export are known, and none of them is a direction or a sign.
    if (conventions.gap.empty() && !conventions.directed) note_unused_columns(guess, reading, *this, doubts);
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

}  // namespace gm::formats
