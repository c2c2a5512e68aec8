// The connected components of a graph, whatever the direction of its edges.
#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace gm {

struct Components {
    explicit Components(const Graph& graph);

    // False if one of these is too large for all of the target's, or for all that have an odd cycle as it
    // has. Backtracking takes exponential time to find that out.
    bool may_fit_in(const Components& target) const {
        return largest <= target.largest && largest_odd <= target.largest_odd;
    }

    std::vector<Node> roots;  // for each node, the least of its component
    uint32_t count = 0;
    uint32_t joined = 0;       // how many have more than one node
    uint32_t largest = 0;      // in nodes
    uint32_t largest_odd = 0;  // among those with a cycle of odd length
};

}  // namespace gm
