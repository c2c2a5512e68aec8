// SAGA's search: the match of least distance (model/model.hpp) of a query in one target.
//
// 1. Pairs (pair_problem.hpp). A *pair* is a query node and a target node whose labels match. Each has a
//    *gain*, and any two have a *penalty*. The best match is the set of pairs whose gains less penalties, its
//    *value*, is greatest.
// 2. Hits (hits.hpp). Only pairs that occur in one of the paper's fragment hits may be used.
// 3. Blocks (blocks.hpp). The pairs are split by the components that they lie in, and each block is solved
//    alone.
// 4. Growth (growth.hpp). A greedy match gives each block a value to beat.
// 5. Branch and bound (branch_and_bound.hpp) improves on it or proves it best, within a budget of steps.
//    Where the costs allow it, the same search runs on bit sets (bit_search.hpp), about ten times as fast.
// 6. Requirements (requirements.hpp). The stages above ignore the least size of a match, and that some
//    nodes may not be gaps. If their result breaks either rule, stages 4 and 5 run again on all pairs at
//    once, and enforce both.
//
// docs/algorithms.md works through an example.
#pragma once

#include <optional>
#include <vector>

#include "saga/match/bit_search.hpp"
#include "saga/match/blocks.hpp"
#include "saga/match/branch_and_bound.hpp"
#include "saga/match/growth.hpp"

namespace gm::saga {

struct Match {
    Score score;
    Mapping mapping;
};

struct Outcome {
    std::optional<Match> match;
    bool optimal = true;  // no match is closer, or there is none
};

// One object serves many targets in turn. Each thread needs its own.
class Matcher {
public:
    explicit Matcher(const Model& model);

    // Returns false if the labels alone rule out any match as close as `distance`, whatever the edges are.
    // The target must outlive its use here.
    bool bind(const Graph& target, double distance = kInfinity);

    // The bound target's arcs, with direction if it counts.
    std::span<const Arc> arcs() const { return arcs_; }
    bool directed() const { return problem_.directed(); }

    // Matches the query to the bound target's nodes, joined by these arcs. It may return no match if it
    // proves that none is as close as `distance`. If one is, the result is the same as without a distance.
    Outcome match(std::span<const Arc> arcs, double distance = kInfinity);

    // All the steps above, for one target.
    Outcome match(const Graph& target, double distance = kInfinity);

private:
    bool may_reach(std::span<const Arc> arcs, double distance);
    bool solve(std::span<Block> blocks, Requirements needs, StepBudget& steps);
    bool refine(Block& block, Requirements needs, StepBudget& steps, int64_t share, bool explore);

    PairProblem problem_;
    Hits hits_;
    Growth growth_;
    BranchAndBound branch_and_bound_;
    BitSearch bit_search_;
    std::vector<Arc> arcs_;
    std::vector<Pair> pairs_;
};

}  // namespace gm::saga
