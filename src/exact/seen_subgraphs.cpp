#include "exact/seen_subgraphs.hpp"

#include <utility>

#include "base/bytes.hpp"
#include "base/cancel.hpp"

namespace gm::exact {

bool SeenSubgraphs::add(const Problem& problem, const Mapping& mapping) {
    const Graph& query = problem.query();
    parts_.clear();
    if (!problem.induced()) problem.compatibility().cover(mapping);
    for (Node node = 0; node < query.node_count(); ++node) {
        poll_cancel();
        const Node image = mapping[node];
        parts_.push_back({image, image, 0});
        if (problem.induced()) continue;  // the nodes decide the edges
        if (query.loops(node) != kNoEdges) add_edges(problem, query.loops(node), image, image);
        for (const Node& other : query.neighbours(node)) {
            if (mapping[other] < image) continue;
            add_edges(problem, query.link(other), image, mapping[other]);
        }
    }
    cancellable_sort(parts_);
    key_.clear();
    Node previous = 0;
    for (const auto& [from, to, edge] : parts_) {
        append_varint(key_, from - std::exchange(previous, from));
        append_varint(key_, to - from);
        append_varint(key_, edge);
    }
    const uint32_t known = seen_.size();
    return seen_.intern(key_) == known;
}

void SeenSubgraphs::add_edges(const Problem& problem, Bundle ours, Node from, Node to) {
    for (const uint32_t edge : problem.compatibility().covered_edges(ours, from, to))
        parts_.push_back({from, to, edge + 1});
}

}  // namespace gm::exact
