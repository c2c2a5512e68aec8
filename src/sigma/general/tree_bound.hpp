// A lower bound on the deletions, by dynamic programming from the children up the plan's spanning forest. It
// is worked out once for a target, before the search, and its tables then tell the search where each step can
// go.
//
// A step's *deficit* at a target node counts its loops that are missing there, and its leaves and later
// neighbours that find no neighbour of their own there. For a child, a neighbour *serves* only if the child
// has its least deficit at it: any other place costs at least one deletion more, just as cutting the edge
// does. No edge is counted at two steps, so the steps' least deficits add up to a lower bound.
//
// Take the query A-B-C-D, whose steps are B and C, and a target of the two chains A-B-C and C-D. The step C
// has deficit 0 at the second C and 1 at the first, so only the second serves. B has no such neighbour, so
// its least deficit is 1. That is the bound, although the target has every kind of edge that the query has.
#pragma once

#include <span>
#include <vector>

#include "sigma/plan/label_domain.hpp"
#include "sigma/plan/plan.hpp"

namespace gm::sigma {

// Whether all of the query's bundle fits the way to a neighbour, which is a reference into an adjacency list.
inline bool leads_to(const Pairing& pairing, Bundle bundle, const Node& neighbour) {
    return pairing.adjacency_suffices() || pairing.fits(bundle, pairing.target().link(neighbour));
}

class TreeBound {
public:
    // Returns the lower bound. Once that passes `limit` it stops, and the tables are of no use.
    uint32_t compute(const Plan& plan, const Pairing& pairing, std::span<const LabelDomain> domains,
                     uint32_t limit);

    uint32_t least_deficit(uint32_t step) const { return tables_[step].least; }
    // By the ranks of the step's domain.
    const uint32_t* deficits(uint32_t step) const { return cells_.data() + tables_[step].deficits; }

    // How many of the demand's children have no neighbour of the node of this rank that serves them. The
    // search passes which nodes are taken, and which children still have their share in the bound.
    template <class IsTaken, class IsInBound>
    uint32_t unserved(const Demand& demand, uint32_t rank, IsTaken is_taken, IsInBound is_in_bound) const {
        uint32_t count = 0;
        Node claimed = kNoNode;
        for (const uint32_t child : demand.children) {
            const Node only = cells_[tables_[child].partners + rank];
            if (only == kSeveral || !is_in_bound(child)) continue;
            count += only == kNoNode || only == claimed || is_taken(only) ? 1 : 0;
            if (only != kNoNode) claimed = only;
        }
        return count;
    }

private:
    static constexpr Node kSeveral = kNoNode - 1;

    // Places in cells_.
    struct Tables {
        size_t deficits;
        size_t partners;  // by its parent's ranks: the one neighbour that serves it, kNoNode or kSeveral
        uint32_t least;
    };

    void lay_out();
    void count_supply(uint32_t type);
    void find_deficits(uint32_t step);
    void offer_to_parent(uint32_t step);
    uint32_t shortfall(const Demand& demand, uint32_t rank, Node taken) const;

    const Plan* plan_ = nullptr;
    const Pairing* pairing_ = nullptr;
    std::span<const LabelDomain> domains_;
    std::vector<Tables> tables_;
    std::vector<size_t> supplies_;  // for each edge type, by rank: how many neighbours are of that type
    std::vector<uint32_t> cells_;
};

}  // namespace gm::sigma
