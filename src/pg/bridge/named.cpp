#include "pg/bridge/named.hpp"

#include <algorithm>

#include "pg/bridge/jsonb_writer.hpp"

namespace gm::pg {

NamedMapping::NamedMapping(const Graph& query, std::span<const Node> by_id, const Graph& target,
                           const Mapping& mapping) {
    constexpr size_t kUsualPairBytes = 2 * (sizeof(JEntry) + 2);
    const size_t pairs = mapping.size() - std::ranges::count(mapping, kNoNode);
    jsonb_.reserve(sizeof(uint32_t) + pairs * kUsualPairBytes);
    JsonbWriter object(jsonb_, JB_FOBJECT, pairs);
    for (const Node node : by_id) {
        if (mapping[node] != kNoNode) object.add_id(query, node);
    }
    for (const Node node : by_id) {
        if (mapping[node] != kNoNode) object.add_id(target, mapping[node]);
    }
}

NamedEdges::NamedEdges(const Graph& graph, std::span<const Edge> edges) {
    constexpr size_t kUsualEdgeBytes = 5 * sizeof(JEntry);
    jsonb_.reserve(sizeof(uint32_t) + edges.size() * kUsualEdgeBytes);
    JsonbWriter list(jsonb_, JB_FARRAY, edges.size());
    for (const Edge& edge : edges) {
        JsonbWriter ends(jsonb_, JB_FARRAY, 2);
        ends.add_id(graph, edge.source);
        ends.add_id(graph, edge.target);
        list.end_member(JENTRY_ISCONTAINER);
    }
}

}  // namespace gm::pg
