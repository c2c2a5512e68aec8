// What TALE works out about a query before it sees any target.
#pragma once

#include <string_view>
#include <vector>

#include "query/query.hpp"

namespace gm::tale {

enum class Importance { Degree, Closeness, Betweenness, Eigenvector, Random };

// Raises an error for an unknown name.
Importance importance_named(std::string_view name);

// Most important first. Ties go to the higher degree, and then to the lesser id.
std::vector<Node> nodes_by_importance(const Graph& graph, Importance measure);

// How a match is grown: as in the paper (published.hpp), or with refinement (refiner.hpp).
enum class Method { Published, Refined };

struct Parameters {
    double rho = 0.25;
    double p_imp = 0.15;
    Importance importance = Importance::Degree;
    Method method = Method::Refined;
    uint32_t per_graph = 1;

    // Raises an error for one that is out of range.
    void check() const;
};

// Immutable, so threads may share it.
struct Plan {
    Plan(const Query& query, const Parameters& parameters);

    // How many of `nodes` nodes count as important: the share p_imp, but `least` if there are that many.
    size_t important_among(size_t nodes, size_t least = 1) const;
    std::span<const Node> important() const { return {order.data(), important_among(order.size())}; }

    const Query& query;
    const Parameters parameters;
    const std::vector<Node> order;
    std::vector<uint32_t> place;              // of each node in that order
    const std::vector<uint32_t> connections;  // by node: the edges among its neighbours
};

}  // namespace gm::tale
