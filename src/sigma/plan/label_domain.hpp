// The target nodes that a query label matches. A node's *rank* is its number among them, from 0, so that
// tables over them have no holes.
#pragma once

#include <vector>

#include "algorithms/neighbour_scan.hpp"
#include "query/pairing.hpp"

namespace gm::sigma {

class LabelDomain {
public:
    static constexpr uint32_t kOutside = UINT32_MAX;

    void assign(const Pairing& pairing, Label query_label);

    uint32_t size() const { return size_; }
    bool contains(Node node) const { return rank(node) != kOutside; }

    uint32_t rank(Node node) const {
        if (first_.contains(node)) return node - first_.first;
        return further_.empty() ? kOutside : further_rank(node);
    }
    Node node(uint32_t rank) const { return rank < first_.size() ? first_.first + rank : further_node(rank); }

    // A stretch of the node's neighbours that holds all those in the domain. It may hold others too.
    std::span<const Node> around(const Graph& target, Node node) const {
        return neighbours_near(target, node, hull_);
    }

private:
    struct Run {
        NodeRange nodes;
        uint32_t rank;  // of its first node
    };

    uint32_t further_rank(Node node) const;
    Node further_node(uint32_t rank) const;

    // Only groups can give a label more than one run of nodes.
    NodeRange first_{};
    std::vector<Run> further_;
    NodeRange hull_{};
    uint32_t size_ = 0;
};

}  // namespace gm::sigma
