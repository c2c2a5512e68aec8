#include "formats/tables/column_names.hpp"

#include <array>
#include <set>

#include "formats/tables/cells.hpp"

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
constexpr std::array<std::string_view, 8> kRelationNames = {"edgelabel", "interaction",    "label",
                                                            "relation",  "predicate",      "relationship",
                                                            "edgetype",  "interactiontype"};
constexpr std::array<std::string_view, 5> kNodeLabelNames = {"label", "nodelabel", "name", "sharedname",
                                                             "symbol"};

}  // namespace

std::optional<size_t> column_of(const Row& header, std::string_view plain) {
    return find_column(header, {&plain, 1});
}

std::optional<std::pair<size_t, size_t>> named_ends(const Row& row) {
    std::vector<std::string> names(row.cells.size());
    std::transform(row.cells.begin(), row.cells.end(), names.begin(), plain_name);
    const std::optional<size_t> start = neo4j_column(row, "START_ID"), end = neo4j_column(row, "END_ID");
    if (start && end) return std::pair(*start, *end);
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
    if (const std::optional<size_t> column = neo4j_column(row, "ID")) return column;
    return is_netzschleuder_header(row) ? 0 : find_column(row, kNodeIdNames);
}

// A spreadsheet may have put quotes around the mark of the comment.
bool is_netzschleuder_header(const Row& row) {
    return row.cell(0) == (row.comment ? "index" : "# index");
}

std::optional<size_t> node_label_column(const Row& row) {
    return find_column(row, kNodeLabelNames);
}

std::optional<size_t> relation_column(const Row& row) {
    return find_column(row, kRelationNames);
}

std::string_view neo4j_role(std::string_view name) {
    name = name.substr(0, name.find_first_of("({"));
    const size_t colon = name.rfind(':');
    return colon != std::string_view::npos ? name.substr(colon + 1) : std::string_view();
}

std::optional<size_t> neo4j_column(const Row& header, std::string_view role) {
    const auto found = std::ranges::find(header.cells, role, neo4j_role);
    return found != header.cells.end() ? std::optional<size_t>(found - header.cells.begin()) : std::nullopt;
}

TypedHeader::TypedHeader(const Row& row, bool typed, const Options& options) : Row(row) {
    for (size_t column = 0; typed && column < cells.size(); ++column) {
        std::string& name = cells[column];
        const std::string_view role = neo4j_role(name);
        const bool is_type = !role.empty() && !is_one_of(role, {"ID", "START_ID", "END_ID", "TYPE", "LABEL"});
        types_.emplace_back(is_type ? role : "");
        // An option may give the name with its type, and then that is its name.
        if (is_type && !options.mentions(name))
            name.resize(role == "IGNORE" ? 0 : role.data() - name.data() - 1);
    }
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

bool all_distinct(const Rows& rows, size_t column) {
    std::set<std::string_view> seen;
    return std::ranges::all_of(rows, [&](const Row* row) { return seen.insert(row->cell(column)).second; });
}

bool all_numbers(const Rows& rows, size_t column) {
    return !rows.empty() &&
           std::ranges::all_of(rows, [&](const Row* row) { return is_number(row->cell(column)); });
}

bool share_a_value(const Rows& rows, size_t one, size_t other) {
    std::set<std::string_view> values;
    for (const Row* row : rows) values.insert(row->cell(one));
    values.erase("");
    return std::ranges::any_of(rows, [&](const Row* row) { return values.contains(row->cell(other)); });
}

bool is_set_apart(const Rows& rows, size_t place) {
    return place + 2 < rows.size() && rows[place + 1]->line > rows[place]->line + 1 &&
           rows[place + 2]->line == rows[place + 1]->line + 1;
}

bool starts_with_row_numbers(const Rows& rows) {
    std::vector<std::string> firsts;
    firsts.reserve(rows.size());
    for (const Row* row : rows) firsts.emplace_back(row->cell(0));
    return counts_up(firsts);
}

bool has_unnamed_row_numbers(const Row& header, const Rows& below) {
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
    header.untrimmed.clear();
    ++header.width;
    return header;
}

bool is_gap_of_r(const Row& header, const Row& row, size_t column) {
    return row.cell(column) == "NA" && !row.is_quoted(column) && header.is_quoted(column);
}

}  // namespace gm::formats
