// Greedy growth and local search, which find good matches fast and prove nothing. They give branch and bound
// a value to beat, and are the answer where it cannot finish, as between two large molecules or proteins.
#pragma once

#include <span>
#include <vector>

#include "base/random.hpp"
#include "saga/match/hits.hpp"
#include "saga/match/requirements.hpp"

namespace gm::saga {

// Both functions replace `best` if they find a more valuable set of `pairs` that meets the requirements.
class Growth {
public:
    Growth(PairProblem& problem, Hits& hits);

    // Takes what it can of `start`, and then the pair that gains most, again and again. It always finishes.
    void grow(std::span<const Pair> pairs, Requirements needs, std::span<const Pair> start, Solution& best,
              StepBudget& steps);

    // Grows anew, from parts of the best match and from random pairs, until the steps run out.
    void explore(std::span<const Pair> pairs, Requirements needs, Solution& best, StepBudget& steps);

private:
    size_t next_option() const;
    void choose(size_t option, StepBudget& steps);
    void keep_neighbourhood(const Solution& solution);

    PairProblem& problem_;
    Hits& hits_;
    Random random_{0};
    uint64_t salt_ = 0;  // varies how ties are broken

    std::vector<Pair> options_;
    std::vector<int32_t> reach_;  // by query node: its distance to the nearest chosen one
    std::vector<Pair> start_;
    Solution current_;
    Requirements needs_;
};

}  // namespace gm::saga
