#include "saga/match/growth.hpp"

#include <algorithm>
#include <compare>
#include <tuple>

#include "saga/tuning.hpp"

namespace gm::saga {

Growth::Growth(PairProblem& problem, Hits& hits)
    : problem_(problem), hits_(hits), reach_(problem.model().query().graph().node_count()) {}

void Growth::grow(std::span<const Pair> pairs, Requirements needs, std::span<const Pair> start,
                  Solution& best, StepBudget& steps) {
    options_.assign(pairs.begin(), pairs.end());
    for (const Pair& pair : pairs) reach_[pair.query] = kNoPath;
    current_.pairs.clear();
    current_.value = 0;
    needs_ = needs;
    steps.spend(pairs.size());

    for (const Pair& wanted : start) {
        const auto option = std::find_if(options_.begin(), options_.end(), [&](const Pair& each) {
            return each.query == wanted.query && each.target == wanted.target;
        });
        if (option != options_.end()) choose(option - options_.begin(), steps);
    }
    while (!options_.empty()) {
        const size_t option = next_option();
        if (options_[option].gain <= 0 && needs_.is_met()) break;
        choose(option, steps);
    }
    // An equal match replaces the best too, so that exploring can move on from it to a better one.
    if (needs_.is_met() && current_.value >= best.value) best = current_;
}

// The option that gains most. Among equals, it prefers a query node near the chosen ones, whose distances
// leave little doubt about its partner, and then a partner of like degree.
size_t Growth::next_option() const {
    const auto coarse_rank = [&](const Pair& pair) {
        return std::tuple(!needs_.wants(problem_, pair.query), -pair.gain, reach_[pair.query]);
    };
    const auto fine_rank = [&](const Pair& pair) {
        const auto ours = static_cast<int64_t>(problem_.query_topology().degree(pair.query));
        const auto theirs =
            static_cast<int64_t>(problem_.target_topology().degree(problem_.target_node(pair.target)));
        return std::tuple(std::abs(ours - theirs), -ours,
                          mix(salt_ ^ (uint64_t{pair.query} << 32U | pair.target)));
    };
    size_t best = 0;
    for (size_t i = 1; i < options_.size(); ++i) {
        poll_cancel();
        const auto order = coarse_rank(options_[i]) <=> coarse_rank(options_[best]);
        if (std::is_eq(order) ? fine_rank(options_[i]) < fine_rank(options_[best]) : std::is_lt(order))
            best = i;
    }
    return best;
}

void Growth::choose(size_t option, StepBudget& steps) {
    const Pair pair = options_[option];
    steps.spend(2 * options_.size());
    if (!hits_.confirm(pair)) {
        options_.erase(options_.begin() + option);
        if (hits_.out_of_steps())
            std::erase_if(options_, [&](const Pair& each) { return !hits_.confirm(each); });
        return;
    }
    current_.pairs.push_back(pair);
    current_.value += pair.gain;
    needs_ = needs_.after(problem_, pair);

    const Comparison comparison = problem_.compare(pair, steps);
    const double worthless = needs_.is_met() ? 0 : -kInfinity;
    size_t kept = 0;
    for (Pair other : options_) {
        poll_cancel();
        other.gain -= comparison.penalty(other);
        if (other.gain <= worthless) continue;
        reach_[other.query] = std::min(reach_[other.query], comparison.query_distance(other.query));
        options_[kept++] = other;
    }
    options_.resize(kept);
}

void Growth::explore(std::span<const Pair> pairs, Requirements needs, Solution& best, StepBudget& steps) {
    random_ = Random(steps.left());
    while (!steps.exhausted() && !pairs.empty()) {
        salt_ = random_.next();
        if (best.pairs.empty() || random_.chance(kFreshStartChance)) {
            start_.assign(1, pairs[random_.below(pairs.size())]);
        } else {
            keep_neighbourhood(best);
        }
        grow(pairs, needs, start_, best, steps);
    }
    salt_ = 0;
}

// Makes the start a random number of the solution's pairs: those nearest to a random one of them.
void Growth::keep_neighbourhood(const Solution& solution) {
    start_ = solution.pairs;
    const DistanceRow centre = problem_.query_row(start_[random_.below(start_.size())].query);
    std::sort(start_.begin(), start_.end(), [&](const Pair& a, const Pair& b) {
        return std::pair(centre.nearest(a.query), a.query) < std::pair(centre.nearest(b.query), b.query);
    });
    start_.resize(1 + random_.below(start_.size()));
}

}  // namespace gm::saga
