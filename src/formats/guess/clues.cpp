#include "formats/guess/clues.hpp"

#include <set>

#include "formats/tables/cells.hpp"
#include "formats/tables/node_table.hpp"

namespace gm::formats::clue {
namespace {

std::string_view name_of_sources(const Sample& sample) {
    const auto ends = sample.header ? named_ends(*sample.header) : std::nullopt;
    return ends ? sample.header->cell(ends->first) : std::string_view();
}

// The header of a table of nodes, with the rows below it.
struct NodeColumns {
    explicit NodeColumns(const Sample& sample) : header(node_header(sample.table)) {
        if (header == nullptr || sample.options.flag("header") == false) return;
        rows = sample.table.sample_after(header->line);
        first = header->cell(0).empty() ? 1 : 0;
        if (!rows.empty()) id = node_id_column(*header);
    }

    const Row* header;
    Rows rows;
    size_t first = 0;  // after any row numbers
    std::optional<size_t> id;
};

// Whether values of a column are in another as well, and in other rows, as the ends of edges would be.
// Numbers may be so by chance, so most of them must.
bool refers_to(const Rows& rows, size_t column, size_t other) {
    std::set<std::string_view> values;
    for (const Row* row : rows) values.insert(row->cell(other));
    const size_t count = std::ranges::count_if(rows, [&](const Row* row) {
        return !row->cell(column).empty() && row->cell(column) != row->cell(other) &&
               values.contains(row->cell(column));
    });
    return parse_number(rows[0]->cell(column)) ? 2 * count >= rows.size() : count > 0;
}

// KONECT's first line is as "% bip unweighted". This gives its first word.
std::string_view konect_structure(const Sample& sample) {
    Lines lines(sample.text.substr(0, 200));
    if (!lines.next_filled() || !lines.text().starts_with('%')) return {};
    std::string_view rest = lines.text().substr(1);
    const std::string_view structure = take_word(rest);
    take_word(rest);
    return is_one_of(structure, {"sym", "asym", "bip"}) && trim(rest).empty() ? structure
                                                                              : std::string_view();
}

bool is_relation_word(std::string_view cell) {
    return is_one_of(
        cell, {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interactsWith", "interacts with",
               "interacts-with", "binds", "activates", "inhibits", "regulates", "->", "--"});
}

// The signs that a column holds nodes, not relations: its values are many, they start as the sources do, and
// above all they are sources themselves. A well-known relation among them outweighs all that, unless it is a
// rare one.
std::pair<bool, size_t> signs_of_nodes(const Rows& rows, size_t first, size_t column) {
    const auto kind = [](char c) { return is_digit(c) ? '0' : is_upper(c) ? 'A' : is_lower(c) ? 'a' : '?'; };
    std::set<std::string_view> sources, values;
    for (const Row* row : rows) sources.insert(row->cell(first));
    size_t signs = 0, relations = 0;
    for (const Row* row : rows) {
        const std::string_view source = row->cell(first), cell = row->cell(first + column);
        relations += is_relation_word(cell) ? 1 : 0;
        if (cell.empty() || !values.insert(cell).second) continue;
        signs += 1 + (!source.empty() && kind(cell[0]) == kind(source[0]) ? 1 : 0) + 2 * sources.count(cell);
    }
    return {4 * relations < rows.size(), signs};
}

}  // namespace

bool names_the_ends(const Sample& sample) {
    return sample.header_kind == Sample::Header::Named;
}

bool has_biogrid_names(const Sample& sample) {
    return plain_name(name_of_sources(sample)) == "biogrididinteractora";
}

bool has_pathway_commons_names(const Sample& sample) {
    return name_of_sources(sample) == "PARTICIPANT_A";
}

bool has_neo4j_ends(const Sample& sample) {
    return neo4j_role(name_of_sources(sample)) == "START_ID";
}

bool is_unnamed(const Sample& sample) {
    return sample.is_unnamed();
}

bool has_no_header(const Sample& sample) {
    return !sample.header;
}

bool has_neo4j_ids(const Sample& sample) {
    const NodeColumns nodes(sample);
    return nodes.id && std::ranges::count(nodes.header->cells, "ID", neo4j_role) == 1;
}

bool has_netzschleuder_index(const Sample& sample) {
    const NodeColumns nodes(sample);
    return nodes.id == 0 && is_netzschleuder_header(*nodes.header) && starts_with_row_numbers(nodes.rows);
}

bool has_distinct_ids(const Sample& sample) {
    const NodeColumns nodes(sample);
    return nodes.id && !nodes.header->comment && nodes.header->cells.size() >= nodes.first + 2 &&
           all_distinct(nodes.rows, *nodes.id);
}

bool has_labels_beside_ids(const Sample& sample) {
    const NodeColumns nodes(sample);
    const std::optional<size_t> label = nodes.id ? node_label_column(*nodes.header) : std::nullopt;
    return label && std::minmax(*nodes.id, *label) == std::minmax(nodes.first, nodes.first + 1);
}

bool starts_with_ids_of_no_edges(const Sample& sample) {
    const NodeColumns nodes(sample);
    const size_t first = nodes.first;
    return nodes.id == first && !refers_to(nodes.rows, first + 1, first) &&
           !refers_to(nodes.rows, first + 2, first + 1);
}

bool has_konect_comment(const Sample& sample) {
    return !konect_structure(sample).empty();
}

bool says_bipartite(const Sample& sample) {
    return konect_structure(sample) == "bip";
}

bool has_mitab_identifiers(const Sample& sample) {
    constexpr size_t kFewestColumns = 15;
    const auto is_identifier = [](std::string_view cell) {
        return cell == "-" || cell.find(':') != std::string_view::npos;
    };
    return !sample.body.empty() && sample.body[0]->width >= kFewestColumns &&
           is_identifier(sample.body[0]->cell(0)) && is_identifier(sample.body[0]->cell(1));
}

bool has_two_columns(const Sample& sample) {
    return sample.options.text("delimiter") ||
           std::ranges::any_of(sample.table.sample(), [](const Row& row) { return row.cells.size() > 1; });
}

// Rows that start with their length, as in LAD, count too.
bool has_rows_of_many_lengths(const Sample& sample) {
    std::set<size_t> widths;
    bool counted = true;
    for (const Row* row : sample.body) {
        if (row->cell(2).starts_with('{') ||
            (row->cells.size() > 2 && is_number(row->cell(0)) != is_number(row->cells.back())))
            return false;
        widths.insert(row->width);
        counted &= parse_count(row->cell(0)) == row->width - 1;
    }
    return !widths.empty() && *widths.rbegin() > 3 &&
           (widths.size() > 2 || (counted && sample.body.size() > 2));
}

bool has_words_apart_by_blanks(const Sample& sample) {
    const auto has_word = [](const Row* row) { return row->cells.size() > 2 && !parse_number(row->cell(1)); };
    return !sample.options.has_any("header delimiter") && is_space(sample.table.delimiter()) &&
           sample.first_column == 0 && !sample.body.empty() &&
           (!parse_number(sample.body[0]->cell(0)) || std::ranges::any_of(sample.body, has_word));
}

// "a b x" may be an edge with a weight or a label, or SIF's "node relation node".
Third third_column(const Sample& sample) {
    const size_t first = sample.first_column;
    Rows wide = sample.body;
    std::erase_if(wide, [&](const Row* row) {
        return row->cells.size() < first + 3 || sample.cell(row, 2).starts_with('{');
    });
    if (wide.empty()) return Third::Absent;
    const size_t weights = std::ranges::count_if(wide, [&](const Row* row) {
        return is_number(sample.cell(row, 2)) || is_one_of(sample.cell(row, 2), {"NA", "NaN", ""});
    });
    if (2 * weights > wide.size() && all_numbers(wide, first) == all_numbers(wide, first + 1))
        return Third::Weights;

    const auto second = signs_of_nodes(wide, first, 1), third = signs_of_nodes(wide, first, 2);
    if (second > third) return Third::Relations;
    const auto is_pair = [&](const Row* row) { return row->cells.size() == first + 2; };
    if (2 * wide.size() < sample.body.size() && std::ranges::any_of(sample.body, is_pair))
        return Third::Absent;
    // In "name id name id", the second column is no relation, but another name for the first.
    const bool has_two_names =
        std::ranges::all_of(wide, [&](const Row* row) { return row->cells.size() > first + 3; }) &&
        (share_a_value(wide, first + 1, first + 3) ||
         (all_numbers(wide, first + 1) && all_numbers(wide, first + 3) && !all_numbers(wide, first)));
    return second == third || has_two_names ? Third::Unclear : Third::Targets;
}

}  // namespace gm::formats::clue
