#include "sigma/plan/leaf_assignment.hpp"

#include "base/cancel.hpp"

namespace gm::sigma {

bool LeafAssignment::bind(const Plan& plan, const Pairing& pairing, std::span<const LabelDomain> domains) {
    plan_ = &plan;
    pairing_ = &pairing;
    domains_ = domains;
    first_node_column_ = pairing.query().node_count();
    if (!has_required()) return true;
    all_dropped_.reset(plan.steps.size(), pairing.target().node_count());
    return assign_all(all_dropped_, true, UINT32_MAX);
}

// The leaves are first tried as if none needed a partner. A failure there has a smaller conflict set.
bool LeafAssignment::fits(const Placement& placement, uint32_t allowance) {
    return assign_all(placement, false, allowance) &&
           (!has_required() || assign_all(placement, true, allowance));
}

bool LeafAssignment::assign_all(const Placement& placement, bool with_required, uint32_t allowance) {
    matching_.reset(column_of(pairing_->target().node_count()));
    rows_.clear();
    placement_ = &placement;
    conflicts_.clear();

    int64_t left = allowance;
    const bool all_required = with_required && keep_isolated_;
    for (const Leaf& leaf : plan_->leaves) {
        const Node beside = placement.images[leaf.step];
        if (!add({leaf.node, leaf.label, leaf.step, beside, leaf.bundle, leaf.edges, all_required}, left))
            return false;
    }
    if (!with_required) return true;
    const auto add_edgeless = [&](Node node, uint32_t step) {
        return add({node, pairing_->query().label(node), step, kNoNode, kNoEdges, 0, true}, left);
    };
    for (const Node node : plan_->isolated) {
        if (!add_edgeless(node, kNone)) return false;
    }
    for (uint32_t step = 0; all_required && step < plan_->steps.size(); ++step) {
        if (placement.images[step] == kNoNode && !add_edgeless(plan_->steps[step].node, step)) return false;
    }
    return true;
}

void LeafAssignment::write(Mapping& mapping) const {
    mapping.resize(pairing_->query().node_count());
    for (size_t step = 0; step < plan_->steps.size(); ++step)
        mapping[plan_->steps[step].node] = placement_->images[step];
    for (uint32_t row = 0; row < rows_.size(); ++row) {
        const uint32_t column = matching_.column_of(row);
        mapping[rows_[row].node] = column < first_node_column_ ? kNoNode : column - first_node_column_;
    }
}

// Takes what the row adds to the cost out of the allowance. Returns false if that is not enough.
bool LeafAssignment::add(const Row& row, int64_t& allowance) {
    poll_cancel();
    rows_.push_back(row);
    if (const Node place = costless_place(row); place != kNoNode) {
        matching_.add_row_at(column_of(place));
        return true;
    }
    const std::optional<int64_t> cost =
        matching_.add_row([&](uint32_t number, auto offer) { list_places(number, offer); });
    if (!cost) return false;
    allowance -= *cost;
    return allowance >= 0;
}

// A free node at which the row loses no edge, or kNoNode. Usually there is one.
Node LeafAssignment::costless_place(const Row& row) const {
    const LabelDomain& domain = domains_[row.label];
    const auto is_free = [&](Node node) {
        return placement_->owners[node] == kNone && matching_.is_free(column_of(node));
    };
    if (row.beside != kNoNode) {
        for (const Node& node : domain.around(pairing_->target(), row.beside)) {
            if (domain.contains(node) && cost_at(row, node) == 0 && is_free(node)) return node;
        }
    }
    for (uint32_t rank = 0; row.edges == 0 && rank < domain.size(); ++rank) {
        if (is_free(domain.node(rank))) return domain.node(rank);
    }
    return kNoNode;
}

// Offers the row's columns with their costs. The steps that limit them join the conflict set.
template <class Offer>
void LeafAssignment::list_places(uint32_t number, Offer offer) {
    const Row& row = rows_[number];
    const LabelDomain& domain = domains_[row.label];
    const auto offer_node = [&](Node node, uint32_t cost) {
        if (placement_->owners[node] == kNone) return offer(column_of(node), cost);
        conflicts_.add(placement_->bit(placement_->owners[node]));
    };
    if (row.step != kNone) conflicts_.add(placement_->bit(row.step));
    if (!row.required) offer(no_partner(number), row.edges);
    if (row.beside != kNoNode) {
        for (const Node& node : domain.around(pairing_->target(), row.beside)) {
            if (!domain.contains(node)) continue;
            if (const uint32_t cost = cost_at(row, node); cost < row.edges) offer_node(node, cost);
        }
    }
    for (uint32_t rank = 0; row.required && rank < domain.size(); ++rank)
        offer_node(domain.node(rank), row.edges);
}

// `neighbour` is a reference into the adjacency list of `beside`.
uint32_t LeafAssignment::cost_at(const Row& row, const Node& neighbour) const {
    if (pairing_->adjacency_suffices()) return 0;
    return row.edges - pairing_->shared_edges(row.bundle, pairing_->target().link(neighbour));
}

}  // namespace gm::sigma
