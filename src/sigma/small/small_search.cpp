#include "sigma/small/small_search.hpp"

#include <utility>

#include "base/cancel.hpp"

namespace gm::sigma {

template <size_t Words>
uint32_t SmallSearch<Words>::prepare(const Plan& plan, const SmallPlan& small, const Pairing& pairing,
                                     uint32_t limit) {
    plan_ = &small;
    target_nodes_ = pairing.target().node_count();
    starts_.forget_all();
    return bound_ = tree_bound_.compute(plan, pairing, limit);
}

template <size_t Words>
bool SmallSearch<Words>::find(uint32_t budget, LeafAssignment& leaves, Mapping& mapping) {
    leaves_ = &leaves;
    budget_ = budget;
    const size_t steps = plan_->steps.size();
    placement_.reset(steps, target_nodes_);
    std::fill_n(cuts_.begin(), steps, StepSet());
    State state{};
    state.open = StepSet::below(steps);
    state.slack = static_cast<int32_t>(budget - bound_);
    if (!extend(state)) return false;
    leaves.write(mapping);
    return true;
}

template <size_t Words>
inline bool SmallSearch<Words>::extend(const State& state) {
    if (state.open.empty()) {
        return !state.ignored.empty() || leaves_->fits(placement_, budget_ - state.missing);
    }
    poll_cancel();
    for (StepSet open = state.open; !open.empty(); open.remove_least()) {
        const uint32_t number = open.least();
        const StepSet anchors = (plan_->steps[number].neighbours & state.placed) - cuts_[number];
        if (!anchors.empty()) return attach(state, number, anchors);
    }
    return start_component(state, state.open.least());
}

// Either the step keeps the edge to its first anchor, or that edge is cut.
template <size_t Words>
bool SmallSearch<Words>::attach(const State& state, uint32_t number, StepSet anchors) {
    const SmallPlan::Step& step = plan_->steps[number];
    const uint32_t anchor = anchors.least();
    const auto place_near = [&](const State& from) {
        Set nodes = choices(from, number) & reach(anchor, number);
        if (!from.out_of_order.contains(number)) {
            const uint32_t counted =
                anchor == step.parent ? from.counted[plan_->steps[anchor].demand_to[number]] : 0;
            nodes = tree_bound_[number].within(nodes, from.slack + counted);
        }
        return nodes.any_of([&](Node node) { return place(from, number, node, anchors); });
    };
    const StepSet out_of_order = (step.dependants & state.open) - state.out_of_order;
    if (out_of_order.empty()) return place_near(state) || cut(state, anchor, number);
    State withdrawn = state;
    withdrawn.out_of_order |= out_of_order;
    out_of_order.for_each([&](uint32_t each) { withdrawn.slack += tree_bound_[each].least; });
    return place_near(withdrawn) || cut(state, anchor, number);
}

template <size_t Words>
bool SmallSearch<Words>::cut(const State& state, uint32_t anchor, uint32_t number) {
    const SmallPlan::Step& step = plan_->steps[anchor];
    if (state.slack == 0 && state.counted[step.demand_to[number]] == 0) return false;
    // A node that ends up with no edge is the same wherever it is. It is tried once, as dropped.
    if (state.edgeless.contains(anchor) &&
        (step.neighbours & state.open) - cuts_[anchor] == StepSet::only(number))
        return false;
    State next = state;
    charge(next, step.demand_to[number], 1);
    ++next.missing;
    const auto toggle = [&] {
        cuts_[anchor].toggle(number);
        cuts_[number].toggle(anchor);
    };
    toggle();
    const bool found = extend(next);
    toggle();
    return found;
}

template <size_t Words>
bool SmallSearch<Words>::start_component(const State& state, uint32_t number) {
    const SmallPlan::Step& step = plan_->steps[number];
    if (step.leaves == 0 && !step.neighbours.intersects(state.open)) return drop(state, number);
    Set untried = choices(state, number);
    if (state.out_of_order.contains(number)) return start_at(state, number, untried) || drop(state, number);
    for (int32_t excess = 0; excess <= state.slack && !untried.empty(); ++excess) {
        const Set nodes = tree_bound_[number].within(untried, excess);
        if (start_at(state, number, nodes)) return true;
        untried -= nodes;
    }
    return drop(state, number);
}

// A later component comes up again for each placement of those before it. Most of its starts fail whatever
// those are, which one trial with the target to itself finds out for good.
template <size_t Words>
bool SmallSearch<Words>::start_at(const State& state, uint32_t number, Set nodes) {
    if (state.placed.empty()) return nodes.any_of([&](Node node) { return place(state, number, node, {}); });
    const typename StartCache<Words>::Remainder remainder{state.open, state.out_of_order & state.open,
                                                          state.slack};
    const auto known = starts_[remainder];
    return (nodes - known.bad).any_of([&](Node node) {
        if (!known.good.contains(node)) {
            State alone{};
            alone.open = remainder.steps;
            alone.out_of_order = remainder.out_of_order;
            alone.slack = remainder.slack;
            alone.ignored = StepSet::below(SmallPlan::kMostDemands) - remainder.steps;
            const bool fits = place(alone, number, node, {});
            (fits ? starts_[remainder].good : starts_[remainder].bad).add(node);
            if (!fits) return false;
        }
        return place(state, number, node, {});
    });
}

template <size_t Words>
bool SmallSearch<Words>::drop(const State& state, uint32_t number) {
    const SmallPlan::Step& step = plan_->steps[number];
    const uint32_t links = step.neighbours.count_common(state.open);
    State next = state;
    next.slack -= static_cast<int32_t>(links + step.leaves - share_of_bound(state, number));
    next.missing += links;
    next.open.remove(number);
    return next.slack >= 0 && extend(next);
}

template <size_t Words>
bool SmallSearch<Words>::place(const State& state, uint32_t number, Node node, StepSet anchors) {
    const SmallPlan::Step& step = plan_->steps[number];
    State next = state;
    uint32_t excess = count_deficit(next, number, node) - share_of_bound(state, number);
    Set unaffected;
    anchors.for_each([&](uint32_t anchor) {
        const uint32_t demand = plan_->steps[anchor].demand_to[number];
        if (!reach(anchor, number).contains(node)) {
            charge(next, demand, 1);
            ++next.missing;
            return;
        }
        next.edgeless.remove(anchor);
        const bool is_in_bound = anchor == step.parent && !state.out_of_order.contains(number);
        // A kept edge takes one member from the anchor's demand and one neighbour from its partner, so the
        // anchor's deficit needs no recount, unless this step has an excess.
        unaffected.add(placement_.images[anchor], !is_in_bound || excess == 0);
        if (is_in_bound) charge(next, demand, std::exchange(excess, 0));
    });
    next.slack -= static_cast<int32_t>(excess);
    if (next.slack < 0) return false;
    next.open.remove(number);
    next.placed.add(number);
    if (anchors.empty() && step.leaves == 0) next.edgeless.add(number);
    next.used.add(node);
    ((tree_bound_.neighbours(node, kNoEdges) & state.used) - unaffected).for_each([&](Node other) {
        recount_deficit(next, other, node);
    });
    if (next.slack < 0) return false;

    placement_.images[number] = node;
    const uint32_t owner = std::exchange(placement_.owners[node], number);
    const bool found = extend(next);
    if (found && state.ignored.empty()) return true;
    placement_.images[number] = kNoNode;
    placement_.owners[node] = owner;
    return found;
}

// The free nodes that the step may take. Not those that would keep an edge that is cut: they were tried
// before it was.
template <size_t Words>
inline BitSet<Words> SmallSearch<Words>::choices(const State& state, uint32_t number) const {
    const SmallPlan::Step& step = plan_->steps[number];
    Set nodes = tree_bound_.domain(step.label) - state.used;
    (cuts_[number] & state.placed).for_each([&](uint32_t anchor) { nodes -= reach(anchor, number); });
    // Twins take their partners in ascending order, and the dropped ones come last.
    if (step.twin != kNone && !(state.open | state.ignored).contains(step.twin))
        nodes -= Set::below(placement_.images[step.twin]);
    return nodes;
}

// Where a step would keep its edge to a placed one.
template <size_t Words>
inline BitSet<Words> SmallSearch<Words>::reach(uint32_t anchor, uint32_t number) const {
    return tree_bound_.neighbours(placement_.images[anchor],
                                  plan_->demands[plan_->steps[anchor].demand_to[number]].bundle);
}

template <size_t Words>
inline uint32_t SmallSearch<Words>::share_of_bound(const State& state, uint32_t number) const {
    return state.out_of_order.contains(number) ? 0 : tree_bound_[number].least;
}

// How many of the demand's leaves and waiting steps find no free node.
template <size_t Words>
inline uint32_t SmallSearch<Words>::lack(const SmallPlan::Demand& demand, StepSet waiting, Set free) const {
    uint32_t count = 0;
    const auto seat = [&](uint32_t) {
        count += free.empty() ? 1 : 0;
        free.remove_least();
    };
    for (uint32_t leaf = 0; leaf < demand.leaves; ++leaf) seat(leaf);
    (demand.steps & waiting).for_each(seat);
    return count;
}

// Works out the step's deficit at the node, over its undecided edges. Notes each demand's part as counted,
// and returns the sum.
template <size_t Words>
inline uint32_t SmallSearch<Words>::count_deficit(State& state, uint32_t number, Node node) const {
    const SmallPlan::Step& step = plan_->steps[number];
    uint32_t deficit = 0;
    for (uint32_t index = step.first_demand; index < step.end_demand; ++index) {
        const SmallPlan::Demand& demand = plan_->demands[index];
        const Set free = free_for(state, demand, node);
        uint32_t unserved = 0;
        ((demand.children & state.open) - state.out_of_order).for_each([&](uint32_t child) {
            unserved +=
                !tree_bound_[child].served.contains(node) | (free & tree_bound_[child].usable).empty();
        });
        const uint32_t shortfall = std::max(unserved, lack(demand, state.open, free));
        state.counted[index] = shortfall;
        deficit += shortfall;
    }
    return deficit;
}

// The step at `node` may have needed a neighbour that has just been taken.
template <size_t Words>
inline void SmallSearch<Words>::recount_deficit(State& state, Node node, Node taken) const {
    const uint32_t number = placement_.owners[node];
    const SmallPlan::Step& step = plan_->steps[number];
    for (uint32_t index = step.first_demand; index < step.end_demand; ++index) {
        const SmallPlan::Demand& demand = plan_->demands[index];
        if (!tree_bound_.domain(demand.label).contains(taken)) continue;
        const uint32_t counted = std::max<uint32_t>(
            state.counted[index], lack(demand, state.open - cuts_[number], free_for(state, demand, node)));
        state.slack -= static_cast<int32_t>(counted - state.counted[index]);
        state.counted[index] = counted;
    }
}

template <size_t Words>
inline BitSet<Words> SmallSearch<Words>::free_for(const State& state, const SmallPlan::Demand& demand,
                                                  Node node) const {
    return (tree_bound_.neighbours(node, demand.bundle) & tree_bound_.domain(demand.label)) - state.used;
}

template <size_t Words>
inline void SmallSearch<Words>::charge(State& state, uint32_t demand, uint32_t due) {
    const uint32_t covered = std::min<uint32_t>(due, state.counted[demand]);
    state.counted[demand] -= covered;
    state.slack -= static_cast<int32_t>(due - covered);
}

template class SmallSearch<1>;
template class SmallSearch<2>;
template class SmallSearch<4>;

}  // namespace gm::sigma
