#include "exact/pieces.hpp"

#include <algorithm>

#include "query/query_part.hpp"

namespace gm::exact {
namespace {

// A place takes about as much memory as this many nodes more than it has.
constexpr uint64_t kNodesPerPlace = 16;
constexpr uint64_t kMostNodesInPlaces = 4'000'000;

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
        const QueryPart part(problem.whole_query(), whole, edges[root], {&root, 1});
        Piece& piece = pieces.emplace_back(Piece{part.nodes, {}});
        const uint64_t size = piece.nodes.size() + kNodesPerPlace;
        const uint64_t most = room / size;
        Matcher matcher(part.query, {problem.induced(), true, problem.steps_left()});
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

}  // namespace gm::exact
