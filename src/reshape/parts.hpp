// Parts of a graph as graphs of their own, with their ids, labels and properties.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "graph/properties.hpp"

namespace gm::reshape {

// The nodes within `hops` edges of those with these ids, whatever the direction, and all edges among them.
// It reads the adjacency lists of those nodes alone. Raises an error for an id that the graph lacks.
Graph region(const Graph& graph, const Properties& properties, std::span<const std::string_view> ids,
             uint32_t hops);

// Visits the connected components, whatever the direction: the most nodes first, and then by least id.
void for_each_component(const Graph& graph, const std::function<void(const Graph&)>& visit);

}  // namespace gm::reshape
