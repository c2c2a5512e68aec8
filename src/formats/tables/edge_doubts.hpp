// What an edge list says of its graph, in columns or comments, that its layout makes no use of.
#pragma once

#include "formats/tables/edge_layout.hpp"

namespace gm::formats {

// `directed` is whether the rows have made the graph so.
void notify_of_unused(const Reading& reading, const Table& table, const EdgeLayout& layout, bool directed);

}  // namespace gm::formats
