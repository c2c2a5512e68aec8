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
// 6. Requirements (requirements.hpp). All that ignores the least size of a match and the nodes that may not
//    be gaps. If the result breaks those, stages 4 and 5 run again on all pairs at once, and enforce them.
//
// Take the query A-B-C and the target A-B-X-C, with the default costs. There are three pairs, AA, BB and CC,
// and each gains the 3 that its gap would cost. A and B are 1 apart in both graphs, so AA and BB have no
// penalty. C is one further from each of them in the target, so CC has a penalty of 1 with each. All three
// are worth 9 - 2 = 7, and the best two only 6. So the best match has all three, and its distance is the 9 of
// all gaps less 7, which is 2.
#pragma once

#include <optional>
#include <vector>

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

    // Matches the query to the bound target's nodes, joined by these arcs. Given a distance, it may skip the
    // search if it can prove that no match is as close. If one is, the distance changes nothing.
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
    std::vector<Arc> arcs_;
    std::vector<Pair> pairs_;
};

}  // namespace gm::saga
