// Edge contexts: features that tell where a labelled edge lies, which paths of node labels cannot. In a
// molecule nearly every node is a carbon, and such paths take benzene for cyclohexane, or for a chain.
//
// A *labelled path* is a short path with the labels of its edges between those of its nodes. A *ring edge* is
// a labelled edge whose ends a longer path joins too, and it occurs once for each such path. So C1CO1 has the
// ring edge C-single-O twice at length 2, and COCC has none.
//
// A graph may go without them: one that has edges of two labels between the same nodes, one that has no room
// for them in the index, and one that an earlier release indexed. It then has the one feature kNoContextsKey
// in their place, which every context of a query accepts.
#pragma once

#include "paths/paths.hpp"
#include "paths/tuning.hpp"

namespace gm::paths {

// Even, and so the key of no path.
inline constexpr PathKey kNoContextsKey = 4;
inline constexpr PathTally kNoContexts{kNoContextsKey, {UINT32_MAX, UINT32_MAX}, kManyPaths};

inline PathHash then_edge(PathHash hash, uint64_t edge) {
    return hash.then(hash_combine(edge, 0));
}
inline PathHash ring_edge_hash(uint64_t first, uint64_t edge, uint64_t last, size_t length) {
    return PathHash().then(first).then(hash_combine(edge, length)).then(last);
}

// The greatest label of an edge between two nodes, or kNoLabel.
inline Label label_between(const Graph& graph, Node a, Node b) {
    const std::span<const Strand> strands = graph.strands(graph.link_between(a, b));
    return strands.empty() ? kNoLabel : strands.back().label();
}

// Calls labelled_path(nodes, edge labels) and ring_edge(nodes of the longer path, edge label) once for each
// of those up to `max_length`, until one returns false. Returns whether it saw them all.
template <class LabelledPath, class RingEdge>
bool for_each_edge_context(const Graph& graph, unsigned max_length, PathWalker& walker,
                           LabelledPath labelled_path, RingEdge ring_edge) {
    if (graph.edge_label_count() == 1 || max_length < 2) return true;
    return walker.walk(graph, max_length, [&](std::span<const Node> path, PathHash) {
        const size_t length = path.size() - 1;
        if (length < 2) return true;
        const Label closing = label_between(graph, path.front(), path.back());
        if (closing != kNoLabel && !ring_edge(path, closing)) return false;
        if (length > kLongestLabelledPath) return true;
        std::array<Label, kLongestLabelledPath> edges{};
        for (size_t step = 0; step < length; ++step) {
            edges[step] = label_between(graph, path[step], path[step + 1]);
            if (edges[step] == kNoLabel) return true;
        }
        return labelled_path(path, std::span<const Label>(edges.data(), length));
    });
}

}  // namespace gm::paths
