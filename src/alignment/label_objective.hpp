// An objective in which the labels alone decide the gains. Edit distance and common subgraphs are both one.
//
// Labels are compared by their text, and no label is a label like any other. Properties play no part.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "alignment/objective.hpp"
#include "base/random.hpp"

namespace gm::alignment {

struct LabelGains {
    Gain equal_nodes = 0;
    Gain other_nodes = kBarred;
    Gain equal_edges = 0;
    Gain other_edges = 0;  // from 0 up to equal_edges
};

// Two different node labels that have a gain of their own, in place of `other_nodes`.
struct Exchange {
    Label ours;
    Label theirs;
    Gain gain;
};

// For each node label of `a`, and for each edge label, the number of the same text in `b` or kNotShared.
struct SharedLabels {
    static constexpr Label kNotShared = UINT32_MAX;

    SharedLabels(const Graph& a, const Graph& b);

    std::vector<Label> of_nodes, of_edges;
};

// A node of the graph that has the label, drawn at random. kNoNode if there is none, or for kNotShared.
inline Node random_node_with(const Graph& graph, Label label, Random& random) {
    const NodeRange range = label == SharedLabels::kNotShared ? NodeRange{} : graph.nodes_with(label);
    return range.size() == 0 ? kNoNode : range.first + random.below(range.size());
}

// How many edges of two bundles can be partners. Partners point the same way.
struct Overlap {
    uint32_t equal = 0;  // with equal labels
    uint32_t other = 0;  // of the rest
};

class LabelObjective final : public Objective {
public:
    // Either both graphs are directed, or one has no edges, or neither is directed.
    LabelObjective(const Graph& a, const Graph& b, const LabelGains& gains,
                   std::vector<Exchange> exchanges = {});

    Gain pair_gain(Node ours, Node theirs) const override {
        const Gain gain = label_gain(a().label(ours), b().label(theirs));
        return has_loops_ && gain != kBarred ? gain + bundle_gain(a().loops(ours), b().loops(theirs)) : gain;
    }
    Gain edge_gain(const Node& our_neighbour, const Node& their_neighbour) const override {
        return bundle_gain(a().link(our_neighbour), b().link(their_neighbour));
    }
    Gain typical_gain() const override {
        return std::max<Gain>(1, gains_.equal_edges > 0 ? gains_.equal_edges : gains_.equal_nodes);
    }
    void possible_partners(Node ours, std::vector<NodeRange>& ranges) const override;
    // A node of b, drawn at random from those that gain most as its partner. kNoNode if there is none.
    Node likely_partner(Node ours, Random& random) const;

    // The annealer needs these two of an objective's class.
    Ceiling ceiling_of(Node ours) const;
    // Calls visit(theirs, pair_gain) for some nodes that gain well even without any edge.
    template <class Visit>
    void for_likely_partners(Node ours, Random& random, Visit visit) const {
        if (const Node theirs = likely_partner(ours, random); theirs != kNoNode)
            visit(theirs, pair_gain(ours, theirs));
    }

    const LabelGains& gains() const { return gains_; }
    const SharedLabels& shared() const { return shared_; }
    std::span<const Exchange> exchanges() const { return exchanges_; }

    Gain label_gain(Label ours, Label theirs) const {
        if (shared_.of_nodes[ours] == theirs) return gains_.equal_nodes;
        return exchanges_.empty() ? gains_.other_nodes : exchange_gain(ours, theirs);
    }
    // Both lists are sorted, and may have repeats.
    Overlap overlap(std::span<const Strand> ours, std::span<const Strand> theirs) const;
    Gain gain_of(Overlap overlap) const {
        return overlap.equal * gains_.equal_edges + overlap.other * gains_.other_edges;
    }

private:
    std::span<const Exchange> exchanges_of(Label ours) const;
    Gain exchange_gain(Label ours, Label theirs) const;
    Gain work_out(Bundle ours, Bundle theirs) const;
    Gain bundle_gain(Bundle ours, Bundle theirs) const {
        return bundle_gains_.empty() ? work_out(ours, theirs)
                                     : bundle_gains_[ours * b().bundle_count() + theirs];
    }

    LabelGains gains_;
    SharedLabels shared_;
    std::vector<Exchange> exchanges_;  // sorted
    std::vector<Gain> bundle_gains_;   // by pair of bundles, when there are few
    bool has_loops_;
};

}  // namespace gm::alignment
