#include "alignment/namesakes.hpp"

#include <algorithm>

#include "alignment/heuristic/working_mapping.hpp"
#include "base/disjoint_sets.hpp"

namespace gm::alignment {
namespace {

// Gives each of these nodes its namesake, and whichever node held that the partner left free. It undoes all
// that if it loses. Returns what it gains.
Gain try_namesakes(WorkingMapping& working, const Mapping& namesakes, std::span<const Node> nodes) {
    Gain change = 0;
    std::vector<Pair> undo;  // each node with the partner that it had before a change
    const auto set = [&](Node ours, Node theirs) {
        undo.push_back({ours, working.partner(ours)});
        if (working.partner(ours) != kNoNode) {
            change -= working.gain_at(ours, working.partner(ours));
            working.unpair(ours);
        }
        if (theirs == kNoNode) return;
        change = std::max(kBarred, change + working.gain_at(ours, theirs));
        working.pair(ours, theirs);
    };
    for (const Node ours : nodes) {
        poll_cancel();
        const Node left = working.partner(ours);
        const Node holder = working.holder(namesakes[ours]);
        if (holder == ours) continue;
        if (holder != kNoNode) set(holder, kNoNode);
        set(ours, namesakes[ours]);
        if (holder != kNoNode && left != kNoNode && working.gain_at(holder, left) != kBarred)
            set(holder, left);
    }
    if (change >= 0) return change;
    for (const auto [ours, theirs] : undo | std::views::reverse) {
        poll_cancel();
        if (working.partner(ours) != kNoNode) working.unpair(ours);
        if (theirs != kNoNode) working.pair(ours, theirs);
    }
    return 0;
}

}  // namespace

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

// Nodes that have strayed may have to go back together, as two symmetric branches do. So it first tries each
// set of them that are adjacent or hold each other's namesakes, and then each node alone.
void Namesakes::restore(Solution& solution) const {
    std::vector<Node> strayed;
    const auto has_strayed = [&](Node ours) {
        return namesakes_[ours] != kNoNode && solution.mapping[ours] != namesakes_[ours];
    };
    for (Node ours = 0; ours < namesakes_.size(); ++ours) {
        if (has_strayed(ours)) strayed.push_back(ours);
    }
    if (strayed.empty()) return;

    const Terrain terrain(objective_);
    WorkingMapping working(terrain, solution.mapping);
    DisjointSets sets;
    sets.reset(namesakes_.size());
    for (const Node ours : strayed) {
        poll_cancel();
        if (const Node holder = working.holder(namesakes_[ours]); holder != kNoNode) sets.join(ours, holder);
        for (const Node other : objective_.a().neighbours(ours)) {
            if (has_strayed(other)) sets.join(ours, other);
        }
    }
    cancellable_sort(strayed,
                     [&](Node x, Node y) { return std::pair(sets.find(x), x) < std::pair(sets.find(y), y); });
    for (auto first = strayed.begin(), last = first; first != strayed.end(); first = last) {
        last = std::find_if(first, strayed.end(),
                            [&](Node ours) { return sets.find(ours) != sets.find(*first); });
        solution.gain += try_namesakes(working, namesakes_, {first, last});
    }
    for (const Node& ours : strayed) solution.gain += try_namesakes(working, namesakes_, {&ours, 1});
    solution.mapping = working.mapping();
}

}  // namespace gm::alignment
