// Whether graphs are within some number of edits of one graph, where each edit costs 1.
//
// A search of a table asks this of thousands of small graphs, and the answer is nearly always no. NearSearch
// gives that answer in microseconds. What it leaves open goes to the general solver, whose bound is tighter
// and takes far longer to set up.
#pragma once

#include <memory>

#include "graph/graph.hpp"

namespace gm::alignment {

class EditsFrom {
public:
    EditsFrom();
    ~EditsFrom();

    // The graph must stay open until the next call.
    void read(const Graph& graph) { graph_ = &graph; }

    bool is_within(const Graph& other, uint32_t max_edits);

private:
    struct Searches;

    const Graph* graph_ = nullptr;
    std::unique_ptr<Searches> searches_;
};

}  // namespace gm::alignment
