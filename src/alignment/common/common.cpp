#include "alignment/common/common.hpp"

#include <algorithm>

#include "alignment/common/induced.hpp"
#include "alignment/label_bounds.hpp"
#include "alignment/namesakes.hpp"
#include "alignment/tuning.hpp"
#include "graph/builder.hpp"

namespace gm::alignment {
namespace {

std::vector<Exchange> exchanges_at(const std::vector<GroupedLabels>& groups, Gain gain) {
    std::vector<Exchange> exchanges;
    exchanges.reserve(groups.size());
    for (const GroupedLabels& each : groups) exchanges.push_back({each.ours, each.theirs, gain});
    return exchanges;
}

Solution most_edges(const LabelObjective& objective, const CommonRequest& request) {
    const Namesakes namesakes(objective);
    Solution start = namesakes.start();
    if (request.connected) {
        start.mapping = best_connected_part(objective, std::move(start.mapping));
        start.gain = objective.gain(start.mapping);
    }
    start.bound = bound_by_counts(objective);
    if (objective.a().node_count() > kMostNodesToMoveAll)
        start.bound = std::min(start.bound, bound_by_stars(objective));
    Solution best =
        solve(objective, std::move(start), {.max_steps = request.max_steps, .connected = request.connected});
    if (!request.connected) namesakes.restore(best);
    return best;
}

Mapping without_lone_nodes(const LabelObjective& objective, const Mapping& mapping) {
    Mapping kept(mapping.size(), kNoNode);
    for_each_kept_edge(objective, mapping, [&](Node ours, Node other, Gain) {
        kept[ours] = mapping[ours];
        kept[other] = mapping[other];
    });
    for (Node ours = 0; ours < mapping.size(); ++ours) {
        if (mapping[ours] != kNoNode && objective.pair_gain(ours, mapping[ours]) > 0)
            kept[ours] = mapping[ours];
    }
    return kept;
}

}  // namespace

CommonSubgraph common_subgraph(const GraphPair& pair, const std::vector<GroupedLabels>& groups,
                               const CommonRequest& request) {
    const LabelObjective edges(pair.a(), pair.b(), {.equal_edges = 1}, exchanges_at(groups, 0));
    Solution best;
    if (request.maximize == Maximize::Edges) {
        best = most_edges(edges, request);
        best.mapping = without_lone_nodes(edges, best.mapping);
    } else {
        // The search starts from a mapping that keeps many edges, since dropping a few of its nodes makes it
        // induced.
        const Mapping start =
            most_edges(edges, {.max_steps = std::min(request.max_steps / 8, kStepsForInducedStart)}).mapping;
        best = most_induced_nodes(edges, start, request.connected, request.max_steps);
    }
    const auto nodes = static_cast<uint32_t>(best.mapping.size() - std::ranges::count(best.mapping, kNoNode));
    return {nodes, static_cast<uint32_t>(edges.gain(best.mapping)), best.is_optimal(),
            std::move(best.mapping)};
}

Graph common_part(const Graph& whole, const GraphPair& pair, const Mapping& mapping) {
    const Graph& b = pair.b();
    const SharedLabels shared(whole, b);
    const auto is_paired = [&](Node ours) { return mapping[ours] != kNoNode; };
    const auto has_partner = [&](const Edge& edge) {
        const Node from = mapping[edge.source], to = mapping[edge.target];
        const Label label = shared.of_edges[edge.label];
        const Direction direction = b.directed() && from != to ? Direction::Out : Direction::None;
        return label != SharedLabels::kNotShared &&
               std::ranges::binary_search(b.strands_between(from, to), Strand::of(label, direction).code, {},
                                          &Strand::code);
    };
    return subgraph(whole, is_paired, has_partner);
}

}  // namespace gm::alignment
