// The sets of target nodes and edges that mappings have covered, so that unique_subgraphs lists each once.
#pragma once

#include <array>
#include <vector>

#include "base/string_table.hpp"
#include "exact/problem/problem.hpp"

namespace gm::exact {

class SeenSubgraphs {
public:
    // Whether no earlier mapping covered the same.
    bool add(const Problem& problem, const Mapping& mapping);

private:
    void add_edges(const Problem& problem, Bundle ours, Node from, Node to);

    StringTable seen_;
    std::vector<std::array<uint32_t, 3>> parts_;  // two nodes and an edge's number from 1, or 0 for a node
    std::string key_;
};

}  // namespace gm::exact
