#include "formats/tables/node_table.hpp"

#include <array>
#include <deque>
#include <set>

#include "formats/readers.hpp"
#include "formats/tables/column_names.hpp"

namespace gm::formats {
namespace {

constexpr std::array<std::string_view, 5> kNodeLabelNames = {"label", "nodelabel", "name", "sharedname",
                                                             "symbol"};

// Whether values of a column are in another as well, and in other rows, as the ends of edges would be.
// Numbers may be so by chance, so most of them must.
bool refers_to(const std::vector<const Row*>& rows, size_t column, size_t other) {
    std::set<std::string_view> values;
    for (const Row* row : rows) values.insert(row->cell(other));
    const size_t count = std::ranges::count_if(rows, [&](const Row* row) {
        return !row->cell(column).empty() && row->cell(column) != row->cell(other) &&
               values.contains(row->cell(column));
    });
    return parse_number(rows[0]->cell(column)) ? 2 * count >= rows.size() : count > 0;
}

// A title has fewer cells than the header below it.
const Row& header_among(const std::vector<const Row*>& rows) {
    const auto found =
        std::ranges::find_if(rows, [](const Row* row) { return node_id_column(*row).has_value(); });
    const auto is_title = [&](const Row* row) { return row->cells.size() < (*found)->cells.size(); };
    return found != rows.end() && std::all_of(rows.begin(), found, is_title) ? **found : *rows[0];
}

}  // namespace

void add_node_table(Reading& reading, const Table& table,
                    const std::function<GraphBuilder&(std::string_view)>& graph_named) {
    const std::vector<const Row*> rows = table.sample_after(0);
    if (rows.empty()) throw Malformed(1, "the node table is empty");
    Row header = header_among(rows);
    if (has_unnamed_row_numbers(header, table.sample_after(header.line)))
        header = with_unnamed_first_column(header);

    std::optional<size_t> id = chosen_column(reading.options, "id", &header);
    if (!id) id = node_id_column(header);
    if (!id)
        header.fail("the header of the node table has no column of ids", R"(Name it with the option "id".)");
    std::optional<size_t> label = chosen_column(reading.options, "label", &header);
    if (!label) label = find_column(header, kNodeLabelNames);
    const std::optional<size_t> graph_name = column_of(header, "graphid");

    table.for_each_row(reading, &header, 0, [&](const Row& row) {
        if (row.comment) {
            if (row.mark != 0 && row.width == header.width)
                row.fail("cannot tell whether the line is a node or a comment",
                         "Put quotes around a name that starts with # or %.");
            return;
        }
        if (row.cells.size() > header.width) row.fail("the node has more columns than the header");
        if (row.cell(*id).empty()) row.fail("a node has no id");
        GraphBuilder& graph = graph_named(graph_name ? row.cell(*graph_name) : "");
        if (graph.find_node(row.cell(*id)) != kNoNode)
            row.fail("node " + in_quotes(row.cell(*id)) + " is declared twice");
        const size_t label_column = label.value_or(*id);
        const Node node = graph.add_node(row.cell(*id), is_gap_of_r(header, row, label_column)
                                                            ? OptionalText()
                                                            : unless_empty(row.cell(label_column)));
        for (size_t column = 0; reading.properties.wants_any() && column < header.cells.size(); ++column) {
            const std::string& name = header.cells[column];
            const bool has_role = column == id || column == label || column == graph_name;
            if (name.empty() || (has_role && !reading.properties.lists(name)) ||
                !reading.properties.wants(name))
                continue;
            graph.set_node_property(
                node, name,
                reading.properties.value_of_cell(name, row.cell(column), table.delimiter(), row.line));
        }
    });
}

Fit fit_of_node_table(std::string_view text, const Options& options) {
    const Table table(text, options);
    std::vector<const Row*> rows = table.sample_after(0);
    if (rows.size() < 2 || options.flag("header") == false) return Fit::None;
    const Row& header = header_among(rows);
    rows = table.sample_after(header.line);
    const std::optional<size_t> id = node_id_column(header);
    const size_t first = header.cell(0).empty() ? 1 : 0;
    if (!id || rows.empty() || header.cells.size() < first + 2 || !all_distinct(rows, *id)) return Fit::None;
    if (std::ranges::any_of(table.header_candidates(),
                            [](const Row& row) { return named_ends(row).has_value(); }))
        return Fit::None;
    const std::optional<size_t> label = find_column(header, kNodeLabelNames);
    if ((id == first && label == first + 1) || (label == first && id == first + 1)) return Fit::Clear;
    if (id != first) return Fit::None;
    const bool has_edges = refers_to(rows, first + 1, first) || refers_to(rows, first + 2, first + 1);
    return has_edges ? Fit::None : Fit::Possible;
}

void read_node_table(Reading& reading) {
    StringTable names;
    std::deque<GraphBuilder> graphs;
    add_node_table(reading, Table(reading.text, reading.options),
                   [&](std::string_view name) -> GraphBuilder& {
                       const uint32_t number = names.intern(name);
                       return number == graphs.size() ? graphs.emplace_back() : graphs[number];
                   });
    reading.notify("the file is a table of nodes, so the graph has no edges",
                   "Read it with its edges by graphmatch-load --nodes, or by graph_read_parts().");
    for (uint32_t number = 0; number < graphs.size(); ++number) reading.emit(names[number], graphs[number]);
}

}  // namespace gm::formats
