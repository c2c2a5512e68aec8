#include "saga/match/hits.hpp"

#include <algorithm>

#include "saga/tuning.hpp"

namespace gm::saga {

// Never less than the default, because a small max_steps would otherwise leave the search without pairs.
int64_t Hits::budget() const {
    return std::max(problem_.model().parameters().max_steps, kDefaultMaxSteps);
}

void Hits::reset() {
    states_.clear();
    for (const Pair& pair : problem_.pairs()) {
        poll_cancel();
        const bool may_be = problem_.target_topology().is_in_fragment(problem_.target_node(pair.target),
                                                                      problem_.model().fragment_size());
        states_.push_back(may_be ? State::Unknown : State::InNone);
    }
    complete_ = true;
    // However large the target, there must be steps to confirm one match.
    const auto one_match = static_cast<int64_t>(2 * kLargestFragment * problem_.paired_nodes().size() *
                                                problem_.target_topology().size());
    steps_to_confirm_ = std::max(budget(), one_match);
}

void Hits::filter(std::vector<Pair>& pairs) {
    steps_ = StepBudget(budget() / kHitFilterParts);
    pairs.clear();
    for (size_t number = 0; number < states_.size(); ++number) {
        poll_cancel();
        if (settle(number) != State::InNone) pairs.push_back(problem_.pairs()[number]);
    }
}

bool Hits::confirm(const Pair& pair) {
    const size_t number = problem_.number_of(pair);
    if (states_[number] != State::Unknown) return states_[number] == State::InHit;
    // A pair gets half of the steps that are left, so that a hard one cannot use them all.
    steps_ = StepBudget(steps_to_confirm_ / 2);
    if (settle(number) == State::Unknown) {
        states_[number] = State::InNone;
        complete_ = false;
    }
    // A refusal also costs the caller a pass over the pairs, to find its next choice.
    const bool in_hit = states_[number] == State::InHit;
    steps_to_confirm_ -= steps_.used() + static_cast<int64_t>(in_hit ? 0 : states_.size());
    return in_hit;
}

Hits::State Hits::settle(size_t number) {
    if (states_[number] != State::Unknown) return states_[number];
    members_[0] = &problem_.pairs()[number];
    if (extend(1)) {
        for (uint32_t i = 0; i < problem_.model().fragment_size(); ++i)
            states_[members_[i] - problem_.pairs().data()] = State::InHit;
    } else if (!steps_.exhausted()) {
        states_[number] = State::InNone;
    }
    return states_[number];
}

// Completes a hit whose first `size` members are given. Each new query node is within d_max of an earlier
// one. The recursion is at most kLargestFragment deep.
bool Hits::extend(uint32_t size) {
    if (size == problem_.model().fragment_size()) return target_is_fragment();
    if (steps_.exhausted()) return false;
    steps_.spend(problem_.paired_nodes().size());
    const int32_t d_max = problem_.model().d_max();
    std::array<DistanceRow, kLargestFragment> rows{};
    for (uint32_t i = 0; i < size; ++i) rows[i] = problem_.query_row(members_[i]->query);
    for (const Node node : problem_.paired_nodes()) {
        int32_t nearest = kNoPath;
        for (uint32_t i = 0; i < size; ++i) nearest = std::min(nearest, rows[i].nearest(node));
        if (nearest == 0 || nearest > d_max) continue;
        if (try_partners(node, size)) return true;
        if (steps_.exhausted()) return false;
    }
    return false;
}

bool Hits::try_partners(Node node, uint32_t size) {
    // The target's distances are first asked for here. Most pairs have no other near them in the query and
    // never get this far, which saves their breadth-first searches.
    for (uint32_t i = 0; i < size; ++i) comparisons_[i] = problem_.compare(*members_[i], steps_);
    const uint32_t tolerance = problem_.model().tolerance();
    for (const Pair& pair : problem_.pairs_of(node)) {
        steps_.spend(size);
        if (steps_.exhausted()) return false;
        const auto agrees = [&](const Comparison& member) {
            return member.widest_difference(pair) <= tolerance && !member.shares_a_node(pair);
        };
        if (!std::all_of(comparisons_.begin(), comparisons_.begin() + size, agrees)) continue;
        if (states_[&pair - problem_.pairs().data()] == State::InNone) continue;
        members_[size] = &pair;
        if (extend(size + 1)) return true;
    }
    return false;
}

bool Hits::target_is_fragment() const {
    const uint32_t size = problem_.model().fragment_size();
    uint32_t reached = 1;
    for (uint32_t round = 1; round < size; ++round) {
        for (uint32_t later = 1; later < size; ++later) {
            for (uint32_t earlier = 0; earlier < later; ++earlier) {
                const uint32_t ends = 1U << earlier | 1U << later;
                const int32_t distance = comparisons_[earlier].target_distance(members_[later]->target);
                if (distance <= problem_.model().d_max() && (reached & ends) != 0) reached |= ends;
            }
        }
    }
    return reached + 1 == 1U << size;
}

}  // namespace gm::saga
