// What a mapping makes of each node and edge of a query and its target.
#pragma once

#include <tuple>
#include <vector>

#include "draw/scene.hpp"
#include "query/pairing.hpp"

namespace gm::draw {

// Edges are asked about as their graphs have them, whether or not direction counts.
class Comparison {
public:
    Comparison(const Query& query, const Graph& target, const Mapping& mapping);

    NodeRole of_query_node(Node node) const;
    NodeRole of_target_node(Node node) const;
    EdgeRole of_query_edge(const Edge& edge) const;
    EdgeRole of_target_edge(const Edge& edge) const;

    size_t matched_nodes() const { return matched_nodes_; }
    size_t query_edges() const { return pairing_.query().edge_count(); }
    size_t kept_edges() const { return query_edges() - missing_.size(); }

private:
    using Key = std::tuple<Node, Node, Label>;

    void find_far_gaps();
    Key key(const Edge& edge) const;
    bool query_has(Node from, Node to, Label label) const;
    // Of an edge between matched nodes of the target.
    bool is_claimed_by_label(const Edge& edge) const;
    bool is_first_unclaimed(const Edge& edge) const;

    Pairing pairing_;
    const Mapping& mapping_;
    Mapping inverse_;
    size_t matched_nodes_;
    std::vector<bool> far_;
    std::vector<Key> missing_;  // sorted
};

}  // namespace gm::draw
