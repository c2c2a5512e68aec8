#include "saga/match/matcher.hpp"

#include <algorithm>

#include "saga/tuning.hpp"

namespace gm::saga {
namespace {

bool meets(const PairProblem& problem, Requirements needs, const Solution& solution) {
    for (const Pair& pair : solution.pairs) needs = needs.after(problem, pair);
    return needs.is_met();
}

}  // namespace

Matcher::Matcher(const Model& model)
    : problem_(model),
      hits_(problem_),
      growth_(problem_, hits_),
      branch_and_bound_(problem_, hits_),
      bit_search_(problem_, hits_) {}

bool Matcher::bind(const Graph& target, double distance) {
    problem_.bind_labels(target);
    if (problem_.paired_nodes().size() < problem_.model().fragment_size() ||
        !problem_.are_enough(problem_.pairs()) ||
        problem_.value_bound(problem_.pairs()) <= problem_.value_below(distance)) {
        return false;
    }
    list_arcs(target, directed(), arcs_);
    return true;
}

Outcome Matcher::match(const Graph& target, double distance) {
    return bind(target, distance) ? match(arcs(), distance) : Outcome{};
}

Outcome Matcher::match(std::span<const Arc> arcs, double distance) {
    if (!may_reach(arcs, distance)) return {};
    problem_.bind_arcs(arcs);
    hits_.reset();
    hits_.filter(pairs_);
    if (!problem_.are_enough(pairs_)) return {};

    std::vector<Block> blocks = split_into_blocks(problem_, pairs_);
    const Requirements needs = Requirements::of(problem_);
    // If p_gap or the forbidden gaps cannot be met, a bipartite matching shows it at once, where a search
    // would be slow to prove it. The test is skipped if one hit is large enough, as it would nearly always
    // pass.
    Solution largest;
    if (needs.nodes > problem_.model().fragment_size() || needs.required > 0) {
        largest = largest_match(problem_, blocks);
        if (!meets(problem_, needs, largest)) return {};
    }

    // The first search ignores the requirements. That makes the blocks independent, and lets it drop any pair
    // that gains nothing.
    const int64_t budget = problem_.model().parameters().max_steps;
    StepBudget steps(budget);
    for (Block& block : blocks) growth_.grow(block.pairs, {}, {}, block.best, steps);
    bool optimal = solve(blocks, {}, steps);
    Solution best = join_blocks(blocks);

    if (!meets(problem_, needs, best)) {
        Block whole{pairs_, 0, 0, {{}, -kInfinity}};
        steps = StepBudget(budget);
        for (const Solution* start : {&best, &largest})
            growth_.grow(pairs_, needs, start->pairs, whole.best, steps);
        optimal = solve({&whole, 1}, needs, steps);
        best = std::move(whole.best);
    }

    Outcome outcome{std::nullopt, optimal && hits_.complete()};
    if (best.pairs.empty()) return outcome;
    const Score score = problem_.score(best);
    if (score.distance < kInfinity) outcome.match = Match{score, problem_.mapping(best)};
    return outcome;
}

// For top_k: false if no match is as close as `distance`. A search that only has to beat a given value ends
// far sooner. It shares no state with the one that follows, whose result must not depend on the distance.
bool Matcher::may_reach(std::span<const Arc> arcs, double distance) {
    const double floor = problem_.value_below(distance);
    const auto pairs = static_cast<int64_t>(problem_.pairs().size());
    if (floor < 0 || problem_.pairs().size() < kPairsWorthATrial) return true;
    problem_.bind_arcs(arcs);
    hits_.reset();
    Solution best{{}, floor};
    StepBudget steps(
        std::min(problem_.model().parameters().max_steps / kTrialParts / pairs, kTrialPasses * pairs) *
        pairs);
    if (bit_search_.assign(problem_.pairs(), steps))
        return !bit_search_.rules_out(floor, steps) || !hits_.complete();
    return !branch_and_bound_.improve(problem_.pairs(), {}, best, steps, floor) || best.value > floor ||
           !hits_.complete();
}

// Returns whether every block's best match is proved to be so.
bool Matcher::solve(std::span<Block> blocks, Requirements needs, StepBudget& steps) {
    size_t open_pairs = 0;
    for (Block& block : blocks) {
        block.solved = block.best.value >= problem_.value_bound(block.pairs);
        if (!block.solved) open_pairs += block.pairs.size();
    }
    for (const Round& round : kRounds) {
        size_t pairs_to_come = open_pairs;
        for (Block& block : blocks) {
            if (block.solved) continue;
            const auto pairs = static_cast<int64_t>(block.pairs.size());
            const int64_t share = steps.left() / round.parts / static_cast<int64_t>(pairs_to_come) * pairs;
            pairs_to_come -= block.pairs.size();
            block.solved = refine(block, needs, steps, share, round.explore);
            if (block.solved) open_pairs -= block.pairs.size();
        }
    }
    return open_pairs == 0;
}

// Spends up to `share` steps on one block. Returns whether its best match is proved to be so.
bool Matcher::refine(Block& block, Requirements needs, StepBudget& steps, int64_t share, bool explore) {
    if (share == 0) return false;
    // A user who raises the budget wants a proof. Exploring proves nothing, so it gets none of the extra
    // steps.
    StepBudget exploring(std::min(share, kDefaultMaxSteps) / kExploringParts);
    if (explore) growth_.explore(block.pairs, needs, block.best, exploring);
    StepBudget searching(share - exploring.used());
    const bool solved = needs.is_met() && bit_search_.assign(block.pairs, searching)
                            ? bit_search_.improve(block.best, searching)
                            : branch_and_bound_.improve(block.pairs, needs, block.best, searching);
    steps.spend(exploring.used() + searching.used());
    return solved;
}

}  // namespace gm::saga
