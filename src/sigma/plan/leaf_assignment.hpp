// The last stage of SIGMA's search: places the leaves, and the nodes that have no edges or have lost them.
//
// No edge joins two of these nodes, so all that they can do to each other is to want the same partner. That
// is a minimum-cost bipartite matching, where a place costs a leaf the edges that it would lose there. If a
// carbon of the query has three hydrogens and its partner has two, the cost is 1, and the search has not had
// to try the six orders of the hydrogens to learn that.
#pragma once

#include <span>
#include <vector>

#include "algorithms/min_cost_matching.hpp"
#include "sigma/plan/label_domain.hpp"
#include "sigma/plan/placement.hpp"

namespace gm::sigma {

class LeafAssignment {
public:
    explicit LeafAssignment(bool keep_isolated) : keep_isolated_(keep_isolated) {}

    // Returns false if the target has too few nodes for those that need a partner, so that no budget helps.
    bool bind(const Plan& plan, const Pairing& pairing, std::span<const LabelDomain> domains);

    bool keeps_isolated() const { return keep_isolated_; }

    // For another order of the same steps.
    void follow(const Plan& plan) { plan_ = &plan; }

    // Whether all can be placed with the loss of at most `allowance` edges.
    bool fits(const Placement& placement, uint32_t allowance);

    // After a failure: the steps whose places caused it.
    const ConflictSet& conflicts() const { return conflicts_; }
    // After a success: the whole mapping. Some nodes that keep no edge may still have partners in it.
    void write(Mapping& mapping) const;

private:
    // A query node, as a row of the matching.
    struct Row {
        Node node;
        Label label;
        uint32_t step;  // on whose place its choices depend, or kNone
        Node beside;    // the partner of its neighbour, or kNoNode
        Bundle bundle;  // from that neighbour
        uint32_t edges;
        bool required;  // it needs a partner even if it keeps no edge
    };

    bool assign_all(const Placement& placement, bool with_required, uint32_t allowance);
    bool has_required() const { return keep_isolated_ || !plan_->isolated.empty(); }
    bool add(const Row& row, int64_t& allowance);
    Node costless_place(const Row& row) const;
    template <class Offer>
    void list_places(uint32_t number, Offer offer);
    uint32_t cost_at(const Row& row, const Node& neighbour) const;

    // The first columns mean "no partner", one for each row. They run backwards, so that of two equal leaves
    // the later is left out. The target's nodes follow.
    uint32_t no_partner(uint32_t row) const { return first_node_column_ - 1 - row; }
    uint32_t column_of(Node node) const { return first_node_column_ + node; }

    const bool keep_isolated_;
    const Plan* plan_ = nullptr;
    const Pairing* pairing_ = nullptr;
    std::span<const LabelDomain> domains_;
    const Placement* placement_ = nullptr;
    Placement all_dropped_;
    std::vector<Row> rows_;
    uint32_t first_node_column_ = 0;
    MinCostMatching matching_;
    ConflictSet conflicts_;
};

}  // namespace gm::sigma
