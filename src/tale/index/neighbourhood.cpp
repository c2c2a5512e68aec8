#include "tale/index/neighbourhood.hpp"

#include "base/cancel.hpp"

namespace gm::tale {

std::vector<uint32_t> array_positions(const Graph& graph, uint32_t s_bit) {
    std::vector<uint32_t> positions(graph.label_count());
    for (Label label = 1; label < graph.label_count(); ++label) {
        poll_cancel();
        positions[label] = array_position(graph.label_text(label), s_bit);
    }
    return positions;
}

bool on_side(const Graph& graph, const Node& neighbour, Direction side) {
    if (side == Direction::None) return true;
    return std::ranges::any_of(graph.strands(graph.link(neighbour)),
                               [&](Strand strand) { return strand.direction() == side; });
}

uint32_t degree_on_side(const Graph& graph, Node node, Direction side) {
    if (side == Direction::None) return graph.degree(node);
    return std::ranges::count_if(graph.neighbours(node),
                                 [&](const Node& other) { return on_side(graph, other, side); });
}

// A connection is a triangle. Each edge is turned towards its end of higher degree, which finds each triangle
// once and keeps hubs from being scanned over and over.
std::vector<uint32_t> neighbour_connections(const Graph& graph) {
    const uint32_t nodes = graph.node_count();
    const auto rank = [&](Node node) { return uint64_t{graph.degree(node)} << 32U | node; };
    std::vector<uint32_t> starts(nodes + 1);
    std::vector<Node> higher(graph.pair_count() + 1);
    for (Node node = 0, end = 0; node < nodes; starts[++node] = end) {
        poll_cancel();
        for (const Node other : graph.neighbours(node)) {
            higher[end] = other;
            end += rank(other) > rank(node) ? 1 : 0;
        }
    }

    std::vector<uint32_t> connections(nodes);
    std::vector<Node> marked_by(nodes, kNoNode);
    for (Node a = 0; a < nodes; ++a) {
        for (uint32_t i = starts[a]; i < starts[a + 1]; ++i) marked_by[higher[i]] = a;
        for (uint32_t i = starts[a]; i < starts[a + 1]; ++i) {
            poll_cancel();
            const Node b = higher[i];
            uint32_t triangles = 0;
            for (uint32_t j = starts[b]; j < starts[b + 1]; ++j) {
                const uint32_t closes = marked_by[higher[j]] == a ? 1 : 0;
                connections[higher[j]] += closes;
                triangles += closes;
            }
            connections[a] += triangles;
            connections[b] += triangles;
        }
    }
    return connections;
}

}  // namespace gm::tale
