#include "formats/tables/edge_layout.hpp"

#include <array>
#include <set>

namespace gm::formats {
namespace {

using Rows = std::vector<const Row*>;
using Column = EdgeLayout::Column;
using Ends = std::pair<size_t, size_t>;

// Plain names for the two ends of an edge, the best first. Each "?" stands for one of kSides.
constexpr std::array<std::string_view, 21> kEndNames = {"biogrididinteractor?",
                                                        "idsinteractor?",
                                                        "?",
                                                        "?id",
                                                        "?node",
                                                        "?nodeid",
                                                        "node?",
                                                        "node?id",
                                                        "?name",
                                                        "interactor?",
                                                        "officialsymbolinteractor?",
                                                        "officialsymbol?",
                                                        "preferredname?",
                                                        "protein?",
                                                        "gene?",
                                                        "?gene",
                                                        "vertex?",
                                                        "symbol?",
                                                        "id?",
                                                        "item?",
                                                        "?vertex"};
constexpr std::array<std::array<std::string_view, 2>, 12> kSides = {{{"source", "target"},
                                                                     {"from", "to"},
                                                                     {"src", "dst"},
                                                                     {"src", "tgt"},
                                                                     {"start", "end"},
                                                                     {"source", "destination"},
                                                                     {"origin", "destination"},
                                                                     {"subject", "object"},
                                                                     {"bait", "prey"},
                                                                     {"parent", "child"},
                                                                     {"a", "b"},
                                                                     {"1", "2"}}};
constexpr std::array<std::string_view, 8> kRelationNames = {"edgelabel", "interaction",    "label",
                                                            "relation",  "predicate",      "relationship",
                                                            "edgetype",  "interactiontype"};
constexpr std::array<std::string_view, 3> kWeightNames = {"weight", "combinedscore", "score"};

Column column_of(const Row& header, std::string_view plain) {
    return find_column(header, {&plain, 1});
}

std::optional<Ends> named_ends(const Row& row) {
    std::vector<std::string> names(row.cells.size());
    std::transform(row.cells.begin(), row.cells.end(), names.begin(), plain_name);
    for (const std::string_view pattern : kEndNames) {
        for (const auto& sides : kSides) {
            if (pattern == "?" && sides[0].size() == 1) continue;  // "a" and "b" are likelier to be nodes
            const auto column = [&](std::string_view side) -> size_t {
                const std::string name = std::string(pattern).replace(pattern.find('?'), 1, side);
                return std::find(names.begin(), names.end(), name) - names.begin();
            };
            const Ends ends = {column(sides[0]), column(sides[1])};
            if (std::max(ends.first, ends.second) < names.size()) return ends;
        }
    }
    return std::nullopt;
}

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

void find_header(const Table& table, const Options& options, const Rows& body, EdgeLayout& layout) {
    for (const Row& row : table.header_candidates()) {
        const Rows below = table.sample_after(row.line);
        const std::optional<Ends> ends = named_ends(row);
        const bool asked = names_column_of(options, "source", row) && names_column_of(options, "target", row);
        // A sentence in a comment or a title may say "from" and "to".
        const bool fits = below.empty()              ? !row.comment || row.width > 2
                          : table.delimiter() == ' ' ? row.width == below[0]->width
                                                     : true;
        // What stands above a header is a title, and no edge.
        const bool in_place = body.empty() || row.line <= body[0]->line || !recurs(*body[0], {0, 1}, below);
        if (!asked && !(ends && fits && in_place && !recurs(row, *ends, table.sample_except(row.line))))
            continue;
        layout.header = &row;
        if (ends) std::tie(layout.source, layout.target) = *ends;
        return;
    }
    if (body.empty()) return;
    const bool demanded = options.flag("header") == true || names_column_of(options, "source", *body[0]) ||
                          names_column_of(options, "target", *body[0]);
    if (!demanded && !looks_like_header(*body[0], {body.begin() + 1, body.end()})) return;
    layout.header = body[0];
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
    layout.ambiguous = lead == 0;
    layout.relation_in_middle = lead > 0;
    layout.target = lead > 0 ? 2 : 1;
    layout.edge_label = lead > 0 ? 1 : 2;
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
        layout.ambiguous = layout.header_guessed = false;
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
    } else if (layout.header == nullptr || layout.header_guessed) {
        const Column named = layout.edge_label;
        place_relation(body, layout);
        if (layout.header != nullptr && !layout.relation_in_middle) layout.edge_label = named;
    }
    apply_options(options, layout);
    return layout;
}

}  // namespace gm::formats
