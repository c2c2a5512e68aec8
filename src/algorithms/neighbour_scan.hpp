// Finds a node's neighbours in a range of node numbers, such as the nodes of one label.
#pragma once

#include <span>

#include "graph/graph.hpp"

namespace gm {

// An adjacency list of up to this many nodes is scanned whole, since it lies in a cache line or two and a
// binary search would save nothing. Chosen by that reasoning, and not measured.
inline constexpr uint32_t kShortAdjacencyList = 12;

// A stretch of the node's neighbours that holds all those in `range`. It may hold others too.
inline std::span<const Node> neighbours_near(const Graph& graph, Node node, NodeRange range) {
    return graph.degree(node) <= kShortAdjacencyList ? graph.neighbours(node)
                                                     : graph.neighbours_in(node, range);
}

}  // namespace gm
