// Weighs all the promising moves of one node at once, and draws one of them. This is the *heat bath* rule: a
// move that changes the gain by `d` has a chance in proportion to exp(d / temperature), and so has staying.
//
// A node can only keep an edge next to the partner of one of its neighbours. So each such partner *votes* for
// its own neighbours, with what the edge would gain. Say x has the neighbours p and q, whose partners are
// adjacent to {1, 2} and to {2, 3}. Then x would keep two edges at 2, and one at 1 or 3. The same count from
// the other side tells what each displaced node would keep. Weighing a move takes a few steps this way, where
// weighing it alone would take as many as the node has edges.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "alignment/heuristic/held_mapping.hpp"
#include "alignment/tuning.hpp"
#include "base/random.hpp"

namespace gm::alignment {

struct Move {
    Node ours = kNoNode, theirs = kNoNode;
    Gain change = 0;  // more, if the displaced node turns out to lose
    bool is_change = false;
    int64_t steps = 0;  // that choosing it took
};

// Sums by node, which are quick to list and to clear when few are set.
class Votes {
public:
    explicit Votes(size_t nodes) : sums_(nodes), listed_(nodes + 1) {}

    Gain operator[](Node node) const { return sums_[node]; }
    std::span<const Node> nodes() const { return {listed_.data(), count_}; }

    template <class GainOf>
    void add(std::span<const Node> nodes, GainOf gain_of) {
        size_t count = count_;
        for (const Node& node : nodes) {
            const Gain gain = gain_of(node), before = sums_[node];
            listed_[count] = node;
            count += static_cast<size_t>(before == 0) & static_cast<size_t>(gain > 0);
            sums_[node] = before + gain;
        }
        count_ = count;
    }
    void clear() {
        for (const Node node : nodes()) sums_[node] = 0;
        count_ = 0;
    }

private:
    std::vector<Gain> sums_;
    std::vector<Node> listed_;
    size_t count_ = 0;
};

// Adding one of these to each of some numbers and taking the greatest draws it by the heat bath rule. They
// are quantiles of Gumbel's distribution.
inline constexpr size_t kNoises = 1024;
inline const std::array<float, kNoises>& noises() {
    static const std::array<float, kNoises> table = [] {
        std::array<float, kNoises> values{};
        for (size_t i = 0; i < kNoises; ++i)
            values[i] = static_cast<float>(-std::log(-std::log((static_cast<double>(i) + 0.5) / kNoises)));
        return values;
    }();
    return table;
}

// About the steps that it takes to visit every node of a, if partners have like degrees.
inline double steps_of_a_sweep(const Objective& objective) {
    const auto votes_per_node = [](const Graph& graph) {
        double votes = 0;
        for (Node node = 0; node < graph.node_count(); ++node)
            votes += static_cast<double>(graph.degree(node) *
                                         std::min<size_t>(graph.degree(node), kMostVotesOfOneNode));
        return votes / graph.node_count();
    };
    return objective.a().node_count() *
           (16 + 3 * std::sqrt(votes_per_node(objective.a()) * votes_per_node(objective.b())));
}

// Each thread needs its own.
template <class Gains>
class alignas(64) MoveChooser {
public:
    explicit MoveChooser(const HeldMapping<Gains>& state)
        : state_(state),
          gains_(state.gains),
          at_theirs_(gains_.b().node_count()),
          at_left_(gains_.a().node_count()) {}

    Move choose(Node ours, double temperature, Random& random) {
        uint64_t bits = random.next();
        const auto noise = [&] {
            bits = bits * 6364136223846793005ULL + 1442695040888963407ULL;
            return temperature * noises_[bits >> 54U];
        };
        const Node left = state_.partner(ours);
        Move best{.ours = ours, .theirs = left, .steps = count_votes(ours, left, random.next())};
        double best_merit = noise();
        const auto offer = [&](Node theirs, Gain change, double luck) {
            if (static_cast<double>(change) + luck <= best_merit) return;
            best_merit = static_cast<double>(change) + luck;
            best = {ours, theirs, change, true, best.steps};
        };
        const Gain given_up = state_.held(ours);
        // A move is first weighed with `most` for its new pair. That rules out most moves, and spares looking
        // up the pair's true gain.
        const auto weigh = [&](Node theirs, Gain most, const auto& pair_gain) {
            const Node displaced = state_.holder(theirs);
            const bool is_swap = displaced != kNoNode && left != kNoNode;
            const Gain change =
                at_theirs_[theirs] - given_up - (displaced != kNoNode ? state_.held(displaced) : 0);
            const Gain regained = is_swap ? at_left_[displaced] + state_.ceiling(displaced).pair : 0;
            const double luck = noise();
            if (static_cast<double>(change + most + regained) + luck <= best_merit) return;
            if (displaced == ours || (displaced != kNoNode && gains_.seed_of(displaced) != kNoNode)) return;
            const Gain own = pair_gain();
            if (static_cast<double>(change + own + regained) + luck <= best_merit) return;
            offer(theirs,
                  change + own +
                      (is_swap ? std::max<Gain>(0, gains_.pair_gain(displaced, left) + at_left_[displaced])
                               : 0),
                  luck);
        };
        const auto weigh_any = [&](Node theirs) {
            weigh(theirs, state_.ceiling(ours).pair, [&] { return gains_.pair_gain(ours, theirs); });
        };
        for (const Node theirs : at_theirs_.nodes()) weigh_any(theirs);
        gains_.for_likely_partners(ours, random, [&](Node theirs, Gain own) {
            if (at_theirs_[theirs] == 0) weigh(theirs, own, [own] { return own; });
            best.steps += 2;
        });
        if (random.chance(kAnywhere)) weigh_any(random.below(gains_.b().node_count()));
        if (given_up < 0) offer(kNoNode, -given_up, noise());
        best.steps += 8 + 2 * static_cast<int64_t>(at_theirs_.nodes().size());
        at_theirs_.clear();
        at_left_.clear();
        return best;
    }

private:
    // Returns the steps that it took. A hub votes for only some of its neighbours, or each of them would take
    // as long as the hub.
    int64_t count_votes(Node ours, Node left, uint64_t bits) {
        const Terrain& terrain = state_.terrain;
        size_t steps = 0;
        for (const Node& other : terrain.a.neighbours(ours)) {
            const Node anchor = state_.partner(other);
            if (anchor == kNoNode) continue;
            const Node& back = terrain.our_edges.mirror(other);
            const std::span<const Node> voted =
                some_of(terrain.b.neighbours(anchor), kMostVotesOfOneNode, bits);
            at_theirs_.add(voted, [&](const Node& theirs) { return gains_.edge_gain(back, theirs); });
            steps += 2 + voted.size();
        }
        if (left == kNoNode) return static_cast<int64_t>(steps);
        for (const Node& other : terrain.b.neighbours(left)) {
            const Node anchor = state_.holder(other);
            if (anchor == kNoNode) continue;
            const Node& back = terrain.their_edges.mirror(other);
            const std::span<const Node> voted =
                some_of(terrain.a.neighbours(anchor), kMostVotesOfOneNode, bits);
            at_left_.add(voted, [&](const Node& node) { return gains_.edge_gain(node, back); });
            steps += 2 + voted.size();
            if (const Node* edge = terrain.our_edges.find(ours, anchor))
                at_theirs_.add({&other, 1}, [&](Node) { return state_.gain_between(*edge, other); });
        }
        return static_cast<int64_t>(steps);
    }

    const HeldMapping<Gains>& state_;
    const Gains& gains_;
    const std::array<float, kNoises>& noises_ = noises();
    Votes at_theirs_;  // by node of b: what the visited node's edges would gain there
    Votes at_left_;    // by node of a: what its edges would gain at the visited node's partner
};

}  // namespace gm::alignment
