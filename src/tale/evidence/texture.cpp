#include "tale/evidence/texture.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "base/hash.hpp"

namespace gm::tale {
namespace {

// Each edge is taken from its end of higher degree, so that no hub's neighbours are walked more than once.
void describe_edges(const Graph& graph, similarity::Multiset& into) {
    into.clear();
    std::vector<Node> beside(graph.node_count(), kNoNode);
    for (Node node = 0; node < graph.node_count(); ++node) {
        for (const Node other : graph.neighbours(node)) beside[other] = node;
        for (const Node other : graph.neighbours(node)) {
            if (std::pair(graph.degree(other), other) > std::pair(graph.degree(node), node)) continue;
            poll_cancel();
            const auto triangles = std::ranges::count_if(graph.neighbours(other),
                                                         [&](Node third) { return beside[third] == node; });
            into.add(hash_combine(hash_combine(mix(triangles), graph.degree(node)), graph.degree(other)));
        }
    }
}

}  // namespace

Texture::Texture(const Graph& query) : pairs_(query.pair_count()) {
    describe_edges(query, ours_);
}

double Texture::likeness(const Graph& target) {
    describe_edges(target, theirs_);
    double both = 0;
    for (const auto [edge, count] : theirs_.entries()) both += std::min(count, ours_.count(edge));
    return (both + 1) / (1.0 + pairs_ + target.pair_count() - both);
}

double Texture::bound(const Graph& target) const {
    return (std::min(pairs_, target.pair_count()) + 1.0) / (std::max(pairs_, target.pair_count()) + 1.0);
}

}  // namespace gm::tale
