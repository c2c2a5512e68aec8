// Maximum-weight bipartite matching.
#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace gm {

struct WeightedPair {
    Node ours;
    Node theirs;
    double weight;  // from 0 to 1e8, and compared to nine decimal places
};

// The pairs, no two with a node in common, whose weights have the greatest sum.
std::vector<WeightedPair> heaviest_matching(std::vector<WeightedPair> pairs);

}  // namespace gm
