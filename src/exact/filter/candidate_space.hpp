// The *candidates* of each query node: the target nodes that it could possibly map to.
//
// They start as the nodes that fit by label, degree and loops. *Refinement* then removes a candidate whose
// neighbours cannot serve the query node's, until little changes (arc consistency). For the query C-C-N, the
// middle C loses each carbon without a nitrogen next to it. The first C then loses each carbon with no such
// candidate next to it.
//
// Each target node has a row of bits, one for each query node. So one pass over its neighbours tells, for all
// query nodes at once, which of their neighbours have a candidate there.
#pragma once

#include <vector>

#include "base/bit_set.hpp"
#include "exact/filter/equal_size.hpp"
#include "exact/filter/relations.hpp"
#include "exact/problem/problem.hpp"
#include "exact/problem/query_shape.hpp"

namespace gm::exact {

class CandidateSpace {
public:
    CandidateSpace(Problem& problem, const QueryShape& shape);

    // False if some node has no candidate, or the steps run out.
    bool build();
    // Removes those whose degree sequences are too small in some relation.
    void narrow(const Relations& relations);
    void drop(Node node, Node image);
    // Draws the conclusions from those two, and returns the same as build().
    bool refine_all();

    bool allows(Node node, Node image) const { return rows_[image].contains(node); }
    uint32_t size(Node node) const { return sizes_[node]; }
    NodeRange range(Node node) const { return ranges_[query_.label(node)]; }
    // The target nodes that are a candidate of any query node, ascending.
    std::span<const Node> images() const { return images_; }
    template <class Visit>
    void for_each_node(Node image, Visit visit) const {
        rows_[image].for_each(visit);
    }

    // Whether swapping two target nodes turns every mapping into another.
    bool equivalent(Node a, Node b);

private:
    // Some neighbours of a query node, as bits of one word of a row. They need `count` distinct partners.
    struct Need {
        uint32_t word;
        uint32_t count;
        uint64_t nodes;
    };
    struct Needs {
        std::vector<Need> all;
        std::vector<Need> alike;  // neighbours that share a label
    };

    void admit(const EqualSize* colours);
    bool refine(Node image);
    void focus(Node image);
    bool supported(Node node, Node image);
    bool has_enough(const Need& need, Node image);
    bool has_link(const Node& neighbour, Node image);

    Problem& problem_;
    const Graph& query_;
    std::vector<Needs> needs_;

    BitMatrix rows_;
    std::vector<NodeRange> ranges_;  // by query label
    std::vector<uint32_t> sizes_;
    std::vector<Node> images_;
    std::vector<uint8_t> stale_;  // by target node: a neighbour has lost a bit since it was refined
    DynamicBitSet around_;        // the query nodes that may be next to the present target node
    uint64_t pairs_ = 0;
    Node focus_ = kNoNode;  // the node that around_ was last made for, after refinement
};

}  // namespace gm::exact
