// The binary send and receive form of a graph: a plain list of nodes and edges (docs/storage.md).
// It is apart from the stored form, so that receiving goes through the builder and trusts nothing.
#pragma once

#include <string>
#include <string_view>

#include "graph/graph.hpp"

namespace gm {

std::string graph_to_wire(const Graph& graph);
Graph graph_from_wire(std::string_view bytes);

}  // namespace gm
