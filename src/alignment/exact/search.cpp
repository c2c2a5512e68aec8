#include "alignment/exact/search.hpp"

#include <algorithm>
#include <tuple>

#include "alignment/tuning.hpp"

namespace gm::alignment {

bool ExactSearch::start(size_t most, StepBudget& budget) {
    if (levels_.emplace_back(state_).relaxation.start(most, budget)) return true;
    levels_.clear();
    return false;
}

void ExactSearch::note_bound(bool is_open) {
    const Gain ruled_out = state_.wanted() - 1;
    const Gain bound = is_open ? std::max(ruled_out, levels_.front().relaxation.bound()) : ruled_out;
    state_.best.bound = std::min(state_.best.bound, bound);
}

void ExactSearch::tighten(uint32_t iterations, StepBudget& budget) {
    note_bound(levels_.front().relaxation.tighten({iterations, kFirstStride, kLastStride, 0}, budget));
}

// Takes all pairs that have no alternative. Failing those, it takes a chosen candidate that the last
// iterations kept choosing and that has many links, since fixing it settles the most.
bool ExactSearch::choose_branch(Level& level, StepBudget& budget) {
    const Association& association = level.relaxation.association();
    const Assignment& assignment = level.relaxation.assignment();
    const bool must_touch = state_.connected && &level != &levels_.front();
    level.fixed.clear();
    budget.spend(association.size());
    for (Vertex ours = 0; ours < association.first_of_b() && !state_.connected; ++ours) {
        const uint32_t number = assignment.choice_at(ours);
        if (number == Association::kNone) continue;
        const auto has_no_alternative = [&](Vertex vertex) {
            return (assignment.needs_partner(vertex) ||
                    assignment.price(vertex) > level.relaxation.spare()) &&
                   std::ranges::none_of(association.candidates_at(vertex), [&](uint32_t other) {
                       return other != number && association[other].is_open();
                   });
        };
        if (has_no_alternative(ours) || has_no_alternative(association[number].theirs))
            level.fixed.push_back(number);
    }
    level.is_forced = !level.fixed.empty();
    if (level.is_forced) return true;

    std::tuple<bool, uint64_t, Gain> best;
    for (uint32_t number = 0; number < association.size(); ++number) {
        const Candidate& candidate = association[number];
        const bool is_chosen = assignment.choice_at(candidate.ours) == number;
        if (!candidate.is_open() || (must_touch ? !candidate.touches_fixed : !is_chosen)) continue;
        const auto links = std::ranges::count_if(
            association.links_of(number), [&](const Link& link) { return association.gain_of(link) > 0; });
        const std::tuple merit(is_chosen, uint64_t{state_.times_chosen[number]} * links,
                               -assignment.slack(candidate));
        if (!level.fixed.empty() && merit <= best) continue;
        level.fixed.assign(1, number);
        best = merit;
    }
    return !level.fixed.empty();
}

void ExactSearch::fix(const Level& level, bool fixed) {
    for (const uint32_t number : level.fixed) {
        const Pair pair = level.relaxation.association().pair_of(number);
        state_.fixed[pair.ours] = fixed ? pair.theirs : kNoNode;
    }
}

// No mapping of interest holds this pair with the fixed ones. Twins can trade places, so none holds a pair
// of their twins either.
void ExactSearch::rule_out_with_twins(Relaxation& relaxation, uint32_t candidate, StepBudget& budget) {
    const Objective& objective = state_.objective;
    if (!objective.treats_twins_alike()) return relaxation.rule_out(candidate);
    if (!our_twins_) {
        our_twins_.emplace(objective.a());
        their_twins_.emplace(objective.b());
    }
    const Association& association = relaxation.association();
    const Pair pair = association.pair_of(candidate);
    Node ours = pair.ours;
    do {
        budget.spend(association.candidates_at(ours).size());
        for (const uint32_t number : association.candidates_at(ours)) {
            if (association[number].is_open() && their_twins_->class_of(association.pair_of(number).theirs) ==
                                                     their_twins_->class_of(pair.theirs))
                relaxation.rule_out(number);
        }
        ours = our_twins_->next(ours);
    } while (ours != pair.ours);
}

void ExactSearch::dive(uint32_t iterations, size_t most, StepBudget& budget) {
    const Relaxation::Schedule schedule{iterations, kFirstStrideInDive, kLastStrideInDive,
                                        std::min(kLeastProgress, kPatience / iterations)};
    const auto size_at = [&](size_t depth) {
        const Association& association = levels_[depth].relaxation.association();
        return association.size() + association.link_count();
    };
    size_t depth = 0;
    size_t held = size_at(0);
    while (true) {
        const bool is_open =
            levels_[depth].relaxation.tighten(schedule, budget) && choose_branch(levels_[depth], budget);
        if (depth == 0) note_bound(is_open);
        if (is_done() || budget.exhausted() || held > most) break;
        if (is_open) {
            if (levels_.size() == depth + 1) levels_.emplace_back(state_);
            fix(levels_[depth], true);
            levels_[depth + 1].relaxation.restrict(levels_[depth].relaxation, levels_[depth].fixed, budget);
            held += size_at(++depth);
            continue;
        }
        do {
            held -= size_at(depth);
            fix(levels_[--depth], false);
        } while (depth > 0 && levels_[depth].is_forced);
        if (levels_[depth].is_forced) return note_bound(false);
        rule_out_with_twins(levels_[depth].relaxation, levels_[depth].fixed.front(), budget);
    }
    while (depth > 0) fix(levels_[--depth], false);
}

}  // namespace gm::alignment
