// Where the query has as many nodes and adjacent pairs as the target, every mapping is an isomorphism. It
// then keeps the colours of colour refinement, so a node's candidates are the target nodes of its colour.
//
// That settles long chains and all trees, in which neighbours alone tell little: each carbon of a polymer
// looks like the next, but its colour says how far it is from the end.
#pragma once

#include <span>

#include "algorithms/equitable_partition.hpp"
#include "exact/problem/problem.hpp"

namespace gm::exact {

class EqualSize {
public:
    static bool applies(const Problem& problem);

    explicit EqualSize(Problem& problem);

    // Whether the colours hold all that the query asks of labels and edges.
    bool is_complete() const { return basis_.node_labels && basis_.bundles; }
    // Empty if the two graphs are coloured differently.
    std::span<const Node> candidates(Node node) const;

private:
    EquitablePartition::Basis basis_;
    EquitablePartition query_;
    EquitablePartition target_;
};

}  // namespace gm::exact
