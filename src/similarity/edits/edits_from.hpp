// Whether graphs are within some number of edits of one graph, where each edit costs 1.
#pragma once

#include "graph/graph.hpp"

namespace gm::similarity {

class EditsFrom {
public:
    // The graph must stay open until the next call.
    void read(const Graph& graph) { graph_ = &graph; }

    bool is_within(const Graph& other, uint32_t max_edits);

private:
    const Graph* graph_ = nullptr;
};

}  // namespace gm::similarity
