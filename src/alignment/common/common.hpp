// Maximum common subgraphs. Partners have equal labels or share a group, and partner edges have equal labels.
#pragma once

#include "alignment/graph_pair.hpp"
#include "alignment/solve.hpp"

namespace gm::alignment {

enum class Maximize : uint8_t {
    Edges,  // of any subgraph of both
    Nodes,  // of a subgraph that is induced in both
};

struct CommonRequest {
    Maximize maximize = Maximize::Edges;
    bool connected = false;
    int64_t max_steps = kUnlimitedSteps;
};

struct CommonSubgraph {
    uint32_t nodes;
    uint32_t edges;
    bool optimal;
    Mapping mapping;  // with Maximize::Edges, of the nodes that have a common edge
};

CommonSubgraph common_subgraph(const GraphPair& pair, const std::vector<GroupedLabels>& groups,
                               const CommonRequest& request);

// The paired nodes of `whole` and its edges that have a partner, with their ids, direction and properties.
// `whole` is the graph that pair.a() was made from.
Graph common_part(const Graph& whole, const GraphPair& pair, const Mapping& mapping);

}  // namespace gm::alignment
