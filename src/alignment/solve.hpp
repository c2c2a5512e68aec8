// Finds the best mapping that a budget allows, by taking turns between the heuristics and the exact search.
//
// Each round lowers the exact search's bound, anneals from the mapping that the bound suggests, and dives.
// Each is three times as long as the last, so an easy pair ends early and a hard one wastes little on the
// rounds before. Where the exact search does not finish, or the graphs are too large for it, the heuristics
// have the last word.
#pragma once

#include "alignment/label_objective.hpp"

namespace gm::alignment {

inline constexpr int64_t kUnlimitedSteps = INT64_MAX;

struct Request {
    // With 0, only the heuristics run. They take what they need, up to about a tenth of a second.
    int64_t max_steps = kUnlimitedSteps;
    // Mappings that gain less are of no interest, so the search ends once the bound is below this.
    Gain least = 0;
    // Kept edges must join all the pairs. There can be no seeds.
    bool connected = false;
};

// `known` has a mapping to start from, with the seeds, and a bound. It stays unless a better one is found. A
// bound lower than the true one ends the search at the first mapping that reaches it.
Solution solve(const LabelObjective& objective, Solution known, const Request& request);

}  // namespace gm::alignment
