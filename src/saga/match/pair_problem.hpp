// A query and one target as an optimisation over node pairs.
//
// Start from the match that is all gaps. Matching a query node to a target node then *gains* the gap's cost
// less the labels' mismatch, and any two matched pairs pay a *penalty* for their structural difference. The
// match of least distance is the set of pairs of greatest value: gains less penalties.
//
// Gains and penalties are scaled to whole numbers, so that sums are exact and ties are true ties. Each pair
// gains a further fraction, too small to add up to 1, so that the larger match wins a tie.
#pragma once

#include <span>
#include <vector>

#include "saga/model/model.hpp"

namespace gm::saga {

struct Pair {
    Node query;
    uint32_t target;  // a column; see PairProblem::target_node()
    double gain;      // in a search: less the penalties to the pairs that it has chosen
};

struct Solution {
    std::vector<Pair> pairs;
    double value = 0;
};

// Compares one pair with others.
class Comparison {
public:
    Comparison() = default;

    bool shares_a_node(const Pair& other) const {
        return other.query == pair_.query || other.target == pair_.target;
    }
    int32_t query_distance(Node node) const { return ours_.nearest(node); }
    int32_t target_distance(uint32_t column) const { return theirs_.nearest(column); }

    // The greater of the differences in the two directions.
    uint32_t widest_difference(const Pair& other) const {
        return directed_ ? std::max(outward(other), inward(other)) : outward(other);
    }
    // Infinity for pairs that cannot be in one match.
    double penalty(const Pair& other) const {
        const uint32_t apart = outward(other) + (directed_ ? inward(other) : 0);
        if (shares_a_node(other)) return kInfinity;
        return apart > kLongestPath ? missing_path_ : apart * unit_;
    }

private:
    friend class PairProblem;

    uint32_t outward(const Pair& other) const {
        return difference(ours_.to[other.query], theirs_.to[other.target]);
    }
    uint32_t inward(const Pair& other) const {
        return difference(ours_.from[other.query], theirs_.from[other.target]);
    }

    Pair pair_{};
    DistanceRow ours_{};
    DistanceRow theirs_{};
    bool directed_ = false;
    double unit_ = 0;
    double missing_path_ = 0;
};

// One object serves many targets in turn. Each thread needs its own.
class PairProblem {
public:
    explicit PairProblem(const Model& model);

    // Lists the pairs whose labels match and whose query node is in a fragment. The target must outlive its
    // use here.
    void bind_labels(const Graph& target);
    // Gives the target its edges: its own, or a shuffle of them.
    void bind_arcs(std::span<const Arc> arcs);

    const Model& model() const { return model_; }
    bool directed() const { return pairing_.direction_counts(); }
    const Topology& query_topology() const { return model_.topology(directed()); }
    const Topology& target_topology() const { return target_; }

    // The penalty for distances that differ by 1, and the fraction that each pair gains.
    double unit() const { return unit_; }
    double size_bonus() const { return size_bonus_; }

    // In order of query node, then of target node.
    std::span<const Pair> pairs() const { return pairs_; }
    std::span<const Pair> pairs_of(Node node) const {
        return {pairs_.data() + starts_[node], pairs_.data() + starts_[node + 1]};
    }
    size_t number_of(const Pair& pair) const;
    // The query nodes that are in a pair.
    std::span<const Node> paired_nodes() const { return paired_nodes_; }
    Node target_node(uint32_t column) const { return target_nodes_[column]; }

    // The query nodes that may not be gaps. They gain much, so that even a search that knows nothing of them
    // tends to match them.
    std::span<const Node> required_nodes() const { return required_nodes_; }
    bool is_required(Node node) const { return gap_gains_[node] == required_gain_; }

    // Whether the pairs have the nodes that a match must have. They may conflict.
    bool are_enough(std::span<const Pair> pairs);
    // No set of these pairs is worth more.
    double value_bound(std::span<const Pair> pairs);
    // Every match that is as close as `distance` is worth more than this, even without its fraction for size.
    double value_below(double distance) const;

    // Valid until Distances::kFewestRows more have been made.
    Comparison compare(const Pair& pair, StepBudget& steps) {
        Comparison comparison;
        comparison.pair_ = pair;
        comparison.ours_ = query_row(pair.query);
        comparison.theirs_ = in_target_.row(pair.target, steps);
        comparison.directed_ = directed();
        comparison.unit_ = unit_;
        comparison.missing_path_ = unit_ > 0 ? kInfinity : 0;
        return comparison;
    }
    DistanceRow query_row(Node node) {
        // These rows are kept from one target to the next. Counting their steps would make a result depend
        // on what the thread had matched before.
        StepBudget uncounted;
        return in_query_[directed() ? 1 : 0].row(node, uncounted);
    }
    DistanceRow target_row(uint32_t column, StepBudget& steps) { return in_target_.row(column, steps); }
    // Whether comparing every pair with every other takes one search for each node, and no more.
    bool keeps_all_distances() const {
        return in_target_.keeps_every_row() && in_query_[directed() ? 1 : 0].keeps_every_row();
    }
    // Twins have the same label, costs and neighbours, as a carbon's hydrogens do.
    bool are_query_twins(Node a, Node b) const;
    bool are_target_twins(uint32_t column, uint32_t other) const;
    // True only if a symmetry of one graph swaps the two pairs and moves no other node.
    bool interchangeable(const Pair& a, const Pair& b) const;

    Mapping mapping(const Solution& solution) const;
    Score score(const Solution& solution);

private:
    void choose_scale();
    double scaled(double cost) const;
    void add_pairs(Node node);

    const Model& model_;
    Pairing pairing_;
    std::vector<Node> query_nodes_;
    std::array<Distances, 2> in_query_;

    double reference_ = 1;  // the cost that is scaled to a fixed whole number
    double unit_ = 0;
    double required_gain_ = 0;
    double size_bonus_ = 0;
    double all_gaps_ = 0;
    std::vector<double> gap_gains_;
    std::vector<Node> required_nodes_;

    std::vector<Pair> pairs_;
    std::vector<size_t> starts_;
    std::vector<Node> paired_nodes_;
    std::vector<Node> target_nodes_;
    std::vector<uint32_t> column_of_;
    Topology target_;
    Distances in_target_;
    std::vector<double> best_gain_;  // scratch, by query node; -infinity between uses
};

}  // namespace gm::saga
