// A mapping that the heuristics change pair by pair, and what a pair would gain beside the others.
#pragma once

#include <vector>

#include "alignment/objective.hpp"
#include "base/bit_set.hpp"

namespace gm::alignment {

// Finds the edge between two nodes. Most pairs have none, and one bit says so without a search.
class EdgeFinder {
public:
    explicit EdgeFinder(const Graph& graph);

    // As Graph::find_neighbour().
    const Node* find(Node node, Node other) const {
        return present_.contains(bit_of(node, other)) ? graph_.find_neighbour(node, other) : nullptr;
    }

private:
    // In a small graph each pair has a bit of its own. In a large one they share, as in a Bloom filter.
    size_t bit_of(Node node, Node other) const { return (node * stride_ + other) & mask_; }

    const Graph& graph_;
    size_t stride_, mask_;
    DynamicBitSet present_;
};

// The objective with what makes it quick to ask. Any number of threads may use one at once.
struct Terrain {
    explicit Terrain(const Objective& objective)
        : objective(objective), a(objective.a()), b(objective.b()), our_edges(a), their_edges(b) {}

    const Objective& objective;
    const Graph& a;
    const Graph& b;
    EdgeFinder our_edges, their_edges;
};

class WorkingMapping {
public:
    WorkingMapping(const Terrain& terrain, Mapping start)
        : terrain_(terrain),
          partners_(std::move(start)),
          holders_(inverse(partners_, terrain.b.node_count())) {}

    const Mapping& mapping() const { return partners_; }
    Node partner(Node ours) const { return partners_[ours]; }
    Node holder(Node theirs) const { return holders_[theirs]; }

    // Both must be without a partner.
    void pair(Node ours, Node theirs) {
        partners_[ours] = theirs;
        holders_[theirs] = ours;
    }
    // It must have a partner.
    void unpair(Node ours) { holders_[std::exchange(partners_[ours], kNoNode)] = kNoNode; }

    // The steps that the next two take.
    size_t steps_at(Node ours, Node theirs) const {
        return 2 + std::min(terrain_.a.degree(ours), terrain_.b.degree(theirs));
    }
    // Calls visit(neighbour, gain) for each neighbour of `ours` whose partner is a neighbour of `theirs`. It
    // goes through the shorter list, so that a hub costs no more than the node that it is tried against.
    template <class Visit>
    void for_each_shared_edge(Node ours, Node theirs, Visit visit) const {
        const std::span<const Node> our_neighbours = terrain_.a.neighbours(ours);
        const std::span<const Node> their_neighbours = terrain_.b.neighbours(theirs);
        if (our_neighbours.size() <= their_neighbours.size()) {
            for (const Node& other : our_neighbours) {
                if (partners_[other] == kNoNode) continue;
                if (const Node* found = terrain_.their_edges.find(theirs, partners_[other]))
                    visit(other, terrain_.objective.edge_gain(other, *found));
            }
            return;
        }
        for (const Node& other : their_neighbours) {
            if (holders_[other] == kNoNode) continue;
            if (const Node* found = terrain_.our_edges.find(ours, holders_[other]))
                visit(*found, terrain_.objective.edge_gain(*found, other));
        }
    }
    // What the pair gains with its edges to the present pairs, or kBarred.
    Gain gain_at(Node ours, Node theirs) const {
        Gain sum = terrain_.objective.pair_gain(ours, theirs);
        if (sum != kBarred) for_each_shared_edge(ours, theirs, [&](Node, Gain gain) { sum += gain; });
        return sum;
    }

private:
    const Terrain& terrain_;
    Mapping partners_, holders_;
};

}  // namespace gm::alignment
