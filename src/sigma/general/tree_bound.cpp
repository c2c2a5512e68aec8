#include "sigma/general/tree_bound.hpp"

#include <algorithm>
#include <utility>

#include "base/cancel.hpp"

namespace gm::sigma {

uint32_t TreeBound::compute(const Plan& plan, const Pairing& pairing, std::span<const LabelDomain> domains,
                            uint32_t limit) {
    plan_ = &plan;
    pairing_ = &pairing;
    domains_ = domains;
    lay_out();
    for (uint32_t type = 0; type < plan.edge_types.size(); ++type) count_supply(type);
    uint32_t bound = 0;
    for (uint32_t step = plan.steps.size(); step-- > 0;) {
        find_deficits(step);
        bound += tables_[step].least;
        if (bound > limit) break;
        if (plan.steps[step].parent != kNone) offer_to_parent(step);
    }
    return bound;
}

void TreeBound::lay_out() {
    size_t size = 0;
    const auto reserve = [&](Label label) { return std::exchange(size, size + domains_[label].size()); };
    supplies_.resize(plan_->edge_types.size());
    for (size_t type = 0; type < supplies_.size(); ++type)
        supplies_[type] = reserve(plan_->edge_types[type].from);
    tables_.resize(plan_->steps.size());
    for (size_t number = 0; number < tables_.size(); ++number) {
        const Step& step = plan_->steps[number];
        tables_[number].deficits = reserve(step.label);
        if (step.parent != kNone) tables_[number].partners = reserve(plan_->steps[step.parent].label);
    }
    if (size > cells_.size()) cells_.resize(size);
}

void TreeBound::count_supply(uint32_t number) {
    const EdgeType& type = plan_->edge_types[number];
    const LabelDomain& from = domains_[type.from];
    const LabelDomain& to = domains_[type.to];
    uint32_t* supply = cells_.data() + supplies_[number];
    for (uint32_t rank = 0; rank < from.size(); ++rank) {
        poll_cancel();
        uint32_t count = 0;
        for (const Node& other : to.around(pairing_->target(), from.node(rank)))
            count += to.contains(other) && leads_to(*pairing_, type.bundle, other) ? 1 : 0;
        supply[rank] = count;
    }
}

// The demand's part of the deficit at the node of this rank. `taken` is a neighbour that it may not use, or
// kNoNode.
uint32_t TreeBound::shortfall(const Demand& demand, uint32_t rank, Node taken) const {
    const uint32_t free = cells_[supplies_[demand.type] + rank] - (taken != kNoNode ? 1 : 0);
    const auto is_taken = [&](Node node) { return node == taken; };
    return std::max(unserved(demand, rank, is_taken, [](uint32_t) { return true; }),
                    demand.size - std::min(demand.size, free));
}

void TreeBound::find_deficits(uint32_t number) {
    const Step& step = plan_->steps[number];
    const LabelDomain& domain = domains_[step.label];
    const uint32_t size = domain.size();
    uint32_t* deficits = cells_.data() + tables_[number].deficits;
    std::fill_n(deficits, size, 0);
    if (step.loops != kNoEdges) {
        for (uint32_t rank = 0; rank < size; ++rank) {
            deficits[rank] = step.loop_count -
                             pairing_->shared_edges(step.loops, pairing_->target().loops(domain.node(rank)));
        }
    }
    for (uint32_t demand = step.first_demand; demand < step.end_demand; ++demand) {
        poll_cancel();
        if (plan_->demands[demand].size == 0) continue;
        for (uint32_t rank = 0; rank < size; ++rank)
            deficits[rank] += shortfall(plan_->demands[demand], rank, kNoNode);
    }
    uint32_t least = step.load;
    for (uint32_t rank = 0; rank < size; ++rank) least = std::min(least, deficits[rank]);
    tables_[number].least = least;
}

// Notes, at each place of the parent, which neighbours serve this step.
void TreeBound::offer_to_parent(uint32_t number) {
    const Step& step = plan_->steps[number];
    const Link& link = plan_->links[step.first_link];
    const LabelDomain& domain = domains_[step.label];
    const LabelDomain& parents = domains_[plan_->steps[link.step].label];
    const uint32_t* deficit = deficits(number);
    Node* partners = cells_.data() + tables_[number].partners;
    std::fill_n(partners, parents.size(), kNoNode);

    // The parent takes up a neighbour too. Without this test a long path would fit a single edge, by walking
    // it to and fro.
    const auto can_spare = [&](uint32_t rank, Node parent) {
        if (step.parent_demand == kNone) return true;
        const Demand& demand = plan_->demands[step.parent_demand];
        return shortfall(demand, rank, parent) == shortfall(demand, rank, kNoNode);
    };
    for (uint32_t rank = 0; rank < domain.size(); ++rank) {
        if (deficit[rank] != tables_[number].least) continue;
        poll_cancel();
        const Node node = domain.node(rank);
        for (const Node& parent : parents.around(pairing_->target(), node)) {
            const uint32_t at = parents.rank(parent);
            if (at == LabelDomain::kOutside || !leads_to(*pairing_, link.bundle, parent) ||
                !can_spare(rank, parent))
                continue;
            partners[at] = partners[at] == kNoNode ? node : kSeveral;
        }
    }
}

}  // namespace gm::sigma
