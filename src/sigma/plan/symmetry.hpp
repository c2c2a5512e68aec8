// Which nodes of the query lie on cycles, and which can trade places. The search gives such *twins* their
// partners in ascending order, so that it does not try every order of equal branches. Unlike the exact
// matcher's twins, they take the trees that hang from them along: the three carbons of N(CH3)3 are twins.
#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace gm::sigma {

struct Symmetry {
    explicit Symmetry(const Graph& query);

    // Whether a node is left when nodes with one neighbour or none are removed over and over.
    std::vector<bool> cyclic;
    // Two nodes of one class, each with the trees that hang from it, can be swapped without changing the
    // query. Classes are numbered below the node count.
    std::vector<uint32_t> twin_class;
};

}  // namespace gm::sigma
