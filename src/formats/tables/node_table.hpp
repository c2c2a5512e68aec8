// A node a row, below a header: its id, perhaps its label and its graph, and any properties.
#pragma once

#include <functional>
#include <string_view>

#include "formats/tables/table.hpp"

namespace gm::formats {

// Adds each node to the graph that `graph_named` gives for its row. Without a column of graphs the name is
// empty.
void add_node_table(Reading& reading, const Table& table,
                    const std::function<GraphBuilder&(std::string_view)>& graph_named);

}  // namespace gm::formats
