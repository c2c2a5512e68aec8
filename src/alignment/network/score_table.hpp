// How alike nodes of a are to nodes of b, such as BLAST's bit scores. Most pairs have no score, which is 0.
#pragma once

#include <span>
#include <vector>

#include "alignment/pair_filter.hpp"
#include "graph/graph.hpp"

namespace gm::alignment {

struct ScoredPair {
    Node ours;
    Node theirs;
    double score;
};

class ScoreTable {
public:
    // Of several scores for one pair, the greatest holds. None may be negative.
    ScoreTable(std::vector<ScoredPair> pairs, size_t our_nodes, size_t their_nodes);

    double score(Node ours, Node theirs) const {
        if (!filter_.may_contain(ours, theirs)) return 0;
        const std::span<const Node> listed = partners(ours);
        const Node* found = Graph::first_not_below(listed, theirs);
        return found != listed.data() + listed.size() && *found == theirs ? score_at(*found) : 0;
    }
    // `partner` is a reference into partners().
    double score_at(const Node& partner) const { return scores_[&partner - partners_.data()]; }
    // The nodes that have a score with this one, ascending.
    std::span<const Node> partners(Node ours) const {
        return {partners_.data() + starts_[ours], partners_.data() + starts_[ours + 1]};
    }
    std::span<const double> scores(Node ours) const {
        return {scores_.data() + starts_[ours], scores_.data() + starts_[ours + 1]};
    }

    // How many of the given scores gave way to a greater one.
    size_t outscored() const { return outscored_; }

private:
    PairFilter filter_;
    std::vector<size_t> starts_;
    std::vector<Node> partners_;
    std::vector<double> scores_;
    size_t outscored_ = 0;
};

}  // namespace gm::alignment
