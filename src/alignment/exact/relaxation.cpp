#include "alignment/exact/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "alignment/tuning.hpp"

namespace gm::alignment {

bool Relaxation::start(size_t most, StepBudget& budget) {
    if (!association_.build(state_->objective, most, budget)) return false;
    assignment_.start(association_, association_.is_complete() && !state_->connected);
    lowest_ = kMostGain * kPartsPerGain;
    list_stale();
    return true;
}

void Relaxation::restrict(const Relaxation& whole, std::span<const uint32_t> fixed, StepBudget& budget) {
    association_.restrict(whole.association_, fixed, state_->numbers, budget);
    assignment_.restrict(whole.assignment_, whole.association_, fixed, state_->numbers);
    lowest_ = whole.lowest_;
    has_fixed_ = true;
    list_stale();
}

void Relaxation::list_stale() {
    for (uint32_t candidate = 0; candidate < association_.size(); ++candidate) {
        if (association_[candidate].is_stale) state_->stale.push_back(candidate);
    }
}

inline void Relaxation::make_stale(uint32_t candidate) {
    if (!std::exchange(association_[candidate].is_stale, true)) state_->stale.push_back(candidate);
}

void Relaxation::rule_out(uint32_t candidate) {
    association_[candidate].value = kBarred;
    assignment_.note_change(candidate, association_[candidate]);
    for (Link& link : association_.links_of(candidate)) {
        link.share = 0;
        if (std::exchange(association_.mirror_of(link).share, 0) > 0) make_stale(link.other);
    }
}

bool Relaxation::solve(StepBudget& budget) {
    for (const uint32_t number : state_->stale) {
        Candidate& candidate = association_[number];
        candidate.is_stale = false;
        if (!candidate.is_open()) continue;
        const std::span<const Link> links = association_.links_of(number);
        budget.spend(4 + links.size());
        candidate.value = candidate.own + state_->stars.value(links);
        assignment_.note_change(number, candidate);
    }
    state_->stale.clear();
    if (!assignment_.mend(association_, wanted(), budget)) return false;
    lowest_ = std::min(lowest_, association_.fixed_gain() + assignment_.bound());
    return true;
}

// Lists the shares that add to the assignment's value although its mapping does not keep their links. Returns
// what the mapping gains.
Gain Relaxation::find_moves(StepBudget& budget) {
    SearchState& state = *state_;
    state.moves.clear();
    Gain total = association_.fixed_gain();
    for (Vertex ours = 0; ours < association_.first_of_b(); ++ours) {
        const uint32_t number = assignment_.choice_at(ours);
        if (number == Association::kNone) continue;
        ++state.times_chosen[number];
        const std::span<Link> links = association_.links_of(number);
        budget.spend(4 + 2 * links.size());
        Gain earned = association_[number].own;
        state.weights.resize(links.size());
        for (size_t at = 0; at < links.size(); ++at) {
            const bool is_kept = is_chosen(links[at].other);
            earned += is_kept ? links[at].share : 0;
            // The extra 1 breaks a tie between equal shares in favour of the link that the mapping keeps.
            state.weights[at] = links[at].share + (is_kept ? 1 : 0);
        }
        total += earned;
        if (earned == association_[number].value) continue;

        state.chosen.clear();
        state.stars.choose(links, state.weights, state.chosen);
        for (const uint32_t at : state.chosen) {
            if (state.weights[at] == links[at].share) state.moves.push_back(&links[at]);
            state.weights[at] = links[at].share;
        }
        // The mapping may keep a link that is not part of this end's value. Its share at the far end is then
        // listed too.
        for (size_t at = 0; at < links.size(); ++at) {
            Link& mirror = association_.mirror_of(links[at]);
            if (state.weights[at] != links[at].share && mirror.share > 0) state.moves.push_back(&mirror);
        }
    }
    return total / kPartsPerGain;
}

Mapping Relaxation::mapping() const {
    Mapping mapping = state_->fixed;
    for (Vertex ours = 0; ours < association_.first_of_b(); ++ours) {
        const uint32_t number = assignment_.choice_at(ours);
        if (number != Association::kNone) mapping[ours] = association_.pair_of(number).theirs;
    }
    return mapping;
}

void Relaxation::try_assignment(Gain gain, StepBudget& budget) {
    if (gain <= state_->best.gain) return;
    if (!state_->connected) return state_->best.consider(mapping(), gain);
    budget.spend(8 * size_t{association_.first_of_b()});
    const Mapping part = best_connected_part(state_->objective, mapping());
    state_->best.consider(part, state_->objective.gain(part));
}

void Relaxation::sweep(StepBudget& budget) {
    budget.spend(association_.size() / 2);
    const Gain most = spare();
    for (uint32_t number = 0; number < association_.size(); ++number) {
        if (association_[number].is_open() && assignment_.slack(association_[number]) > most)
            rule_out(number);
    }
    if (state_->connected && has_fixed_) rule_out_unreachable(budget);
}

// A connected mapping can only hold candidates that links join to the fixed pairs.
void Relaxation::rule_out_unreachable(StepBudget& budget) {
    std::vector<uint32_t>& queue = state_->queue;
    std::vector<uint8_t>& reached = state_->marks;
    queue.clear();
    reached.assign(association_.size(), 0);
    const auto reach = [&](uint32_t number) {
        if (association_[number].is_open() && std::exchange(reached[number], 1) == 0) queue.push_back(number);
    };
    for (uint32_t number = 0; number < association_.size(); ++number) {
        if (association_[number].touches_fixed) reach(number);
    }
    for (size_t next = 0; next < queue.size(); ++next) {
        budget.spend(association_.links_of(queue[next]).size());
        for (const Link& link : association_.links_of(queue[next])) reach(link.other);
    }
    for (uint32_t number = 0; number < association_.size(); ++number) {
        if (reached[number] == 0 && association_[number].is_open()) rule_out(number);
    }
}

// An iteration changes only the links of the chosen candidates, and many others are as good as chosen. This
// moves some of every link's gain to the end with more slack, where it does less to hold the bound up.
void Relaxation::level_slacks(StepBudget& budget) {
    for (uint32_t number = 0; number < association_.size(); ++number) {
        if (!association_[number].is_open()) continue;
        const Gain slack = assignment_.slack(association_[number]);
        budget.spend(association_.links_of(number).size());
        for (Link& link : association_.links_of(number)) {
            if (link.other > number) break;
            if (!association_[link.other].is_open()) continue;
            Link& mirror = association_.mirror_of(link);
            const Gain amount =
                std::clamp((assignment_.slack(association_[link.other]) - slack) / kLevellingDivisor,
                           -mirror.share, link.share);
            link.share -= amount;
            mirror.share += amount;
        }
        make_stale(number);
    }
}

bool Relaxation::tighten(const Schedule& schedule, StepBudget& budget) {
    state_->times_chosen.assign(association_.size(), 0);
    if (state_->connected && has_fixed_) rule_out_unreachable(budget);
    const double decay = std::pow(schedule.last_stride / schedule.first_stride, 1.0 / schedule.iterations);
    const auto unit = static_cast<double>(state_->objective.typical_gain() * kPartsPerGain);
    double stride = schedule.first_stride;
    Gain least_spare = INT64_MAX, earlier_spare = INT64_MAX;
    for (uint32_t iteration = 0;; ++iteration, stride *= decay) {
        if (!solve(budget)) return false;
        try_assignment(find_moves(budget), budget);
        if (spare() < 0 || state_->best.is_optimal()) return false;
        if (state_->moves.empty() || iteration == schedule.iterations || budget.exhausted()) break;

        least_spare = std::min(least_spare, spare());
        if (schedule.least_progress > 0 && iteration % kIterationsPerCheck == 0) {
            if (least_spare > (1 - schedule.least_progress) * static_cast<double>(earlier_spare)) break;
            earlier_spare = least_spare;
        }
        // Polyak's rule: if the bound fell evenly, a stride of 1 would take it to just below what is wanted.
        const double gap = std::min(kWidestGap * unit, static_cast<double>(spare()) + kAimBelow * unit);
        const auto step = 1 + static_cast<Gain>(stride * gap / static_cast<double>(state_->moves.size()));
        if (iteration % kIterationsPerSweep == 0) sweep(budget);
        if (iteration == 0 && association_.link_count() >= kLeastLinksToLevel) level_slacks(budget);
        for (Link* link : state_->moves) {
            Link& mirror = association_.mirror_of(*link);
            const Gain amount = std::min(step, link->share);
            link->share -= amount;
            mirror.share += amount;
            make_stale(link->other);
            make_stale(mirror.other);
        }
    }
    sweep(budget);
    return solve(budget);
}

}  // namespace gm::alignment
