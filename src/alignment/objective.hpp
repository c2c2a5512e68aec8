// The one problem behind edit distance, common subgraphs, network alignment and TALE's score.
//
// A *mapping* pairs some nodes of a graph `a` with nodes of a graph `b`, one to one. Each pair *gains*
// something, and so do the edges between two nodes whose partners have edges between them too. The task is to
// find the mapping with the greatest gain.
//
// Take a = C-C-O and b = C-C-N, with 2 for equal labels, 1 for different ones and 2 for an edge. Pairing them
// in order gains 2 + 2 + 1 for the nodes and 2 + 2 for the edges. Deleting all of a and inserting all of b
// would take 10 edits, so that mapping takes 10 - 9 = 1.
//
// Throughout this folder, `ours` is a node of a and `theirs` a node of b.
#pragma once

#include <cstdint>
#include <vector>

#include "base/cancel.hpp"
#include "graph/graph.hpp"

namespace gm::alignment {

// Gains are whole numbers, so sums are exact. Also, a bound that is less than 1 above a mapping's gain proves
// that mapping the best.
using Gain = int64_t;

// The gain of a pair that no mapping may hold. A few of these can be added without overflow.
inline constexpr Gain kBarred = INT64_MIN / 8;
// No mapping may gain more than this. The exact search needs the remaining bits for fractions.
inline constexpr Gain kMostGain = Gain{1} << 50U;

struct Pair {
    Node ours;
    Node theirs;
};

// What a node of a would gain with a partner just like it. The annealer goes by this.
struct Ceiling {
    Gain pair = 0;
    Gain edges = 0;
};

// Any number of threads may use one at once.
class Objective {
public:
    // The graphs must outlive it. Either both have direction, or direction plays no part in the gains.
    Objective(const Graph& a, const Graph& b) : a_(a), b_(b) {}
    Objective(const Objective&) = delete;
    Objective& operator=(const Objective&) = delete;
    virtual ~Objective() = default;

    const Graph& a() const { return a_; }
    const Graph& b() const { return b_; }

    // With the loops of both. It may be negative, or kBarred.
    virtual Gain pair_gain(Node ours, Node theirs) const = 0;
    // What the edges to two neighbours gain if those are partners too. It is never negative. Both arguments
    // are references into Graph::neighbours() of a pair.
    virtual Gain edge_gain(const Node& our_neighbour, const Node& their_neighbour) const = 0;

    // About what one kept edge gains, and at least 1. The heuristics scale their choices by it.
    virtual Gain typical_gain() const = 0;
    // Sets `ranges` to ascending ranges of b that hold every node that is not barred as its partner.
    virtual void possible_partners(Node /*ours*/, std::vector<NodeRange>& ranges) const {
        ranges.assign(1, {0, b_.node_count()});
    }
    // Whether twins (algorithms/twins.hpp) gain alike, which they do unless ids or properties count.
    virtual bool treats_twins_alike() const { return true; }

    // Pairs that every mapping must hold, or nothing. If such a pair's gain is negative, it counts as 0.
    void set_seeds(Mapping seeds) { seeds_ = std::move(seeds); }
    Node seed_of(Node ours) const { return seeds_.empty() ? kNoNode : seeds_[ours]; }
    // The mapping that holds the seeds alone.
    Mapping seeds() const { return seeds_.empty() ? Mapping(a_.node_count(), kNoNode) : seeds_; }

    // kBarred if one of its pairs is.
    Gain gain(const Mapping& mapping) const;

private:
    const Graph& a_;
    const Graph& b_;
    Mapping seeds_;
};

// The best mapping that is known, and how much better one could be.
struct Solution {
    Mapping mapping;
    Gain gain = 0;
    Gain bound = kMostGain;

    bool is_optimal() const { return gain >= bound; }
    // Takes the other mapping only if it is better, so that the earlier of two equal ones stays.
    void consider(const Mapping& other, Gain other_gain) {
        if (other_gain <= gain) return;
        mapping = other;
        gain = other_gain;
    }
};

// Calls visit(ours, other, gain) once for each two paired nodes whose edges gain something.
template <class Visit>
void for_each_kept_edge(const Objective& objective, const Mapping& mapping, Visit visit) {
    for (Node ours = 0; ours < mapping.size(); ++ours) {
        if (mapping[ours] == kNoNode) continue;
        for (const Node& other : objective.a().neighbours(ours)) {
            poll_cancel();
            if (other > ours) break;
            if (mapping[other] == kNoNode) continue;
            const Node* partner = objective.b().find_neighbour(mapping[ours], mapping[other]);
            if (const Gain gain = partner != nullptr ? objective.edge_gain(other, *partner) : 0)
                visit(ours, other, gain);
        }
    }
}

// All the nodes, or else a run of `most` of them that the random bits choose.
inline std::span<const Node> some_of(std::span<const Node> nodes, size_t most, uint64_t bits) {
    if (nodes.size() <= most) return nodes;
    return nodes.subspan(std::min(bits % nodes.size() / most * most, nodes.size() - most), most);
}

// The pairs of the mapping that kept edges hold together, and that gain most.
Mapping best_connected_part(const Objective& objective, Mapping mapping);

// For each of so many nodes of b, its partner in a or kNoNode.
Mapping inverse(const Mapping& mapping, size_t nodes);

}  // namespace gm::alignment
