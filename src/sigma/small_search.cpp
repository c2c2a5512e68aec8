#include "sigma/small_search.hpp"

#include <bit>
#include <utility>

#include "base/cancel.hpp"

namespace gm::sigma {
namespace {

uint32_t first_of(StepSet steps) {
    return std::countr_zero(steps);
}

template <class Visit>
void for_each_step(StepSet steps, Visit visit) {
    for (; steps != 0; steps &= steps - 1) visit(first_of(steps));
}

}  // namespace

template <size_t Words>
uint32_t SmallSearch<Words>::prepare(const Plan& plan, const SmallPlan& small, const Pairing& pairing,
                                     uint32_t limit) {
    plan_ = &small;
    target_nodes_ = pairing.target().node_count();
    memo_.forget_all();
    return bound_ = forecast_.compute(plan, pairing, limit);
}

template <size_t Words>
bool SmallSearch<Words>::find(uint32_t budget, Completion& completion) {
    completion_ = &completion;
    budget_ = budget;
    const size_t steps = plan_->steps.size();
    placement_.reset(steps, target_nodes_);
    std::fill_n(cuts_.begin(), steps, 0);
    State state{};
    state.open = steps == 0 ? 0 : ~StepSet{0} >> (64 - steps);
    state.slack = static_cast<int32_t>(budget - bound_);
    return extend(state);
}

template <size_t Words>
inline bool SmallSearch<Words>::extend(const State& state) {
    if (state.open == 0) {
        return state.hidden != 0 || completion_->fits(placement_, budget_ - state.missing);
    }
    poll_cancel();
    for (StepSet open = state.open; open != 0; open &= open - 1) {
        const uint32_t number = first_of(open);
        const StepSet ties = plan_->steps[number].neighbours & state.placed & ~cuts_[number];
        if (ties != 0) return attach(state, number, ties);
    }
    return start_piece(state, first_of(state.open));
}

// Either the step keeps its edge to the first of the placed neighbours that it is tied to, or that is cut.
template <size_t Words>
bool SmallSearch<Words>::attach(const State& state, uint32_t number, StepSet ties) {
    const SmallPlan::Step& step = plan_->steps[number];
    const uint32_t anchor = first_of(ties);
    const auto place_near = [&](const State& from) {
        Set nodes = choices(from, number) & reach(anchor, number);
        if ((from.overtaken & step_bit(number)) == 0) {
            const uint32_t credit =
                anchor == step.parent ? from.credits[plan_->steps[anchor].fan_to[number]] : 0;
            nodes = forecast_[number].within(nodes, from.slack + credit);
        }
        return nodes.any_of([&](Node node) { return place(from, number, node, ties); });
    };
    const StepSet overtaken = step.dependants & state.open & ~state.overtaken;
    if (overtaken == 0) return place_near(state) || cut(state, anchor, number);
    State refunded = state;
    refunded.overtaken |= overtaken;
    for_each_step(overtaken, [&](uint32_t each) { refunded.slack += forecast_[each].least; });
    return place_near(refunded) || cut(state, anchor, number);
}

template <size_t Words>
bool SmallSearch<Words>::cut(const State& state, uint32_t anchor, uint32_t number) {
    const SmallPlan::Step& step = plan_->steps[anchor];
    if (state.slack == 0 && state.credits[step.fan_to[number]] == 0) return false;
    // A node that ends up with no edge is the same wherever it is. It is tried once, as dropped.
    if ((state.lonely & step_bit(anchor)) != 0 &&
        (step.neighbours & state.open & ~cuts_[anchor]) == step_bit(number))
        return false;
    State next = state;
    pay(next, step.fan_to[number], 1);
    ++next.missing;
    const auto toggle = [&] {
        cuts_[anchor] ^= step_bit(number);
        cuts_[number] ^= step_bit(anchor);
    };
    toggle();
    const bool found = extend(next);
    toggle();
    return found;
}

template <size_t Words>
bool SmallSearch<Words>::start_piece(const State& state, uint32_t number) {
    const SmallPlan::Step& step = plan_->steps[number];
    if (step.leaves == 0 && (step.neighbours & state.open) == 0) return drop(state, number);
    Set untried = choices(state, number);
    if ((state.overtaken & step_bit(number)) != 0)
        return start_at(state, number, untried) || drop(state, number);
    for (int32_t excess = 0; excess <= state.slack && !untried.empty(); ++excess) {
        const Set nodes = forecast_[number].within(untried, excess);
        if (start_at(state, number, nodes)) return true;
        untried = untried - nodes;
    }
    return drop(state, number);
}

// A later piece comes up again for each placement of those before it. Most of its starts fail whatever those
// are, which one trial of the piece alone finds out for good.
template <size_t Words>
bool SmallSearch<Words>::start_at(const State& state, uint32_t number, Set nodes) {
    if (state.placed == 0) return nodes.any_of([&](Node node) { return place(state, number, node, 0); });
    const typename PieceMemo<Words>::Piece piece{state.open, state.overtaken & state.open, state.slack};
    const auto known = memo_[piece];
    return (nodes - known.bad).any_of([&](Node node) {
        if (!known.good.contains(node)) {
            State alone{};
            alone.open = piece.steps;
            alone.overtaken = piece.overtaken;
            alone.slack = piece.slack;
            alone.hidden = ~piece.steps;
            const bool fits = place(alone, number, node, 0);
            (fits ? memo_[piece].good : memo_[piece].bad).add(node);
            if (!fits) return false;
        }
        return place(state, number, node, 0);
    });
}

template <size_t Words>
bool SmallSearch<Words>::drop(const State& state, uint32_t number) {
    const SmallPlan::Step& step = plan_->steps[number];
    const uint32_t links = std::popcount(step.neighbours & state.open);
    State next = state;
    next.slack -= static_cast<int32_t>(links + step.leaves - prepaid(state, number));
    next.missing += links;
    next.open &= ~step_bit(number);
    return next.slack >= 0 && extend(next);
}

template <size_t Words>
bool SmallSearch<Words>::place(const State& state, uint32_t number, Node node, StepSet ties) {
    const SmallPlan::Step& step = plan_->steps[number];
    State next = state;
    uint32_t excess = grant_credit(next, number, node) - prepaid(state, number);
    Set unharmed;
    for_each_step(ties, [&](uint32_t anchor) {
        const uint32_t fan = plan_->steps[anchor].fan_to[number];
        if (!reach(anchor, number).contains(node)) {
            pay(next, fan, 1);
            ++next.missing;
            return;
        }
        next.lonely &= ~step_bit(anchor);
        const bool is_foreseen = anchor == step.parent && (state.overtaken & step_bit(number)) == 0;
        // A kept edge takes one neighbour and one member from the fan, which changes nothing but by its
        // excess.
        unharmed.add(placement_.images[anchor], !is_foreseen || excess == 0);
        if (is_foreseen) pay(next, fan, std::exchange(excess, 0));
    });
    next.slack -= static_cast<int32_t>(excess);
    if (next.slack < 0) return false;
    next.open &= ~step_bit(number);
    next.placed |= step_bit(number);
    if (ties == 0 && step.leaves == 0) next.lonely |= step_bit(number);
    next.used.add(node);
    ((forecast_.neighbours(node, kNoEdges) & state.used) - unharmed).for_each([&](Node other) {
        crowd(next, other, node);
    });
    if (next.slack < 0) return false;

    placement_.images[number] = node;
    const uint32_t owner = std::exchange(placement_.owners[node], number);
    const bool found = extend(next);
    if (found && state.hidden == 0) return true;
    placement_.images[number] = kNoNode;
    placement_.owners[node] = owner;
    return found;
}

// Not those that would keep an edge that is cut, since they were tried before it was.
template <size_t Words>
inline NodeSet<Words> SmallSearch<Words>::choices(const State& state, uint32_t number) const {
    const SmallPlan::Step& step = plan_->steps[number];
    Set nodes = forecast_.domain(step.label) - state.used;
    for_each_step(cuts_[number] & state.placed,
                  [&](uint32_t anchor) { nodes = nodes - reach(anchor, number); });
    // Twins take their partners in ascending order, and the dropped ones come last.
    if (step.twin != kNone && ((state.open | state.hidden) & step_bit(step.twin)) == 0)
        nodes = nodes - Set::below(placement_.images[step.twin]);
    return nodes;
}

// Where a step would keep its edge to a placed one.
template <size_t Words>
inline NodeSet<Words> SmallSearch<Words>::reach(uint32_t anchor, uint32_t number) const {
    return forecast_.neighbours(placement_.images[anchor],
                                plan_->fans[plan_->steps[anchor].fan_to[number]].bundle);
}

template <size_t Words>
inline uint32_t SmallSearch<Words>::prepaid(const State& state, uint32_t number) const {
    return (state.overtaken & step_bit(number)) != 0 ? 0 : forecast_[number].least;
}

// How many of the fan's leaves and waiting steps find no free node.
template <size_t Words>
inline uint32_t SmallSearch<Words>::lack(const SmallPlan::Fan& fan, StepSet waiting, Set free) const {
    uint32_t count = 0;
    const auto seat = [&](uint32_t) {
        count += free.empty() ? 1 : 0;
        free = free.without_least();
    };
    for (uint32_t leaf = 0; leaf < fan.leaves; ++leaf) seat(leaf);
    for_each_step(fan.steps & waiting, seat);
    return count;
}

// Returns the step's deficit at the node, over all its edges that are still undecided.
template <size_t Words>
inline uint32_t SmallSearch<Words>::grant_credit(State& state, uint32_t number, Node node) const {
    const SmallPlan::Step& step = plan_->steps[number];
    uint32_t deficit = 0;
    for (uint32_t index = step.first_fan; index < step.end_fan; ++index) {
        const SmallPlan::Fan& fan = plan_->fans[index];
        const Set free = free_for(state, fan, node);
        uint32_t unserved = 0;
        for_each_step(fan.children & state.open & ~state.overtaken, [&](uint32_t child) {
            unserved += !forecast_[child].served.contains(node) | (free & forecast_[child].usable).empty();
        });
        const uint32_t shortfall = std::max(unserved, lack(fan, state.open, free));
        state.credits[index] = shortfall;
        deficit += shortfall;
    }
    return deficit;
}

// The step at `node` may have been counting on a neighbour that has just been taken.
template <size_t Words>
inline void SmallSearch<Words>::crowd(State& state, Node node, Node taken) const {
    const uint32_t number = placement_.owners[node];
    const SmallPlan::Step& step = plan_->steps[number];
    for (uint32_t index = step.first_fan; index < step.end_fan; ++index) {
        const SmallPlan::Fan& fan = plan_->fans[index];
        if (!forecast_.domain(fan.label).contains(taken)) continue;
        const uint32_t credit = std::max<uint32_t>(
            state.credits[index], lack(fan, state.open & ~cuts_[number], free_for(state, fan, node)));
        state.slack -= static_cast<int32_t>(credit - state.credits[index]);
        state.credits[index] = credit;
    }
}

template <size_t Words>
inline NodeSet<Words> SmallSearch<Words>::free_for(const State& state, const SmallPlan::Fan& fan,
                                                   Node node) const {
    return (forecast_.neighbours(node, fan.bundle) & forecast_.domain(fan.label)) - state.used;
}

template <size_t Words>
inline void SmallSearch<Words>::pay(State& state, uint32_t fan, uint32_t due) {
    const uint32_t covered = std::min<uint32_t>(due, state.credits[fan]);
    state.credits[fan] -= covered;
    state.slack -= static_cast<int32_t>(due - covered);
}

template class SmallSearch<1>;
template class SmallSearch<2>;
template class SmallSearch<4>;

}  // namespace gm::sigma
