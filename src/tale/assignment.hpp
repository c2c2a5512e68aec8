// Maximum-weight bipartite matching.
#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace gm::tale {

struct WeightedPair {
    Node ours;
    Node theirs;
    double weight;  // not negative
};

// The pairs, no two with a node in common, whose weights have the greatest sum.
std::vector<WeightedPair> heaviest_matching(std::vector<WeightedPair> pairs);

}  // namespace gm::tale
