// A mapping that the heuristics change pair by pair, and what a pair would gain beside the others.
#pragma once

#include <utility>
#include <vector>

#include "alignment/objective.hpp"
#include "alignment/pair_filter.hpp"

namespace gm::alignment {

// Graph::find_neighbour(), but quicker where there is no edge.
class EdgeFinder {
public:
    explicit EdgeFinder(const Graph& graph)
        : graph_(graph),
          filter_(graph.node_count(), graph.node_count(), 2 * size_t{graph.pair_count()}),
          mirrors_(2 * size_t{graph.pair_count()}) {
        std::vector<uint32_t> seen(graph.node_count());  // the lists are sorted, so they are met in order
        for (Node node = 0; node < graph.node_count(); ++node) {
            poll_cancel();
            for (const Node& other : graph.neighbours(node)) {
                filter_.add(node, other);
                mirrors_[graph.entry(other)] = &graph.neighbours(other)[seen[other]++];
            }
        }
    }

    // The same edges as the neighbour sees them. Both are references into Graph::neighbours().
    const Node& mirror(const Node& neighbour) const { return *mirrors_[graph_.entry(neighbour)]; }

    const Node* find(Node node, Node other) const {
        return filter_.may_contain(node, other) ? graph_.find_neighbour(node, other) : nullptr;
    }

private:
    const Graph& graph_;
    PairFilter filter_;
    std::vector<const Node*> mirrors_;
};

// The objective, with tables that make finding an edge quick. Any number of threads may use one at once.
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
    template <class Gains, class Visit>
    void for_each_shared_edge(const Gains& gains, Node ours, Node theirs, Visit visit) const {
        const std::span<const Node> our_neighbours = terrain_.a.neighbours(ours);
        const std::span<const Node> their_neighbours = terrain_.b.neighbours(theirs);
        if (our_neighbours.size() <= their_neighbours.size()) {
            for (const Node& other : our_neighbours) {
                if (partners_[other] == kNoNode) continue;
                if (const Node* found = terrain_.their_edges.find(theirs, partners_[other]))
                    visit(other, gains.edge_gain(other, *found));
            }
            return;
        }
        for (const Node& other : their_neighbours) {
            if (holders_[other] == kNoNode) continue;
            if (const Node* found = terrain_.our_edges.find(ours, holders_[other]))
                visit(*found, gains.edge_gain(*found, other));
        }
    }
    // What the pair gains with its edges to the present pairs, or kBarred.
    template <class Gains>
    Gain gain_at(const Gains& gains, Node ours, Node theirs) const {
        Gain sum = gains.pair_gain(ours, theirs);
        if (sum != kBarred) for_each_shared_edge(gains, ours, theirs, [&](Node, Gain gain) { sum += gain; });
        return sum;
    }
    Gain gain_at(Node ours, Node theirs) const { return gain_at(terrain_.objective, ours, theirs); }

private:
    const Terrain& terrain_;
    Mapping partners_, holders_;
};

}  // namespace gm::alignment
