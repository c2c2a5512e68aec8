// What the distance model sees of a graph: which nodes lead to which. No labels, loops or parallel edges.
#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace gm::saga {

inline constexpr uint32_t kLargestFragment = 4;

// An arc, or without direction an edge.
struct Arc {
    Node from;
    Node to;
};

// Replaces `arcs` with the graph's, each once.
void list_arcs(const Graph& graph, bool directed, std::vector<Arc>& arcs);

class Topology {
public:
    void assign(uint32_t nodes, std::span<const Arc> arcs, bool directed);

    uint32_t node_count() const { return nodes_; }
    bool directed() const { return directed_; }
    // The steps that a search of the whole graph takes.
    size_t size() const { return nodes_ + ends_.size(); }

    std::span<const Node> successors(Node node) const { return list(node); }
    std::span<const Node> predecessors(Node node) const { return list(directed_ ? nodes_ + node : node); }

    size_t degree(Node node) const {
        return successors(node).size() + (directed_ ? predecessors(node).size() : 0);
    }

    // Whether the node's component, whatever the direction, has `size` nodes or more, up to kLargestFragment.
    // Those are the nodes that are in a fragment.
    bool is_in_fragment(Node node, uint32_t size) const;

    // True only if swapping the two nodes leaves the graph as it is.
    bool interchangeable(Node a, Node b) const;

private:
    std::span<const Node> list(size_t number) const {
        return {ends_.data() + starts_[number], ends_.data() + starts_[number + 1]};
    }

    uint32_t nodes_ = 0;
    bool directed_ = false;
    std::vector<uint32_t> starts_;
    std::vector<Node> ends_;
};

}  // namespace gm::saga
