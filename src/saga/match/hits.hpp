// Step 1 of the paper: which node pairs occur in a fragment hit.
//
// A fragment is k nodes that are connected if those within d_max count as joined. A hit maps a fragment of
// the query to one of the target, with matching labels and with distances that agree within max_pair_dist.
// The hits are never listed. The search for a pair stops at its first hit, and marks all the pairs of that
// hit.
#pragma once

#include <array>
#include <vector>

#include "saga/match/pair_problem.hpp"

namespace gm::saga {

class Hits {
public:
    explicit Hits(PairProblem& problem) : problem_(problem) {}

    // Forgets what is known. Call it when the problem has changed.
    void reset();

    // Replaces `pairs` with the problem's, less those that are in no hit. Where there are too many to settle,
    // the rest stay in, and are settled by confirm() if a search comes to choose them.
    void filter(std::vector<Pair>& pairs);

    // Whether the pair is in a hit. Also false if the steps ran out, which complete() then tells.
    bool confirm(const Pair& pair);
    bool complete() const { return complete_; }
    // From now on, only pairs that are already known to be in a hit are confirmed.
    bool out_of_steps() const { return steps_to_confirm_ < -1; }

private:
    enum class State : uint8_t { Unknown, InHit, InNone };

    int64_t budget() const;
    State settle(size_t number);
    bool extend(uint32_t size);
    bool try_partners(Node node, uint32_t size);
    bool target_is_fragment() const;

    PairProblem& problem_;
    StepBudget steps_;
    int64_t steps_to_confirm_ = 0;
    bool complete_ = true;
    std::vector<State> states_;
    // The hit being built.
    std::array<const Pair*, kLargestFragment> members_{};
    std::array<Comparison, kLargestFragment> comparisons_;
};

}  // namespace gm::saga
