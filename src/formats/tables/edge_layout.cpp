#include "formats/tables/edge_layout.hpp"

#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "formats/tables/column_names.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {
namespace {

using Rows = std::vector<const Row*>;
using Column = EdgeLayout::Column;
using Ends = std::pair<size_t, size_t>;

constexpr std::array<std::string_view, 8> kRelationNames = {"edgelabel", "interaction",    "label",
                                                            "relation",  "predicate",      "relationship",
                                                            "edgetype",  "interactiontype"};
constexpr std::array<std::string_view, 3> kWeightNames = {"weight", "combinedscore", "score"};

std::string_view without_final_digits(std::string_view name) {
    while (!name.empty() && is_digit(name.back())) name.remove_suffix(1);
    return name;
}

// Whether these cells are like the nodes below them, as "gene1" is above "gene1" or "gene7".
bool recurs(const Row& row, Ends ends, const Rows& below) {
    return std::any_of(below.begin(), below.end(), [&](const Row* other) {
        if (other->cells == row.cells) return false;  // a header again, where files were joined
        for (const size_t mine : {ends.first, ends.second}) {
            for (const size_t theirs : {ends.first, ends.second}) {
                if (without_final_digits(row.cell(mine)) == without_final_digits(other->cell(theirs)))
                    return true;
            }
        }
        return false;
    });
}

bool is_number(std::string_view cell) {
    const std::string_view whole = take_until(cell, ',');  // it may have a decimal comma
    return parse_number(whole) && (cell.empty() || parse_number(cell));
}

bool all_numbers(const Rows& rows, size_t column) {
    return !rows.empty() && std::all_of(rows.begin(), rows.end(),
                                        [&](const Row* row) { return is_number(row->cell(column)); });
}

// A header with names that we do not know has words where the rows have numbers, or the words of headers.
bool looks_like_header(const Row& row, const Rows& below) {
    if (row.cell(0).empty() && row.cells.size() > 2) return true;  // of a matrix, or above an index
    if (below.empty() || recurs(row, {0, 1}, below)) return false;
    if (std::any_of(row.cells.begin(), row.cells.end(), is_number)) return false;
    for (size_t column = 0; column < row.cells.size(); ++column) {
        if (all_numbers(below, column) && !is_one_of(row.cells[column], {"", "-", "NA", "NaN"})) return true;
    }
    return std::any_of(row.cells.begin(), row.cells.end(), [](std::string_view cell) {
        const std::string name = plain_name(cell);
        return is_one_of(name, {"source", "target", "interaction", "weight", "regulator"}) ||
               name.ends_with("name");
    });
}

bool is_mitab_row(const Row& row) {
    constexpr size_t kFewestColumns = 15;
    const auto is_identifier = [](std::string_view cell) {
        return cell == "-" || cell.find(':') != std::string_view::npos;
    };
    return row.width >= kFewestColumns && is_identifier(row.cell(0)) && is_identifier(row.cell(1));
}

// Rows above the first that has two cells are a title. So is a sentence, where spaces divide the cells.
Rows without_title(Rows rows, char delimiter) {
    const auto is_title = [&](size_t i) {
        const Rows below(rows.begin() + i + 1, rows.end());
        if (rows[i]->cells.size() < 2) {
            const Row words = divided_at_spaces(*rows[i]);
            return delimiter != '\t' || words.width < 2 || words.width != rows.back()->width ||
                   !recurs(words, {0, 1}, below);
        }
        if (delimiter != ' ' || i + 2 >= rows.size() || rows[i]->cell(2).starts_with('{')) return false;
        const auto as_wide = [&](size_t width) {
            return std::count_if(rows.begin(), rows.end(),
                                 [&](const Row* row) { return row->width == width; });
        };
        return as_wide(rows[i]->width) == 1 &&
               static_cast<size_t>(as_wide(rows.back()->width)) + 3 >= rows.size() &&
               rows[i]->width > rows.back()->width && !is_number(rows[i]->cell(2)) &&
               !recurs(*rows[i], {0, 1}, below);
    };
    size_t first = 0;
    while (first < rows.size() && is_title(first)) ++first;
    rows.erase(rows.begin(), rows.begin() + first);
    return rows;
}

bool has_number_above_words(const Row& row, const Rows& below) {
    const auto has_word = [](const Row* other) {
        return !other->cell(2).empty() && !is_number(other->cell(2));
    };
    return row.cell(2) == "2" && below.size() > 1 && std::ranges::all_of(below, has_word);
}

// R and pandas call columns V1 and V2, or 0 and 1. Nodes may have such names too, but then so have others.
bool is_default_header_of(const Row& row, const Rows& below) {
    const size_t first = row.cell(0).empty() ? 1 : 0;
    return row.cells.size() >= first + 2 && is_default_header(std::span(row.cells).subspan(first)) &&
           !below.empty() &&
           (first == 1 || row.is_quoted(0) != below[0]->is_quoted(0) || has_unnamed_row_numbers(row, below) ||
            !recurs(row, {0, 1}, below) || has_number_above_words(row, below));
}

void use_header(const Table& table, const Row& row, const Rows& below, EdgeLayout& layout) {
    layout.header = &row;
    const bool known = named_ends(row) || is_default_header(row.cells);
    if (has_unnamed_row_numbers(row, below) &&
        (known || row.is_quoted(0) ||
         (starts_with_row_numbers(below) && (!all_numbers(below, 1) || table.delimiter() != ' ')))) {
        layout.mended_header = std::make_shared<const Row>(with_unnamed_first_column(row));
        layout.header = layout.mended_header.get();
        layout.row_numbers_guessed = !row.is_quoted(0) && all_numbers(below, 1);
    }
    if (const std::optional<Ends> ends = named_ends(*layout.header))
        std::tie(layout.source, layout.target) = *ends;
}

// A first line such as "4 3" may count the nodes and the edges. It is taken so if the whole file bears it
// out.
void find_counts(const Table& table, const Options& options, const Row& top, EdgeLayout& layout) {
    // In a shorter list, an edge may happen to look like the counts.
    constexpr size_t kEdgesBeyondChance = 10;
    const bool sized = top.cells.size() == 2 || (top.cells.size() == 3 && top.cells[0] == top.cells[1]);
    const std::optional<uint32_t> nodes = parse_count(top.cell(0)), edges = parse_count(top.cells.back());
    if (!sized || !nodes || !edges || *edges == 0) return;
    size_t rows = 0;
    bool has_zero = false, has_last = false;
    RowReader reader = table.rows();
    for (Row row; reader.next(row);) {
        if (row.comment || row.line <= top.line) continue;
        const std::optional<uint32_t> a = parse_count(row.cell(0)), b = parse_count(row.cell(1));
        if (++rows > 2 * size_t{*edges} || !a || !b || std::max(*a, *b) > *nodes) return;
        has_zero |= std::min(*a, *b) == 0;
        has_last |= std::max(*a, *b) == *nodes;
    }
    if ((rows != *edges && rows != 2 * size_t{*edges}) || (has_zero && has_last)) return;
    const bool demanded = options.flag("header") == true;
    // Counts are less likely where each edge would be listed twice, or most nodes would have none.
    if (*nodes > 4 * rows + (demanded ? kMaxUnlistedNodes : 0) || (rows != *edges && !demanded)) {
        layout.could_be_counts = true;
        return;
    }
    if (rows < kEdgesBeyondChance && !has_zero && !demanded) {
        top.fail("cannot tell whether the line is an edge or counts the nodes and edges",
                 R"(Set the option "header" to true for counts, or to false for an edge.)");
    }
    layout.stated_nodes = *nodes;
}

void find_header(const Table& table, const Options& options, const Rows& body, EdgeLayout& layout) {
    for (const Row& row : table.header_candidates()) {
        const Rows below = table.sample_after(row.line);
        const std::optional<Ends> ends = named_ends(row);
        const bool asked = names_column_of(options, "source", row) && names_column_of(options, "target", row);
        // A sentence in a comment or a title may say "from" and "to".
        const bool fits =
            below.empty() ? !row.comment || row.width > 2
            : table.delimiter() == ' '
                ? row.width == below[0]->width || (!row.comment && has_unnamed_row_numbers(row, below))
                : true;
        // What stands above a header is a title, and no edge.
        const bool in_place = body.empty() || row.line <= body[0]->line || !recurs(*body[0], {0, 1}, below);
        if (!asked && !(ends && fits && in_place && !recurs(row, *ends, table.sample_except(row.line))))
            continue;
        return use_header(table, row, below, layout);
    }
    if (body.empty()) return;
    const bool demanded = options.flag("header") == true || names_column_of(options, "source", *body[0]) ||
                          names_column_of(options, "target", *body[0]);
    find_counts(table, options, *body[0], layout);
    if (layout.stated_nodes > 0) return;
    const Rows below(body.begin() + 1, body.end());
    const bool of_r = !below.empty() && has_unnamed_row_numbers(*body[0], below) &&
                      starts_with_row_numbers(below) && !is_number(body[0]->cell(0)) &&
                      (body[0]->is_quoted(0) || !all_numbers(below, 1));
    if (!demanded && !of_r && !is_default_header_of(*body[0], below) && !looks_like_header(*body[0], below))
        return;
    use_header(table, *body[0], below, layout);
    layout.header_guessed = !demanded;
}

// How strongly a column looks like one of nodes, such as the first is, and not like one of relations.
int node_likeness(const Rows& rows, size_t column) {
    std::set<std::string_view> sources;
    std::set<std::string_view> values;
    const auto shape = [](char c) { return is_digit(c) ? '0' : is_upper(c) ? 'A' : is_lower(c) ? 'a' : '?'; };
    int likeness = 0;
    for (const Row* row : rows) sources.insert(row->cell(0));
    for (const Row* row : rows) {
        const std::string_view cell = row->cell(column);
        if (cell.empty() || !values.insert(cell).second) continue;
        likeness += 1 + (sources.contains(cell) ? 2 : 0) +
                    (!row->cell(0).empty() && shape(cell[0]) == shape(row->cell(0)[0]) ? 1 : 0);
        if (is_one_of(cell, {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interactsWith",
                             "interacts with", "interacts-with", "binds", "activates", "inhibits",
                             "regulates", "->", "--"})) {
            likeness -= 10;
        }
    }
    return likeness;
}

bool share_a_value(const Rows& rows, size_t one, size_t other) {
    std::set<std::string_view> values;
    for (const Row* row : rows) values.insert(row->cell(one));
    values.erase("");
    return std::ranges::any_of(rows, [&](const Row* row) { return values.contains(row->cell(other)); });
}

// Without a header, "a b x" may be an edge with a weight or a label, or SIF's "node relation node".
void place_relation(const Rows& body, EdgeLayout& layout) {
    Rows wide = body;
    std::erase_if(wide,
                  [](const Row* row) { return row->cells.size() < 3 || row->cell(2).starts_with('{'); });
    if (wide.empty()) return;
    const auto is_weight = [](const Row* row) {
        return is_number(row->cell(2)) || is_one_of(row->cell(2), {"NA", "NaN", ""});
    };
    if (static_cast<size_t>(std::count_if(wide.begin(), wide.end(), is_weight)) * 2 > wide.size() &&
        all_numbers(wide, 0) == all_numbers(wide, 1)) {
        layout.weight = 2;
        return;
    }
    const int lead = node_likeness(wide, 2) - node_likeness(wide, 1);
    const bool has_pairs =
        std::any_of(body.begin(), body.end(), [](const Row* row) { return row->cells.size() == 2; });
    if (has_pairs && lead >= 0 && wide.size() * 2 < body.size()) return;  // the wide rows are the odd ones
    // As in "name id name id": the second column is then no relation, but another name for the first.
    const bool paired = std::ranges::all_of(wide, [](const Row* row) { return row->cells.size() > 3; }) &&
                        (share_a_value(wide, 1, 3) ||
                         (all_numbers(wide, 1) && all_numbers(wide, 3) && !all_numbers(wide, 0)));
    layout.ambiguous = lead == 0 || (lead > 0 && paired);
    layout.relation_in_middle = lead > 0 && !paired;
    layout.target = lead > 0 ? 2 : 1;
    layout.edge_label = lead > 0 ? 1 : 2;
}

bool first_column_numbers_rows(const Rows& body, const Row* header) {
    if (body.empty() || body[0]->width < 3) return false;
    if (header != nullptr) {
        // In "id,parent,kind" the ids are nodes.
        const bool ends_follow = all_numbers(body, 1) == all_numbers(body, 2) &&
                                 (!all_numbers(body, 1) || share_a_value(body, 1, 2));
        return (header->cell(0).empty() && all_numbers(body, 0) && all_distinct(body, 0)) ||
               (is_one_of(plain_name(header->cell(0)), {"id", "edgeid", "index", "row", "x", "unnamed0"}) &&
                starts_with_row_numbers(body) && ends_follow);
    }
    const auto has_names = [](const Row* row) {
        return !is_number(row->cell(1)) && !is_number(row->cell(2));
    };
    return body.size() > 1 && starts_with_row_numbers(body) && std::ranges::all_of(body, has_names) &&
           (share_a_value(body, 1, 2) || body[0]->is_quoted(0));
}

// The same, past a column of row numbers.
void place_unnamed_columns(const Rows& body, EdgeLayout& layout) {
    if (!first_column_numbers_rows(body, layout.header)) return place_relation(body, layout);
    std::vector<Row> shortened;
    Rows rows;
    shortened.reserve(body.size());
    for (const Row* row : body) {
        Row& copy = shortened.emplace_back(*row);
        copy.cells.erase(copy.cells.begin());
        rows.push_back(&copy);
    }
    EdgeLayout rest;
    place_relation(rows, rest);
    layout.source = 1;
    layout.target = rest.target + 1;
    if (rest.weight) layout.weight = *rest.weight + 1;
    if (rest.edge_label) layout.edge_label = *rest.edge_label + 1;
    layout.ambiguous = rest.ambiguous;
    layout.relation_in_middle = rest.relation_in_middle;
    layout.row_numbers_guessed |= layout.header == nullptr;
}

// A name beside a measurement, as in "TP53 0.93", is no edge.
bool holds_measurements(const Rows& body, const EdgeLayout& layout) {
    const size_t count = std::ranges::count_if(body, [&](const Row* row) {
        const std::optional<double> value = parse_number(row->cell(layout.target));
        return value && *value != std::floor(*value) &&
               row->cell(layout.source).find('.') == std::string_view::npos;
    });
    return 2 * count > body.size();
}

// Rows of many lengths are lists of neighbours. So are those that start with their length, as in LAD.
bool lists_neighbours(const Rows& body) {
    std::set<size_t> widths;
    bool counted = true;
    for (const Row* row : body) {
        if (row->cell(2).starts_with('{') ||
            (row->cells.size() > 2 && is_number(row->cell(0)) != is_number(row->cells.back())))
            return false;
        widths.insert(row->width);
        counted &= parse_count(row->cell(0)) == row->width - 1;
    }
    return !widths.empty() && *widths.rbegin() > 3 && (widths.size() > 2 || (counted && body.size() > 2));
}

// Where nodes are numbers, nothing tells them from the numbers that pandas gives to columns and rows.
void note_likeness_to_pandas(const Table& table, const Rows& body, EdgeLayout& layout) {
    constexpr size_t kRowsBeyondChance = 4;
    const Row& top = *body[0];
    layout.could_be_column_numbers = table.delimiter() != ' ' && top.line == 1 && body.size() > 1 &&
                                     top.cell(0) == "0" && counts_up(top.cells);
    layout.could_be_row_numbers =
        layout.source == 0 && body.size() >= kRowsBeyondChance && starts_with_row_numbers(body) &&
        std::ranges::all_of(body, [](const Row* row) { return parse_count(row->cell(2)).has_value(); });
}

// Hashtags, say. They show at the other end of an edge, where they cannot open a comment.
void allow_marked_names(const Table& table, EdgeLayout& layout) {
    const auto is_edge = [&](const Row& row) {
        return (!row.comment || row.mark != 0) && row.width == layout.width &&
               (layout.header == nullptr || row.line > layout.header->line);
    };
    layout.names_have_marks =
        layout.source == 0 && std::ranges::any_of(table.sample(), [&](const Row& row) {
            const std::string_view target = row.cell(layout.target);
            return is_edge(row) && target.size() > 1 && target[0] == '#' && !row.is_quoted(layout.target);
        });
    if (layout.names_have_marks && layout.stated_nodes == 0)
        layout.first_line = std::ranges::find_if(table.sample(), is_edge)->line;
}

void place_named_columns(const Row& header, EdgeLayout& layout) {
    if (plain_name(header.cell(layout.source)) == "biogrididinteractora") {
        layout.provider = Provider::BioGrid;
        layout.source_label = column_of(header, "officialsymbolinteractora");
        layout.target_label = column_of(header, "officialsymbolinteractorb");
    } else {
        layout.source_label = column_of(header, plain_name(header.cell(layout.source)) + "label");
        layout.target_label = column_of(header, plain_name(header.cell(layout.target)) + "label");
    }
    layout.edge_label = find_column(header, kRelationNames);
    layout.weight = find_column(header, kWeightNames);
    layout.direction = column_of(header, "type");
    layout.graph = column_of(header, "graphid");
    if (header.cell(layout.source) == "PARTICIPANT_A") layout.provider = Provider::PathwayCommons;
    if (header.cell(layout.source).starts_with(":START_ID")) {
        layout.provider = Provider::Neo4j;
        layout.edge_label = std::exchange(layout.direction, std::nullopt);
    }
}

void apply_options(const Options& options, EdgeLayout& layout) {
    const auto choose = [&](std::string_view option, Column& column) {
        if (const Column chosen = chosen_column(options, option, layout.header)) column = chosen;
    };
    const Column source = chosen_column(options, "source", layout.header);
    const Column target = chosen_column(options, "target", layout.header);
    if (source || target) {
        layout.source = source.value_or(layout.source);
        layout.target = target.value_or(layout.target);
        layout.source_label = layout.target_label = std::nullopt;
        layout.ambiguous = layout.measured = layout.ragged = layout.ignores_unnamed = false;
        layout.header_guessed = layout.row_numbers_guessed = layout.could_be_row_numbers = false;
        if (layout.header == nullptr) layout.edge_label = std::nullopt;
    }
    if (layout.source == layout.target)
        options.reject(target ? "target" : "source", "another column than the other end's");
    if (layout.edge_label == layout.source || layout.edge_label == layout.target)
        layout.edge_label = std::nullopt;
    choose("source_label", layout.source_label);
    choose("target_label", layout.target_label);
    choose("edge_label", layout.edge_label);
    choose("weight", layout.weight);
    choose("name", layout.graph);
}

}  // namespace

Row divided_at_spaces(const Row& row) {
    Row words;
    RowReader(row.cell(0), ' ').next(words);
    words.line = row.line;
    return words;
}

EdgeLayout find_edge_layout(const Table& table, const Options& options) {
    EdgeLayout layout;
    Rows body = without_title(table.sample_after(0), table.delimiter());
    if (options.flag("header") != false) find_header(table, options, body, layout);
    if (layout.stated_nodes > 0) body.erase(body.begin());
    if (layout.header != nullptr) {
        body = table.sample_after(layout.header->line);
        layout.first_line = layout.header->line + 1;
        layout.width = layout.header->width;
        place_named_columns(*layout.header, layout);
    } else if (!body.empty()) {
        layout.first_line = body[0]->line;
        layout.width = body[0]->width > 1 ? body[0]->width : body.back()->width;
    }
    if (!body.empty() && is_mitab_row(*body[0])) {
        layout.provider = Provider::Mitab;
    } else if (layout.header == nullptr || layout.header_guessed ||
               (layout.header->cell(0).empty() && !named_ends(*layout.header))) {
        const Column named = layout.edge_label;
        place_unnamed_columns(body, layout);
        if (layout.header != nullptr && !layout.relation_in_middle) {
            if (is_default_header(std::span(layout.header->cells).subspan(layout.source)))
                layout.unnamed_words = layout.edge_label;
            layout.edge_label = named;
        }
        if (layout.header == nullptr && !body.empty()) note_likeness_to_pandas(table, body, layout);
        layout.measured = holds_measurements(body, layout);
        layout.ragged = layout.header == nullptr && lists_neighbours(body);
        layout.ignores_unnamed =
            layout.header == nullptr && std::ranges::any_of(body, [&](const Row* row) {
                return row->cells.size() > layout.source + 3 && !row->cell(2).starts_with('{');
            });
    }
    apply_options(options, layout);
    allow_marked_names(table, layout);
    return layout;
}

}  // namespace gm::formats
