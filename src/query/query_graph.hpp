// What all kinds of query have: a graph, and whether its direction counts. What the labels match is left to
// Query, for a plain graph, and to pattern::Skeleton.
#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace gm {

class QueryGraph {
public:
    // Raises an error if the graph is empty.
    QueryGraph(Graph graph, bool use_direction);

    // Whether direction can count at all. It does count against a target that is directed too.
    bool directed() const { return directed_; }

    // The query as the user gave it, and without direction. Their nodes and labels have the same numbers.
    const Graph& graph() const { return graph_; }
    const Graph& undirected() const { return graph_.directed() ? undirected_ : graph_; }

    // Graph::nodes_by_id(), which each row of a result needs.
    std::span<const Node> nodes_by_id() const { return by_id_; }

private:
    Graph graph_;
    Graph undirected_;
    std::vector<Node> by_id_;
    bool directed_;
};

}  // namespace gm
