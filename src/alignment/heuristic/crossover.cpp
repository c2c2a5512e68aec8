#include "alignment/heuristic/crossover.hpp"

#include <algorithm>

#include "base/disjoint_sets.hpp"

namespace gm::alignment {
namespace {

// Gives each of these nodes its partner in `other`, and whichever node held that the partner left free. It
// undoes all that if it loses. Returns what it gains.
Gain try_part(WorkingMapping& working, const Mapping& other, std::span<const Node> nodes) {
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
        const Node holder = working.holder(other[ours]);
        if (holder == ours) continue;
        if (holder != kNoNode) set(holder, kNoNode);
        set(ours, other[ours]);
        if (holder != kNoNode && left != kNoNode && working.gain_at(holder, left) != kBarred)
            set(holder, left);
    }
    if (change >= 0) return change;
    std::ranges::reverse(undo);
    for (const auto [ours, theirs] : undo) {
        poll_cancel();
        if (working.partner(ours) != kNoNode) working.unpair(ours);
        if (theirs != kNoNode) working.pair(ours, theirs);
    }
    return 0;
}

}  // namespace

void cross_over(const Terrain& terrain, Solution& solution, const Mapping& other) {
    WorkingMapping working(terrain, std::move(solution.mapping));
    const auto differs = [&](Node ours) {
        return other[ours] != kNoNode && working.partner(ours) != other[ours];
    };
    std::vector<Node> nodes;
    DisjointSets parts;
    for (const bool by_edges : {true, false}) {
        nodes.clear();
        parts.reset(other.size());
        for (Node ours = 0; ours < other.size(); ++ours) {
            poll_cancel();
            if (!differs(ours)) continue;
            nodes.push_back(ours);
            if (const Node holder = working.holder(other[ours]); holder != kNoNode) parts.join(ours, holder);
            for (const Node neighbour : terrain.a.neighbours(ours)) {
                if (by_edges && differs(neighbour)) parts.join(ours, neighbour);
            }
        }
        cancellable_sort(
            nodes, [&](Node x, Node y) { return std::pair(parts.find(x), x) < std::pair(parts.find(y), y); });
        for (auto first = nodes.begin(), last = first; first != nodes.end(); first = last) {
            last = std::find_if(first, nodes.end(),
                                [&](Node ours) { return parts.find(ours) != parts.find(*first); });
            solution.gain += try_part(working, other, {first, last});
        }
    }
    for (const Node& ours : nodes) solution.gain += try_part(working, other, {&ours, 1});
    solution.mapping = working.mapping();
}

}  // namespace gm::alignment
