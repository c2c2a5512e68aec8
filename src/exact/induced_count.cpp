#include "exact/induced_count.hpp"

#include <bit>
#include <string>
#include <utility>
#include <vector>

#include "exact/tuning.hpp"
#include "graph/builder.hpp"
#include "similarity/isomorphism.hpp"

namespace gm::exact {
namespace {

using NodePairs = std::vector<std::pair<Node, Node>>;

// The method applies only if edges are compared by adjacency alone, and nodes by their labels alone.
bool subtraction_applies(const Problem& problem, const QueryShape& shape) {
    const Compatibility::Traits& traits = problem.traits();
    return problem.keeps_apart() && !problem.has_budget() &&
           shape.graph().node_count() <= kMostNodesToSubtract && shape.connected() &&
           traits.labels_are_literal && !traits.nodes_matter && !traits.links_matter &&
           !problem.has_joint_tests();
}

// `chosen` has a bit for each of the `absent` pairs.
Graph with_edges(const Graph& query, const NodePairs& absent, unsigned chosen) {
    GraphBuilder builder;
    for (Node node = 0; node < query.node_count(); ++node)
        builder.add_node(std::to_string(node), query.optional_label(node));
    for (const Edge& edge : query.edges()) builder.add_edge(edge.source, edge.target);
    for (size_t i = 0; i < absent.size(); ++i) {
        if ((chosen >> i & 1U) != 0) builder.add_edge(absent[i].first, absent[i].second);
    }
    return builder.build(false);
}

}  // namespace

std::optional<uint64_t> count_induced_by_subtraction(const Problem& problem, const QueryShape& shape) {
    if (!subtraction_applies(problem, shape)) return std::nullopt;
    const Graph& query = shape.graph();
    NodePairs absent;
    for (Node a = 0; a < query.node_count(); ++a) {
        for (Node b = 0; b < a; ++b) {
            if (!query.adjacent(a, b)) absent.emplace_back(a, b);
        }
    }
    // The sum may wrap round on the way, and still ends right.
    uint64_t sum = 0;
    std::vector<std::pair<Graph, uint64_t>> counted;
    const auto count = [&](Graph graph) {
        for (const auto& [earlier, term] : counted) {
            if (similarity::isomorphic(earlier, graph)) return term;
        }
        const Query denser(Graph::copy_of(graph.bytes()));
        return counted.emplace_back(std::move(graph), Matcher(denser).count(problem.target())).second;
    };
    for (unsigned chosen = 0; chosen < 1U << absent.size(); ++chosen) {
        const uint64_t term = count(with_edges(query, absent, chosen));
        if (term == kUnlimited) return std::nullopt;
        if (term == 0 && chosen == 0) return 0;
        sum += std::popcount(chosen) % 2 == 0 ? term : -term;
    }
    return sum;
}

}  // namespace gm::exact
