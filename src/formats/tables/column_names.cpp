#include "formats/tables/column_names.hpp"

#include <array>
#include <set>

namespace gm::formats {
namespace {

// Plain names for the two ends of an edge, the best first. Each "?" stands for one of kSides.
constexpr std::array<std::string_view, 23> kEndNames = {"biogrididinteractor?",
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
                                                        "?vertex",
                                                        "participant?",
                                                        "?genesymbol"};
constexpr std::array<std::array<std::string_view, 2>, 15> kSides = {{{"source", "target"},
                                                                     {"from", "to"},
                                                                     {"src", "dst"},
                                                                     {"src", "tgt"},
                                                                     {"start", "end"},
                                                                     {"source", "destination"},
                                                                     {"origin", "destination"},
                                                                     {"subject", "object"},
                                                                     {"bait", "prey"},
                                                                     {"parent", "child"},
                                                                     {"regulator", "target"},
                                                                     {"tf", "target"},
                                                                     {"head", "tail"},
                                                                     {"a", "b"},
                                                                     {"1", "2"}}};
constexpr std::array<std::string_view, 8> kNodeIdNames = {"id",     "nodeid",      "vertexid", "node",
                                                          "vertex", "participant", "nodename", "name"};

}  // namespace

std::optional<size_t> column_of(const Row& header, std::string_view plain) {
    return find_column(header, {&plain, 1});
}

std::optional<std::pair<size_t, size_t>> named_ends(const Row& row) {
    std::vector<std::string> names(row.cells.size());
    std::transform(row.cells.begin(), row.cells.end(), names.begin(), plain_name);
    // Neo4j may add the kind of node, as in ":START_ID(Person)".
    for (size_t column = 0; column < names.size(); ++column) {
        if (row.cells[column].starts_with(":START_ID(")) names[column] = "startid";
        if (row.cells[column].starts_with(":END_ID(")) names[column] = "endid";
    }
    for (const std::string_view pattern : kEndNames) {
        for (const auto& sides : kSides) {
            if (pattern == "?" && sides[0].size() == 1) continue;  // "a" and "b" are likelier to be nodes
            const auto column = [&](std::string_view side) -> size_t {
                const std::string name = std::string(pattern).replace(pattern.find('?'), 1, side);
                return std::find(names.begin(), names.end(), name) - names.begin();
            };
            const std::pair<size_t, size_t> ends = {column(sides[0]), column(sides[1])};
            if (std::max(ends.first, ends.second) < names.size()) return ends;
        }
    }
    return std::nullopt;
}

std::optional<size_t> node_id_column(const Row& row) {
    const auto of_neo4j = std::ranges::find_if(row.cells, [](const std::string& cell) {
        return cell.ends_with(":ID") || cell.find(":ID(") != std::string::npos;
    });
    return of_neo4j != row.cells.end() ? of_neo4j - row.cells.begin() : find_column(row, kNodeIdNames);
}

bool counts_up(std::span<const std::string> names, std::string_view prefix) {
    if (names.empty()) return false;
    size_t number = names[0].ends_with('0') ? 0 : 1;
    return std::ranges::all_of(names, [&](const std::string& name) {
        return name == std::string(prefix) + std::to_string(number++);
    });
}

bool is_default_header(std::span<const std::string> names) {
    return counts_up(names) || counts_up(names, "V") || counts_up(names, "X") || counts_up(names, "Column");
}

bool all_distinct(const std::vector<const Row*>& rows, size_t column) {
    std::set<std::string_view> seen;
    return std::ranges::all_of(rows, [&](const Row* row) { return seen.insert(row->cell(column)).second; });
}

bool starts_with_row_numbers(const std::vector<const Row*>& rows) {
    std::vector<std::string> firsts;
    firsts.reserve(rows.size());
    for (const Row* row : rows) firsts.emplace_back(row->cell(0));
    return counts_up(firsts);
}

bool has_unnamed_row_numbers(const Row& header, const std::vector<const Row*>& below) {
    const auto is_numbered = [&](const Row* row) {
        return row->width == header.width + 1 &&
               (parse_count(row->cell(0)) || (row->is_quoted(0) && header.is_quoted(0)));
    };
    return std::ranges::all_of(below, is_numbered) && all_distinct(below, 0) &&
           std::ranges::any_of(below, [](const Row* row) { return row->cells.size() == row->width; });
}

Row with_unnamed_first_column(Row header) {
    header.cells.emplace(header.cells.begin());
    header.quoted <<= 1U;
    ++header.width;
    return header;
}

bool is_gap_of_r(const Row& header, const Row& row, size_t column) {
    return row.cell(column) == "NA" && !row.is_quoted(column) && header.is_quoted(column);
}

}  // namespace gm::formats
