// A mapping that knows what each of its pairs gains, and so what a move would change.
//
// A *move* gives one node another partner, or none. The node that held that partner is *displaced*, and gets
// the one that is left free, unless it would lose by that.
#pragma once

#include <vector>

#include "alignment/heuristic/working_mapping.hpp"

namespace gm::alignment {

template <class Gains>
class HeldMapping {
public:
    HeldMapping(const Gains& gains, const Terrain& terrain, Mapping start)
        : gains(gains),
          terrain(terrain),
          working_(terrain, Mapping(start.size(), kNoNode)),
          held_(start.size()) {
        for (Node ours = 0; ours < start.size(); ++ours) {
            poll_cancel();
            ceilings_.push_back(gains.ceiling_of(ours));
            if (start[ours] != kNoNode) add(ours, start[ours]);
            gain_ = 0;  // barred seeds would add up to an overflow
        }
        gain_ = gains.gain(start);
    }

    const Mapping& mapping() const { return working_.mapping(); }
    Gain gain() const { return gain_; }
    Node partner(Node ours) const { return working_.partner(ours); }
    Node holder(Node theirs) const { return working_.holder(theirs); }
    // What the node's pair gains, with its edges.
    Gain held(Node ours) const { return held_[ours]; }
    const Ceiling& ceiling(Node ours) const { return ceilings_[ours]; }
    bool is_full(Node ours) const { return held_[ours] >= ceilings_[ours].pair + ceilings_[ours].edges; }

    // Two nodes that trade places keep the edges between them, if their partners have some too. Weighing each
    // node at its new place while the other stands still misses those twice: in what the nodes give up, and
    // in what they get.
    Gain gain_between(const Node& our_neighbour, const Node& their_neighbour) const {
        return gains.edge_gain(our_neighbour, their_neighbour) +
               gains.edge_gain(our_neighbour, terrain.their_edges.mirror(their_neighbour));
    }

    // What the move would add, at least. The pair must not be barred.
    Gain weigh(Node ours, Node theirs) const {
        if (theirs == kNoNode) return -held_[ours];
        const Node left = partner(ours), displaced = holder(theirs);
        if (displaced == ours) return kBarred;
        const Gain change = working_.gain_at(gains, ours, theirs) - held_[ours];
        if (displaced == kNoNode) return change;
        if (left == kNoNode) return change - held_[displaced];
        Gain regained = working_.gain_at(gains, displaced, left);
        const Node* our_edge = terrain.our_edges.find(ours, displaced);
        if (const Node* their_edge = our_edge != nullptr ? terrain.their_edges.find(left, theirs) : nullptr)
            regained += gain_between(*our_edge, *their_edge);
        return change - held_[displaced] + std::max<Gain>(regained, 0);
    }

    // Returns the steps that it took.
    int64_t move(Node ours, Node theirs) {
        const Node left = partner(ours), displaced = theirs != kNoNode ? holder(theirs) : kNoNode;
        size_t steps = remove(ours) + (displaced != kNoNode ? remove(displaced) : 0);
        if (theirs != kNoNode) steps += add(ours, theirs);
        if (displaced != kNoNode && left != kNoNode && gains.pair_gain(displaced, left) != kBarred) {
            steps += add(displaced, left);
            if (held_[displaced] < 0) remove(displaced);
        }
        return static_cast<int64_t>(steps);
    }

    const Gains& gains;
    const Terrain& terrain;

private:
    size_t add(Node ours, Node theirs) {
        Gain held = gains.pair_gain(ours, theirs);
        working_.for_each_shared_edge(gains, ours, theirs, [&](Node other, Gain gain) {
            held += gain;
            held_[other] += gain;
        });
        held_[ours] = held;
        gain_ += held;
        working_.pair(ours, theirs);
        return working_.steps_at(ours, theirs);
    }

    size_t remove(Node ours) {
        const Node theirs = partner(ours);
        if (theirs == kNoNode) return 0;
        working_.for_each_shared_edge(gains, ours, theirs,
                                      [&](Node other, Gain gain) { held_[other] -= gain; });
        gain_ -= std::exchange(held_[ours], 0);
        working_.unpair(ours);
        return working_.steps_at(ours, theirs);
    }

    WorkingMapping working_;
    std::vector<Gain> held_;
    std::vector<Ceiling> ceilings_;
    Gain gain_ = 0;
};

}  // namespace gm::alignment
