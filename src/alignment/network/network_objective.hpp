// The objective of network alignment. Any two nodes may pair, and a mapping's score is
//
//     structure * conserved weight / weight of a's edges
//         + (1 - structure) * sum of its pairs' scores / sum of the best score of each node of a
//
// Two partner edges have the same label and direction, and conserve the smaller of their weights.
#pragma once

#include "alignment/label_objective.hpp"
#include "alignment/network/score_table.hpp"
#include "alignment/network/weighted_edges.hpp"
#include "alignment/tuning.hpp"

namespace gm::alignment {

struct Figures {
    double score = 0;
    uint64_t conserved_edges = 0;
    double edge_correctness = 0;  // the share of a's edges that are conserved
    double s3 = 0;  // their share of the edges that are in a, or among the partners in b, or both
    double node_score = 0;
};

class NetworkObjective final : public Objective {
public:
    // Without a table, equal labels score 1. The arguments must outlive it.
    NetworkObjective(const WeightedEdges& a, const WeightedEdges& b, const ScoreTable* scores,
                     double structure);

    Gain pair_gain(Node ours, Node theirs) const override {
        return gain_with_score(ours, theirs, score(ours, theirs));
    }
    Gain edge_gain(const Node& our_neighbour, const Node& their_neighbour) const override {
        const PlainBundle& x = our_bundles_[a().entry(our_neighbour)];
        const PlainBundle& y = their_bundles_[b().entry(their_neighbour)];
        if (x.label == kNotPlain || y.label == kNotPlain)
            return gain_of(ours_.to(our_neighbour), theirs_.to(their_neighbour));
        return x.label == y.label ? std::min(x.outward, y.outward) + std::min(x.inward, y.inward) : 0;
    }
    Gain typical_gain() const override { return typical_gain_; }
    bool treats_twins_alike() const override { return false; }
    // These two are as LabelObjective's.
    Ceiling ceiling_of(Node ours) const { return ceilings_[ours]; }
    template <class Visit>
    void for_likely_partners(Node ours, Random& random, Visit visit) const {
        if (gain_per_score_ == 0) return;
        if (scores_ == nullptr) {
            const Node theirs = random_node_with(b(), shared_.of_nodes[a().label(ours)], random);
            if (theirs != kNoNode) visit(theirs, pair_gain(ours, theirs));
            return;
        }
        for (const Node& theirs : some_of(scores_->partners(ours), kMostLikelyPartners, random.next()))
            visit(theirs, gain_with_score(ours, theirs, scores_->score_at(theirs)));
    }

    const WeightedEdges& ours() const { return ours_; }
    const WeightedEdges& theirs() const { return theirs_; }
    bool scores_gain() const { return scores_ != nullptr && gain_per_score_ > 0; }
    bool edges_gain() const { return gain_per_weight_ > 0; }
    // No mapping gains more.
    Gain ceiling() const { return ceiling_; }
    Figures figures(const Mapping& mapping) const;

private:
    // Nearly all adjacent nodes have one edge, or an arc each way with one label. Those are compared without
    // a loop.
    struct PlainBundle {
        Gain outward = 0, inward = 0;  // an edge without direction counts as outward
        Label label = kNotPlain;       // as b numbers it
    };
    static constexpr Label kNotPlain = SharedLabels::kNotShared - 1;

    std::vector<PlainBundle> plain_bundles(const WeightedEdges& edges, bool of_a) const;
    // No edge can conserve more than a's total weight, so a weight is capped there, which prevents overflow.
    Gain gain_of(double weight) const {
        return static_cast<Gain>(gain_per_weight_ * std::min(weight, ours_.total_weight()));
    }
    double score(Node ours, Node theirs) const {
        if (scores_ != nullptr) return scores_->score(ours, theirs);
        return shared_.of_nodes[a().label(ours)] == b().label(theirs) ? 1 : 0;
    }
    double best_score(Node ours) const;
    Gain gain_with_score(Node ours, Node theirs, double score) const {
        const auto gain = static_cast<Gain>(gain_per_score_ * score);
        return has_loops_ ? gain + gain_of(ours_.loops(ours), theirs_.loops(theirs)) : gain;
    }

    // Calls visit(weight) for each two edges that are partners.
    template <class Visit>
    void for_each_conserved(std::span<const WeightedEdge> ours, std::span<const WeightedEdge> theirs,
                            Visit visit) const {
        auto at = theirs.begin();
        for (const WeightedEdge& edge : ours) {
            const Label label = shared_.of_edges[edge.strand.label()];
            if (label == SharedLabels::kNotShared) continue;
            const uint32_t code = Strand::of(label, edge.strand.direction()).code;
            while (at != theirs.end() && at->strand.code < code) ++at;
            if (at != theirs.end() && at->strand.code == code) visit(std::min(edge.weight, (at++)->weight));
        }
    }
    Gain gain_of(std::span<const WeightedEdge> ours, std::span<const WeightedEdge> theirs) const {
        Gain sum = 0;
        for_each_conserved(ours, theirs, [&](double weight) { sum += gain_of(weight); });
        return sum;
    }

    const WeightedEdges& ours_;
    const WeightedEdges& theirs_;
    const ScoreTable* scores_;
    const double structure_;
    const SharedLabels shared_;
    const bool has_loops_;
    double best_scores_ = 0;
    double gain_per_score_ = 0, gain_per_weight_ = 0;
    Gain typical_gain_ = 1, ceiling_ = 0;
    std::vector<Ceiling> ceilings_;
    std::vector<PlainBundle> our_bundles_, their_bundles_;  // by Graph::entry()
};

}  // namespace gm::alignment
