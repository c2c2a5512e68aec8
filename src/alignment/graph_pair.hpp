// Two graphs in the forms in which they are compared, and what their ids and a `groups` table say of them.
#pragma once

#include <optional>
#include <vector>

#include "graph/graph.hpp"
#include "query/query.hpp"

namespace gm::alignment {

// Direction counts if it is asked for and both graphs have it. A graph without edges goes with either kind.
// Otherwise both lose it, and opposite arcs with one label become one edge. Nodes and labels keep their
// numbers.
class GraphPair {
public:
    // The graphs must outlive it.
    GraphPair(const Graph& a, const Graph& b, bool use_direction);

    const Graph& a() const { return undirected_a_ ? *undirected_a_ : a_; }
    const Graph& b() const { return undirected_b_ ? *undirected_b_ : b_; }
    bool uses_direction() const { return !undirected_a_ && !undirected_b_; }

private:
    const Graph& a_;
    const Graph& b_;
    std::optional<Graph> undirected_a_, undirected_b_;
};

// Whether one graph has direction and the other has edges without it.
inline bool differ_in_direction(const Graph& a, const Graph& b) {
    return a.directed() != b.directed() && a.edge_count() > 0 && b.edge_count() > 0;
}

// Two different node labels that share a group, with the least cost of such a group.
struct GroupedLabels {
    Label ours;
    Label theirs;
    double cost;
};

// `a` is the query's graph. An infinite cost is no group at all.
std::vector<GroupedLabels> grouped_labels(const Query& a, const Graph& b);

}  // namespace gm::alignment
