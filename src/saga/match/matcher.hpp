// The least-distance match of a query in one target.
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

    // Matches the query to the bound target's nodes, joined by these arcs. Given a distance, it may skip
    // the search if it can prove that no match is as close. If one is, the distance changes nothing.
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
