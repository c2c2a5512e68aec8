#include "alignment/heuristic/annealer.hpp"

#include <array>
#include <cmath>

namespace gm::alignment {
namespace {

constexpr size_t kTolerances = 1024;
constexpr int kStages = 64;

// Quantiles of -ln(x) for x uniform in (0, 1). Times the temperature, one is the most that a move may lose.
const std::array<float, kTolerances>& tolerances() {
    static const std::array<float, kTolerances> table = [] {
        std::array<float, kTolerances> values{};
        for (size_t i = 0; i < kTolerances; ++i)
            values[i] = static_cast<float>(-std::log((static_cast<double>(i) + 0.5) / kTolerances));
        return values;
    }();
    return table;
}

// A number below `bound` from the lowest 24 bits.
uint32_t scaled(uint64_t bits, size_t bound) {
    return (bits & 0xFFFFFFU) * bound >> 24U;
}

}  // namespace

Annealer::Annealer(const Terrain& terrain, Mapping start, uint64_t seed)
    : terrain_(terrain),
      working_(terrain, std::move(start)),
      held_(terrain.a.node_count()),
      gain_(terrain.objective.gain(working_.mapping())),
      random_(seed) {
    for (Node ours = 0; ours < held_.size(); ++ours) {
        poll_cancel();
        if (working_.partner(ours) != kNoNode) held_[ours] = working_.gain_at(ours, working_.partner(ours));
    }
}

// Of eight moves, five go next to a neighbour's partner, two to a likely partner, and one anywhere. Returns
// kNoNode for a move that leaves the node without a partner.
inline Node Annealer::propose(Node ours, uint64_t bits) {
    const uint64_t kind = bits >> 61U;
    const std::span<const Node> neighbours = terrain_.a.neighbours(ours);
    if (kind < 5 && !neighbours.empty()) {
        const Node anchor = working_.partner(neighbours[scaled(bits, neighbours.size())]);
        if (anchor != kNoNode && terrain_.b.degree(anchor) > 0)
            return terrain_.b.neighbours(anchor)[scaled(bits >> 24U, terrain_.b.degree(anchor))];
    }
    if (kind < 7) {
        const Node likely = terrain_.objective.likely_partner(ours, random_);
        if (likely != kNoNode) return likely;
    }
    return held_[ours] < 0 ? kNoNode : random_.below(terrain_.b.node_count());
}

inline Annealer::Move Annealer::weigh(Node ours, Node theirs, size_t& steps) const {
    Move move{ours, theirs};
    if (theirs == kNoNode) {
        move.change = -held_[ours];
        return move;
    }
    const Node left = working_.partner(ours);
    const Node displaced = move.displaced = working_.holder(theirs);
    if (displaced == ours || (displaced != kNoNode && terrain_.objective.seed_of(displaced) != kNoNode))
        return move;
    const Gain gained = working_.gain_at(ours, theirs);
    if (gained == kBarred) return move;
    steps += working_.steps_at(ours, theirs);
    move.change = gained - held_[ours];
    if (displaced == kNoNode) return move;
    move.change -= held_[displaced];
    if (left == kNoNode) return move;

    steps += working_.steps_at(displaced, left);
    Gain regained = working_.gain_at(displaced, left);
    // Edges between the two that trade places were taken off twice, and are in neither of the new gains.
    const Node* our_edge = terrain_.our_edges.find(ours, displaced);
    if (const Node* their_edge = our_edge != nullptr ? terrain_.their_edges.find(left, theirs) : nullptr) {
        move.change += terrain_.objective.edge_gain(*our_edge, *their_edge);
        regained += terrain_.objective.edge_gain(*our_edge, *terrain_.b.find_neighbour(theirs, left));
    }
    if (regained < 0) return move;
    move.left = left;
    move.change += regained;
    return move;
}

inline void Annealer::add(Node ours, Node theirs) {
    Gain held = terrain_.objective.pair_gain(ours, theirs);
    working_.for_each_shared_edge(ours, theirs, [&](Node other, Gain gain) {
        held += gain;
        held_[other] += gain;
    });
    held_[ours] = held;
    working_.pair(ours, theirs);
}

inline void Annealer::remove(Node ours) {
    if (working_.partner(ours) == kNoNode) return;
    working_.for_each_shared_edge(ours, working_.partner(ours),
                                  [&](Node other, Gain gain) { held_[other] -= gain; });
    held_[ours] = 0;
    working_.unpair(ours);
}

void Annealer::make(const Move& move) {
    remove(move.ours);
    if (move.displaced != kNoNode) remove(move.displaced);
    if (move.theirs != kNoNode) add(move.ours, move.theirs);
    if (move.left != kNoNode) add(move.displaced, move.left);
    gain_ += move.change;
}

void Annealer::run(std::span<const Node> nodes, const Cooling& cooling, Solution& best) {
    const std::array<float, kTolerances>& tolerance = tolerances();
    const double decay = std::pow(cooling.last_temperature / cooling.first_temperature, 1.0 / (kStages - 1));
    double temperature = cooling.first_temperature;
    size_t steps = 0;
    size_t next_copy = 0;  // copying a large mapping at every improvement would take longer than the moves
    size_t next = 0;
    for (int stage = 1; stage <= kStages && !nodes.empty(); ++stage, temperature *= decay) {
        const auto end = static_cast<size_t>(cooling.steps / kStages * stage);
        while (steps < end && gain_ < best.bound) {
            poll_cancel();
            steps += 2;
            const uint64_t bits = random_.next();
            next = next + 1 < nodes.size() ? next + 1 : 0;
            const size_t before = steps;
            const Move move = weigh(nodes[next], propose(nodes[next], bits), steps);
            if (static_cast<double>(move.change) < -temperature * tolerance[bits >> 48U & (kTolerances - 1)])
                continue;
            if (move.change < 0 && gain_ > best.gain && steps >= next_copy) {
                best.consider(mapping(), gain_);
                next_copy = steps + held_.size() / 4;
            }
            make(move);
            steps += 2 * (steps - before);
        }
    }
    best.consider(mapping(), gain_);
}

}  // namespace gm::alignment
