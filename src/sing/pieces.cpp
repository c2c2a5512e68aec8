#include "sing/pieces.hpp"

#include <algorithm>
#include <string>

#include "graph/builder.hpp"

namespace gm::sing {
namespace {

// A place takes about as much memory as this many nodes more than it has.
constexpr uint64_t kNodesPerPlace = 16;
constexpr uint64_t kMostNodesInPlaces = 4'000'000;

// Each node's id is its number in the whole.
Graph part_of(const Graph& whole, std::span<const Edge> edges, Node root) {
    GraphBuilder builder;
    const auto add = [&](Node node) {
        return builder.add_node(std::to_string(node), whole.optional_label(node));
    };
    add(root);
    for (const Edge& edge : edges) {
        poll_cancel();
        const Node source = add(edge.source);
        builder.add_edge(source, add(edge.target), whole.optional_edge_label(edge.label));
    }
    return builder.build(whole.directed());
}

}  // namespace

std::optional<std::vector<Piece>> list_pieces(Problem& problem, const Pattern& pattern) {
    const Graph& whole = pattern.graph();
    const std::vector<Node>& roots = pattern.components().roots;
    std::vector<std::vector<Edge>> edges(whole.node_count());
    for (const Edge& edge : whole.edges()) edges[roots[edge.source]].push_back(edge);

    std::vector<Piece> pieces;
    uint64_t room = kMostNodesInPlaces;
    for (Node root = 0; root < whole.node_count(); ++root) {
        if (roots[root] != root) continue;
        const Query part = problem.whole_query().with_graph(part_of(whole, edges[root], root));
        Piece& piece = pieces.emplace_back();
        for (Node node = 0; node < part.graph().node_count(); ++node)
            piece.nodes.push_back(std::stoul(part.graph().id(node)));

        const uint64_t size = piece.nodes.size() + kNodesPerPlace;
        const uint64_t most = room / size;
        Matcher matcher(part, {problem.induced(), true, problem.steps_left()});
        const uint64_t found = matcher.for_each(problem.target(), most, [&](const Mapping& mapping) {
            std::vector<Node> covered = mapping;
            cancellable_sort(covered);
            piece.places.emplace(std::move(covered), mapping);
        });
        problem.spend(matcher.steps() + (found + 1) * size);
        if (found == most || problem.out_of_steps()) return std::nullopt;
        room -= found * size;
    }
    return pieces;
}

}  // namespace gm::sing
