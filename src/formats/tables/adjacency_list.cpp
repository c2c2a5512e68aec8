// networkx's adjacency list: a node and then its neighbours, on each line. Nothing in it tells the direction.
#include "formats/readers.hpp"
#include "formats/tables/table.hpp"

namespace gm::formats {
namespace {

// In networkx's multiline form, each neighbour has a line with its edge's attributes: "b {'weight': 2}".
size_t line_with_dictionary(std::string_view text) {
    for (Lines lines(text); lines.next_uncommented("#");) {
        if (lines.text().ends_with('}') && lines.text().find('{') != std::string_view::npos)
            return lines.number();
    }
    return 0;
}

}  // namespace

// networkx opens the file with three comments, the second of which is the time.
bool is_adjacency_list(std::string_view text) {
    Lines lines(text);
    return lines.next_filled() && lines.text().starts_with('#') && lines.next_filled() &&
           lines.text().starts_with("# GMT ");
}

void read_adjacency_list(Reading& reading) {
    if (const size_t line = line_with_dictionary(reading.text)) {
        throw Malformed(line, "lists that take a line for each neighbour are not supported",
                        "Write the graph as an edge list or as GraphML.", sqlstate::kUnsupported);
    }
    GraphBuilder graph;
    RowReader rows = Table(reading.text, reading.options).rows();
    for (Row row; rows.next(row);) {
        if (row.comment) continue;
        if (row.cell(0).empty()) row.fail("the row does not start with a node");
        const Node source = graph.add_node(row.cell(0), row.cell(0));
        for (size_t column = 1; column < row.cells.size(); ++column) {
            const std::string_view name = row.cell(column);
            if (!name.empty()) graph.add_edge(source, graph.add_node(name, name));
        }
    }
    reading.emit({}, graph);
}

}  // namespace gm::formats
