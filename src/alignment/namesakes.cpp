#include "alignment/namesakes.hpp"

#include "alignment/heuristic/crossover.hpp"

namespace gm::alignment {

Namesakes::Namesakes(const Objective& objective) : objective_(objective), namesakes_(objective.seeds()) {
    const Mapping their_seeds = inverse(namesakes_, objective.b().node_count());
    const StringTable ids = objective.b().id_table();
    for (Node ours = 0; ours < namesakes_.size(); ++ours) {
        poll_cancel();
        Graph::Digits digits;
        const Node theirs = ids.find(objective.a().id(ours, digits));
        if (namesakes_[ours] == kNoNode && theirs != kNoNode && their_seeds[theirs] == kNoNode &&
            objective.pair_gain(ours, theirs) != kBarred)
            namesakes_[ours] = theirs;
    }
}

Solution Namesakes::start() const {
    Solution solution{objective_.seeds()};
    solution.gain = objective_.gain(solution.mapping);
    solution.consider(namesakes_, objective_.gain(namesakes_));
    return solution;
}

void Namesakes::restore(Solution& solution) const {
    for (Node ours = 0; ours < namesakes_.size(); ++ours) {
        if (namesakes_[ours] != kNoNode && solution.mapping[ours] != namesakes_[ours])
            return cross_over(Terrain(objective_), solution, namesakes_);
    }
}

}  // namespace gm::alignment
