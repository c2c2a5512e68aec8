#include "sigma/match/missing_edges.hpp"

#include <algorithm>

#include "base/cancel.hpp"

namespace gm::sigma {
namespace {

bool runs_from(const Graph& query, Node source, Node target, Label label) {
    const std::span<const Strand> strands = query.strands(query.link_between(source, target));
    return std::any_of(strands.begin(), strands.end(), [&](Strand strand) {
        return strand.label() == label && strand.direction() != Direction::In;
    });
}

bool keeps_an_edge(const Pairing& pairing, const Mapping& mapping, Node node) {
    poll_cancel();
    const Graph& query = pairing.query();
    const Graph& target = pairing.target();
    const auto is_kept = [&](const Node& other) {
        return mapping[other] != kNoNode &&
               pairing.shared_edges(query.link(other), target.link_between(mapping[node], mapping[other])) >
                   0;
    };
    const std::span<const Node> neighbours = query.neighbours(node);
    return pairing.shared_edges(query.loops(node), target.loops(mapping[node])) > 0 ||
           std::any_of(neighbours.begin(), neighbours.end(), is_kept);
}

}  // namespace

std::vector<Edge> list_missing_edges(const Pairing& pairing, const Graph& query, const Mapping& mapping) {
    std::vector<Edge> edges = pairing.missing_edges(mapping);
    for (Edge& edge : edges) {
        if (pairing.direction_counts() || edge.source == edge.target) continue;
        if (query.id_less(edge.target, edge.source)) std::swap(edge.source, edge.target);
        if (!runs_from(query, edge.source, edge.target, edge.label)) std::swap(edge.source, edge.target);
    }
    cancellable_sort(edges, [&](const Edge& a, const Edge& b) {
        if (a.source != b.source) return query.id_less(a.source, b.source);
        return a.target != b.target ? query.id_less(a.target, b.target) : a.label < b.label;
    });
    return edges;
}

void drop_edgeless_nodes(const Pairing& pairing, Match& match) {
    for (const Edge& edge : match.missing_edges) {
        for (const Node node : {edge.source, edge.target}) {
            if (match.mapping[node] != kNoNode && !keeps_an_edge(pairing, match.mapping, node))
                match.mapping[node] = kNoNode;
        }
    }
}

}  // namespace gm::sigma
