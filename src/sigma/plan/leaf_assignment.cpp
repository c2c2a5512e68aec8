#include "sigma/plan/leaf_assignment.hpp"

#include <utility>

#include "base/cancel.hpp"

namespace gm::sigma {

bool LeafAssignment::bind(const Plan& plan, const Pairing& pairing, std::span<const LabelDomain> domains) {
    plan_ = &plan;
    pairing_ = &pairing;
    domains_ = domains;
    if (seated_.size() < pairing.target().node_count()) seated_.resize(pairing.target().node_count(), kNone);
    if (!has_required()) return true;
    all_dropped_.reset(plan.steps.size(), pairing.target().node_count());
    return seat_all(all_dropped_, true, UINT32_MAX);
}

// The first test is the easier to pass, and a failure there has fewer conflicts.
bool LeafAssignment::fits(const Placement& placement, uint32_t allowance) {
    return seat_all(placement, false, allowance) && (!has_required() || seat_all(placement, true, allowance));
}

// Only `strictly` does any node need a partner that gives it no edge.
bool LeafAssignment::seat_all(const Placement& placement, bool strictly, uint32_t allowance) {
    for (const Guest& guest : guests_) {
        if (guest.seat != kNoNode) seated_[guest.seat] = kNone;
    }
    guests_.clear();
    placement_ = &placement;
    conflicts_.reset();

    int64_t left = allowance;
    const bool all = strictly && keep_isolated_;
    for (const Leaf& leaf : plan_->leaves) {
        const Node anchor = placement.images[leaf.step];
        if (!admit({leaf.node, leaf.label, leaf.step, anchor, leaf.bundle, leaf.edges, all}, left))
            return false;
    }
    if (!strictly) return true;
    const auto admit_loose = [&](Node node, uint32_t step) {
        return admit({node, pairing_->query().label(node), step, kNoNode, kNoEdges, 0, true}, left);
    };
    for (const Node node : plan_->isolated) {
        if (!admit_loose(node, kNone)) return false;
    }
    for (uint32_t step = 0; all && step < plan_->steps.size(); ++step) {
        if (placement.images[step] == kNoNode && !admit_loose(plan_->steps[step].node, step)) return false;
    }
    return true;
}

void LeafAssignment::write(Mapping& mapping) const {
    mapping.resize(pairing_->query().node_count());
    for (size_t step = 0; step < plan_->steps.size(); ++step)
        mapping[plan_->steps[step].node] = placement_->images[step];
    for (const Guest& guest : guests_) mapping[guest.node] = guest.seat;
}

// Successive shortest paths: the seating stays the cheapest for the guests so far.
bool LeafAssignment::admit(const Guest& guest, int64_t& allowance) {
    poll_cancel();
    const uint32_t number = guests_.size();
    guests_.push_back(guest);
    if (take_free_seat(number)) return true;
    const Exit exit = cheapest_chain(number);
    if (exit.distance > allowance) return false;
    allowance -= exit.distance;
    move_along(exit);
    return true;
}

// The usual case. One more guest never lowers the total, so nothing beats a seat that costs nothing.
bool LeafAssignment::take_free_seat(uint32_t number) {
    Guest& guest = guests_[number];
    const LabelDomain& domain = domains_[guest.label];
    const auto take = [&](Node seat) {
        if (placement_->owners[seat] != kNone || seated_[seat] != kNone) return false;
        guest.seat = seat;
        seated_[seat] = number;
        return true;
    };
    if (guest.anchor != kNoNode) {
        for (const Node& seat : domain.around(pairing_->target(), guest.anchor)) {
            if (domain.contains(seat) && cost_at(guest, seat) == 0 && take(seat)) return true;
        }
    }
    for (uint32_t rank = 0; guest.edges == 0 && rank < domain.size(); ++rank) {
        if (take(domain.node(rank))) return true;
    }
    return false;
}

// Bellman and Ford's search over chains of guests, each of which takes the seat of the next.
LeafAssignment::Exit LeafAssignment::cheapest_chain(uint32_t newcomer) {
    Exit best;
    guests_[newcomer].distance = 0;
    queue_.assign(1, newcomer);
    for (size_t next = 0; next < queue_.size() && best.distance > 0; ++next) {
        poll_cancel();
        const uint32_t number = queue_[next];
        Guest& guest = guests_[number];
        const LabelDomain& domain = domains_[guest.label];
        guest.queued = false;
        if (guest.step != kNone) conflicts_.set(placement_->bit(guest.step));
        if (!guest.required) consider_move(number, kNoNode, guest.edges, best);
        if (guest.anchor != kNoNode) {
            for (const Node& seat : domain.around(pairing_->target(), guest.anchor)) {
                if (!domain.contains(seat)) continue;
                const uint32_t cost = cost_at(guest, seat);
                if (cost < guest.edges) consider_move(number, seat, cost, best);
            }
        }
        for (uint32_t rank = 0; guest.required && rank < domain.size(); ++rank)
            consider_move(number, domain.node(rank), guest.edges, best);
    }
    for (const uint32_t number : queue_) {
        guests_[number].distance = kUnreached;
        guests_[number].queued = false;
    }
    return best;
}

void LeafAssignment::consider_move(uint32_t number, Node seat, uint32_t cost, Exit& best) {
    if (seat != kNoNode && placement_->owners[seat] != kNone) {
        conflicts_.set(placement_->bit(placement_->owners[seat]));
        return;
    }
    const int64_t distance = guests_[number].distance + cost;
    if (seat == kNoNode || seated_[seat] == kNone) {
        if (distance < best.distance) best = {distance, number, seat, cost};
        return;
    }
    Guest& sitter = guests_[seated_[seat]];
    if (distance - sitter.cost >= sitter.distance) return;
    sitter.distance = distance - sitter.cost;
    sitter.pushed_by = number;
    sitter.pusher_cost = cost;
    if (!std::exchange(sitter.queued, true)) queue_.push_back(seated_[seat]);
}

void LeafAssignment::move_along(Exit exit) {
    while (true) {
        Guest& guest = guests_[exit.guest];
        const Node vacated = std::exchange(guest.seat, exit.seat);
        guest.cost = exit.cost;
        if (exit.seat != kNoNode) seated_[exit.seat] = exit.guest;
        if (vacated == kNoNode) return;
        exit = {0, guest.pushed_by, vacated, guest.pusher_cost};
    }
}

uint32_t LeafAssignment::cost_at(const Guest& guest, const Node& neighbour) const {
    if (pairing_->adjacency_suffices()) return 0;
    return guest.edges - pairing_->shared_edges(guest.bundle, pairing_->target().link(neighbour));
}

}  // namespace gm::sigma
