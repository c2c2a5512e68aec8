// Simulated annealing on a mapping.
//
// A *move* gives one node another partner, and the node that held that partner gets the one left free. A move
// that gains is always made. One that loses `d` is made with the chance exp(-d / temperature), which lets the
// mapping leave a poor arrangement while the temperature is high, and settle as it falls.
//
// Most moves send a node next to the partner of one of its neighbours, as only those can keep an edge.
#pragma once

#include <span>
#include <vector>

#include "alignment/heuristic/working_mapping.hpp"
#include "base/step_budget.hpp"

namespace gm::alignment {

struct Cooling {
    double first_temperature;
    double last_temperature;
    int64_t steps;
};

class Annealer {
public:
    Annealer(const Terrain& terrain, Mapping start, uint64_t seed);

    // Moves these nodes, which must have no seed. Others move only to make way. The best mapping on the way
    // is offered to `best`, and the annealer stays at the last.
    void run(std::span<const Node> nodes, const Cooling& cooling, Solution& best);

    const Mapping& mapping() const { return working_.mapping(); }
    Gain gain() const { return gain_; }

private:
    struct Move {
        Node ours, theirs;
        Node displaced = kNoNode, left = kNoNode;  // `left` goes to `displaced`, unless it is kNoNode
        Gain change = kBarred;
    };

    Node propose(Node ours, uint64_t bits);
    Move weigh(Node ours, Node theirs, size_t& steps) const;
    void make(const Move& move);
    void add(Node ours, Node theirs);
    void remove(Node ours);

    const Terrain& terrain_;
    WorkingMapping working_;
    std::vector<Gain> held_;  // by node: what its pair gains, with its edges
    Gain gain_;
    Random random_;
};

}  // namespace gm::alignment
