// Branch and bound over node pairs. It takes the place of the paper's cliques of hits and their submatches.
#pragma once

#include <span>
#include <vector>

#include "saga/cover.hpp"
#include "saga/demand.hpp"
#include "saga/hits.hpp"

namespace gm::saga {

class ExactSearch {
public:
    ExactSearch(Problem& problem, Hits& hits);

    // Replaces `best` with any more valuable set of `pairs` that meets the demand, until the steps run out
    // or its value passes `enough`. Returns whether it has proved that none is more valuable.
    bool improve(std::span<const Pair> pairs, Demand demand, Solution& best, Steps& steps,
                 double enough = kInfinity);

private:
    // One level of the search: the chosen pairs so far, and the options that may still join them.
    struct Frame {
        size_t first;     // of its options, which run to the end of the stack
        size_t branches;  // the first of its branches, likewise; they are the last of the options
        double value;
        Demand demand;
        bool closed = false;  // nothing is left to try once these branches are done
    };
    struct NodeOptions {
        double best_gain = -kInfinity;
        uint32_t count = 0;
    };

    std::span<Pair> options() { return std::span(options_).subspan(frames_.back().first); }
    size_t branch_count() const { return bounds_.size() - frames_.back().branches; }

    void plan();
    void plan_by_cover();
    void plan_by_node(double bound);
    void summarise_nodes();
    double bound_by_nodes();
    Node branching_node() const;

    void descend();
    void drop_twins(const Pair& pair);
    void keep_options(size_t parent_first, const Comparison& comparison, bool may_drop);
    void ascend();

    Problem& problem_;
    Hits& hits_;
    Solution* best_ = nullptr;
    Steps* steps_ = nullptr;
    bool protect_required_ = false;

    std::vector<Frame> frames_;
    std::vector<Pair> options_;
    std::vector<double> bounds_;  // one for each branch: the most that it can lead to
    std::vector<Pair> chosen_;    // each gain is less the penalties to all the others
    std::vector<Pair> deferred_;
    std::vector<NodeOptions> by_node_;
    std::vector<Node> nodes_;  // those with options
    Cover cover_;
};

}  // namespace gm::saga
