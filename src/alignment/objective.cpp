#include "alignment/objective.hpp"

#include <algorithm>

#include "base/disjoint_sets.hpp"

namespace gm::alignment {

Gain Objective::gain(const Mapping& mapping) const {
    Gain sum = 0;
    for (Node ours = 0; ours < mapping.size(); ++ours) {
        poll_cancel();
        const Node theirs = mapping[ours];
        if (theirs == kNoNode) continue;
        const Gain own = pair_gain(ours, theirs);
        if (own == kBarred && seed_of(ours) == kNoNode) return kBarred;
        sum = std::max(kBarred, sum + (seed_of(ours) == kNoNode ? own : std::max<Gain>(own, 0)));
    }
    for_each_kept_edge(*this, mapping, [&](Node, Node, Gain gain) { sum += gain; });
    return sum;
}

Mapping best_connected_part(const Objective& objective, Mapping mapping) {
    DisjointSets parts;
    parts.reset(mapping.size());
    std::vector<Gain> of_node(mapping.size()), of_part(mapping.size());
    for_each_kept_edge(objective, mapping, [&](Node ours, Node other, Gain gain) {
        parts.join(ours, other);
        of_node[ours] += gain;
    });
    for (Node ours = 0; ours < mapping.size(); ++ours) {
        poll_cancel();
        if (mapping[ours] != kNoNode)
            of_part[parts.find(ours)] += of_node[ours] + objective.pair_gain(ours, mapping[ours]);
    }
    const auto best = static_cast<Node>(std::ranges::max_element(of_part) - of_part.begin());
    for (Node ours = 0; ours < mapping.size(); ++ours) {
        if (parts.find(ours) != best) mapping[ours] = kNoNode;
    }
    return mapping;
}

Mapping inverse(const Mapping& mapping, size_t nodes) {
    Mapping result(nodes, kNoNode);
    for (Node ours = 0; ours < mapping.size(); ++ours) {
        if (mapping[ours] != kNoNode) result[mapping[ours]] = ours;
    }
    return result;
}

}  // namespace gm::alignment
