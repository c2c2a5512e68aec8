// networkx's adjacency list: a node and then its neighbours, on each line. Nothing in it tells the direction.
#include "formats/readers.hpp"
#include "formats/tables/cells.hpp"

namespace gm::formats {
namespace {

// In networkx's multiline form, each neighbour has a line with its edge's attributes: "b {'weight': 2}".
bool ends_in_dictionary(const Row& row) {
    const auto opens = [](std::string_view cell) { return cell.find('{') != std::string_view::npos; };
    return row.cells.back().ends_with('}') && !row.is_quoted(row.cells.size() - 1) &&
           std::ranges::any_of(row.cells, opens);
}

}  // namespace

// networkx opens the file with three comments, the second of which is the time.
bool is_adjacency_list(std::string_view text) {
    Lines lines(text);
    return lines.next_filled() && lines.text().starts_with('#') && lines.next_filled() &&
           lines.text().starts_with("# GMT ");
}

void read_adjacency_list(Reading& reading) {
    GraphBuilder graph;
    const Table table(reading.text, reading.options);
    Doubts doubts;
    Cells cells(reading, table, doubts);
    RowReader rows = table.rows();
    for (Row row; rows.next(row);) {
        if (row.comment) continue;
        if (ends_in_dictionary(row)) {
            throw Malformed(row.line, "lists that take a line for each neighbour are not supported",
                            "Write the graph as an edge list or as GraphML.", sqlstate::kUnsupported);
        }
        if (row.cell(0).empty()) row.fail("the row does not start with a node");
        const Node source = graph.add_node(cells.id(row, 0), row.whole_cell(0));
        for (size_t column = 1; column < row.cells.size(); ++column) {
            const std::string_view name = cells.id(row, column);
            if (!name.empty()) graph.add_edge(source, graph.add_node(name, name));
        }
    }
    doubts.tell(reading);
    reading.emit({}, graph);
}

}  // namespace gm::formats
