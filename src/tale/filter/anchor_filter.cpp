#include "tale/filter/anchor_filter.hpp"

#include <algorithm>
#include <map>

#include "tale/index/neighbourhood.hpp"

namespace gm::tale {

AnchorFilter::AnchorFilter(const Plan& plan) : plan_(plan) {
    const Graph& graph = plan.query.undirected();
    for (const Node node : plan.important()) {
        LabelProbes& probes = labels_[graph.label(node)];
        probes.wanted.label = graph.label(node);
        probes.nodes.push_back({probes.wanted.add_neighbours_of(graph, node), bounds_of(node)});
    }
}

// Against a directed graph the conditions hold for each side apart, so the index's view, which has no sides,
// must allow for whatever those could let through.
AnchorFilter::Bounds AnchorFilter::bounds_of(Node node) const {
    const double rho = plan_.parameters.rho;
    const Graph& graph = plan_.query.graph();
    const Allowance allowed(rho, graph.degree(node));
    const uint32_t connections = plan_.connections[node];
    Bounds bounds{graph.degree(node) - allowed.neighbours,
                  connections - static_cast<uint32_t>(std::min<uint64_t>(connections, allowed.connections)),
                  allowed.neighbours};
    if (!plan_.query.directed()) return bounds;

    uint32_t least_degree = 0;
    uint32_t most_misses = 0;
    for (const Direction side : {Direction::Out, Direction::In}) {
        const uint32_t degree = degree_on_side(graph, node, side);
        least_degree = std::max(least_degree, degree - Allowance(rho, degree).neighbours);
        most_misses += Allowance(rho, degree).neighbours;
    }
    return {std::min(least_degree, bounds.least_degree), 0, std::max(most_misses, bounds.most_misses)};
}

std::vector<uint8_t> AnchorFilter::rows_with_anchors(const Segment& segment, uint32_t s_bit) const {
    // A node without a label would be probed against every label, and would nearly always pass somewhere.
    const bool every_row = labels_.contains(kNoLabel);
    std::vector<uint8_t> anchored(segment.row_count(), every_row ? 1 : 0);
    if (every_row) return anchored;
    NeighbourProbe probe;
    for (const auto& [label, probes] : labels_) {
        for (const LoadedPosting& loaded : load_postings(segment, s_bit, plan_.query, probes.wanted)) {
            for (const auto& [labels, bounds] : probes.nodes) {
                const std::span<const Run> all = loaded.posting.runs();
                const std::span<const Run> runs(
                    std::ranges::lower_bound(all, bounds.least_degree, {}, &Run::degree), all.end());
                if (runs.empty()) continue;
                probe.run(loaded, labels, bounds.most_misses, runs[0].first, loaded.posting.size());
                for (const Run& run : runs) {
                    if (run.connections < bounds.least_connections) continue;
                    probe.for_each_passing(run.first, run.last,
                                           [&](uint32_t node) { anchored[loaded.posting.row(node)] = 1; });
                }
            }
        }
    }
    return anchored;
}

}  // namespace gm::tale
