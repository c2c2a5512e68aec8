#include "saga/match/branch_and_bound.hpp"

#include <algorithm>
#include <tuple>

#include "saga/tuning.hpp"

namespace gm::saga {

BranchAndBound::BranchAndBound(PairProblem& problem, Hits& hits)
    : problem_(problem), hits_(hits), by_node_(problem.model().query().graph().node_count()) {}

bool BranchAndBound::improve(std::span<const Pair> pairs, Requirements needs, Solution& best,
                             StepBudget& steps, double enough) {
    best_ = &best;
    steps_ = &steps;
    protect_required_ = needs.required > 0;
    options_.clear();
    for (const Pair& pair : pairs) {
        poll_cancel();
        if (pair.gain > 0 || !needs.is_met()) options_.push_back(pair);
    }
    bounds_.clear();
    chosen_.clear();
    frames_.assign(1, {0, 0, 0, needs});
    if (needs.is_met() && best.value < 0) best = {};

    while (!frames_.empty() && best.value <= enough) {
        if (branch_count() == 0 && frames_.back().closed) {
            ascend();
        } else if (steps.exhausted()) {
            return false;
        } else if (branch_count() == 0) {
            find_branches();
        } else {
            descend();
        }
    }
    return frames_.empty();
}

// Moves some options to the end as branches, or closes the frame, or both.
void BranchAndBound::find_branches() {
    Frame& frame = frames_.back();
    summarise_nodes();
    const double bound = frame.value + bound_by_nodes();
    if (bound <= best_->value || nodes_.empty()) {
        frame.closed = true;
    } else if (frame.needs.is_met() && options().size() <= kMostOptionsToColour &&
               problem_.keeps_all_distances()) {
        branch_by_colouring();
    } else {
        branch_by_node(bound);
    }
}

void BranchAndBound::summarise_nodes() {
    for (const Node node : nodes_) by_node_[node] = {};
    nodes_.clear();
    for (const Pair& pair : options()) {
        NodeOptions& node = by_node_[pair.query];
        if (node.count++ == 0) nodes_.push_back(pair.query);
        node.best_gain = std::max(node.best_gain, pair.gain);
    }
    steps_->spend(options().size());
}

// The most that the options can add if each node has its best one, or -infinity if the requirements cannot be
// met.
double BranchAndBound::bound_by_nodes() {
    const Requirements needs = frames_.back().needs;
    const auto is_taken = [&](Node node) {
        return by_node_[node].best_gain > 0 || needs.wants(problem_, node);
    };
    const auto losers = std::partition(nodes_.begin(), nodes_.end(), is_taken);
    const auto taken = static_cast<size_t>(losers - nodes_.begin());
    const auto required =
        std::count_if(nodes_.begin(), losers, [&](Node n) { return needs.wants(problem_, n); });
    if (nodes_.size() < needs.nodes || required < needs.required) return -kInfinity;

    const size_t count = std::max<size_t>(taken, needs.nodes);
    if (count > taken) {
        std::nth_element(losers, nodes_.begin() + count - 1, nodes_.end(),
                         [&](Node a, Node b) { return by_node_[a].best_gain > by_node_[b].best_gain; });
    }
    double bound = 0;
    for (size_t i = 0; i < count; ++i) bound += by_node_[nodes_[i]].best_gain;
    return bound;
}

// The options that fit in the colouring cannot beat the best match by themselves. The rest are the branches.
void BranchAndBound::branch_by_colouring() {
    Frame& frame = frames_.back();
    colouring_.clear();
    deferred_.clear();
    size_t coloured = frame.first;
    for (const Pair pair : options()) {
        if (colouring_.add(pair, problem_.compare(pair, *steps_), best_->value - frame.value, *steps_)) {
            options_[coloured++] = pair;
        } else {
            deferred_.push_back(pair);
        }
        if (steps_->exhausted()) return;
    }
    std::copy(deferred_.begin(), deferred_.end(), options_.begin() + coloured);

    for (const Node node : nodes_) by_node_[node].best_gain = 0;
    double bound = frame.value + colouring_.bound();
    for (const Pair& pair : deferred_) {
        double& counted = by_node_[pair.query].best_gain;
        bound += std::max(0.0, pair.gain - counted);
        counted = std::max(counted, pair.gain);
        bounds_.push_back(bound);
    }
    frame.closed = true;
}

// Branches on one query node's options, the best first. After them, the frame goes on without the node.
void BranchAndBound::branch_by_node(double bound) {
    const Node node = branching_node();
    const std::span<Pair> all = options();
    const auto branches =
        std::stable_partition(all.begin(), all.end(), [&](const Pair& pair) { return pair.query != node; });
    std::stable_sort(branches, all.end(), [](const Pair& a, const Pair& b) { return a.gain < b.gain; });
    for (auto pair = branches; pair != all.end(); ++pair)
        bounds_.push_back(bound - (by_node_[node].best_gain - pair->gain));
    steps_->spend(all.size());
}

Node BranchAndBound::branching_node() const {
    const auto rank = [&](Node node) {
        return std::tuple(!frames_.back().needs.wants(problem_, node), -by_node_[node].best_gain,
                          by_node_[node].count, node);
    };
    return *std::min_element(nodes_.begin(), nodes_.end(), [&](Node a, Node b) { return rank(a) < rank(b); });
}

// Takes the last branch off the frame, and opens a frame in which it is chosen.
void BranchAndBound::descend() {
    const Pair pair = options_.back();
    const double bound = bounds_.back();
    options_.pop_back();
    bounds_.pop_back();
    steps_->spend(1);
    if (bound <= best_->value || !hits_.confirm(pair)) return;

    const Frame parent = frames_.back();
    const Comparison comparison = problem_.compare(pair, *steps_);
    frames_.push_back(
        {options_.size(), bounds_.size(), parent.value + pair.gain, parent.needs.after(problem_, pair)});
    for (Pair& earlier : chosen_) earlier.gain -= comparison.penalty(earlier);
    chosen_.push_back(pair);

    const Frame& frame = frames_.back();
    if (frame.needs.is_met() && frame.value > best_->value) *best_ = {chosen_, frame.value};
    keep_options(parent.first, comparison, frame.needs.is_met());
}

// Fills the new frame with those of its parent's options that can join the pair just chosen.
void BranchAndBound::keep_options(size_t parent_first, const Comparison& comparison, bool may_drop) {
    const size_t first = frames_.back().first;
    for (size_t i = parent_first; i < first; ++i) {
        poll_cancel();
        Pair option = options_[i];
        option.gain -= comparison.penalty(option);
        if (option.gain > (may_drop ? 0 : -kInfinity)) options_.push_back(option);
    }
    steps_->spend(first - parent_first + chosen_.size());
    if (!may_drop) return;

    // In the best match, every pair that could be dropped pays less than it gains. So an option is out if it
    // costs a chosen pair all that is left of its gain. Only the chosen pairs whose gain has just fallen
    // are checked, as the options have passed this test for the others.
    deferred_.clear();
    for (const Pair& earlier : chosen_) {
        if (comparison.penalty(earlier) > 0 && !(protect_required_ && problem_.is_required(earlier.query)))
            deferred_.push_back(earlier);
    }
    for (const Pair& earlier : deferred_) {
        const Comparison with_earlier = problem_.compare(earlier, *steps_);
        steps_->spend(options().size());
        const auto too_costly = [&](const Pair& option) {
            return with_earlier.penalty(option) >= earlier.gain;
        };
        options_.erase(std::remove_if(options_.begin() + first, options_.end(), too_costly), options_.end());
    }
}

void BranchAndBound::ascend() {
    options_.resize(frames_.back().first);
    frames_.pop_back();
    if (chosen_.empty()) return;
    const Pair pair = chosen_.back();
    chosen_.pop_back();
    const Comparison comparison = problem_.compare(pair, *steps_);
    for (Pair& earlier : chosen_) earlier.gain += comparison.penalty(earlier);
    steps_->spend(chosen_.size());
    drop_twins(pair);
}

// Every match with the pair has been seen. A branch that has a twin in place of one of its nodes would only
// give matches of the same values, so it is skipped.
void BranchAndBound::drop_twins(const Pair& pair) {
    for (size_t back = 1; back <= branch_count(); ++back) {
        if (problem_.interchangeable(pair, options_[options_.size() - back]))
            bounds_[bounds_.size() - back] = -kInfinity;
    }
    steps_->spend(branch_count());
}

}  // namespace gm::saga
