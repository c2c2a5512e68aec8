// Branch and bound over node pairs, as in a search for the heaviest clique. It takes the place of the paper's
// cliques of hits and their submatches.
//
// Each level has the *chosen* pairs so far, and the *options* that may still join them. An option's gain is
// kept net of its penalties to the chosen pairs, and it is dropped once nothing is left. Some options are
// picked as *branches*, and each is chosen in turn. There are two ways to pick them:
//
// - By colouring (colouring_bound.hpp). As many options as possible are set aside whose bound is too low to
//   beat the best match. A better match must use one of the others, so only those are branches. With a best
//   value of 10 and chosen pairs worth 4, options that can add at most 6 together are set aside.
// - By node. The branches are the options of one query node, and the bound is the sum of each node's best
//   gain. That is weaker, but it holds while requirements are open, and it suits any number of options.
#pragma once

#include <span>
#include <vector>

#include "saga/match/colouring_bound.hpp"
#include "saga/match/hits.hpp"
#include "saga/match/requirements.hpp"

namespace gm::saga {

class BranchAndBound {
public:
    BranchAndBound(PairProblem& problem, Hits& hits);

    // Replaces `best` with any more valuable set of `pairs` that meets the requirements, until the steps run
    // out or its value passes `enough`. Returns whether it has proved that none is more valuable.
    bool improve(std::span<const Pair> pairs, Requirements needs, Solution& best, StepBudget& steps,
                 double enough = kInfinity);

private:
    // One level of the search: the chosen pairs so far, and the options that may still join them.
    struct Frame {
        size_t first;     // of its options, which run to the end of the stack
        size_t branches;  // the first of its branches, likewise; they are the last of the options
        double value;
        Requirements needs;
        bool closed = false;  // nothing is left to try once these branches are done
    };
    struct NodeOptions {
        double best_gain = -kInfinity;
        uint32_t count = 0;
    };

    std::span<Pair> options() { return std::span(options_).subspan(frames_.back().first); }
    size_t branch_count() const { return bounds_.size() - frames_.back().branches; }

    void find_branches();
    void branch_by_colouring();
    void branch_by_node(double bound);
    void summarise_nodes();
    double bound_by_nodes();
    Node branching_node() const;

    void descend();
    void drop_twins(const Pair& pair);
    void keep_options(size_t parent_first, const Comparison& comparison, bool may_drop);
    void ascend();

    PairProblem& problem_;
    Hits& hits_;
    Solution* best_ = nullptr;
    StepBudget* steps_ = nullptr;
    bool protect_required_ = false;

    std::vector<Frame> frames_;
    std::vector<Pair> options_;
    std::vector<double> bounds_;  // one for each branch: the most that it can lead to
    std::vector<Pair> chosen_;    // each gain is less the penalties to all the others
    std::vector<Pair> deferred_;
    std::vector<NodeOptions> by_node_;
    std::vector<Node> nodes_;  // those with options
    ColouringBound colouring_;
};

}  // namespace gm::saga
