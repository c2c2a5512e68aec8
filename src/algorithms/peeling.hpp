// Parts a graph into its core and the trees that hang from it, by removing nodes with one neighbour or none
// over and over.
#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace gm {

struct Peeling {
    explicit Peeling(const Graph& graph);

    std::vector<uint8_t> in_core;  // by node: whether it is on a cycle, or on a path between two
    std::vector<Node> parents;     // by node: the neighbour that it hangs from, or kNoNode
    std::vector<Node> removed;     // each before its parent
};

}  // namespace gm
