// The part of a graph that a picture shows. Its limits bound the time and memory of all that follows.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "draw/scene.hpp"
#include "graph/graph.hpp"

namespace gm::draw {

inline constexpr size_t kMostNodes = 2000;
inline constexpr size_t kMostEdges = 30000;

// Some nodes, with all the edges among them.
class Excerpt {
public:
    explicit Excerpt(const Graph& graph) : graph_(graph), sites_(graph.node_count(), kNoSite) {}

    bool has_room_for(Node node) const;
    void add(Node node, Site site);

    bool has(Node node) const { return sites_[node] != kNoSite; }
    const std::vector<Node>& nodes() const { return nodes_; }
    size_t left_out() const { return graph_.node_count() - nodes_.size(); }

    // The scene's nodes are in the order of nodes(), and have no colour yet.
    Scene scene(const std::function<NodeRole(Node)>& node_role,
                const std::function<EdgeRole(const Edge&)>& edge_role) const;

private:
    size_t edges_brought_by(Node node) const;
    std::vector<Edge> edges() const;

    const Graph& graph_;
    std::vector<Site> sites_;
    std::vector<Node> nodes_;
    size_t edge_count_ = 0;
};

// The other nodes within `steps` of the seeds, nearest first. At one distance, those with the most edges
// to nearer nodes come first.
std::vector<Node> surroundings(const Graph& graph, std::span<const Node> seeds, uint32_t steps);

// All nodes: each component outwards from its busiest node, so that the first few hang together.
std::vector<Node> busiest_first(const Graph& graph);

}  // namespace gm::draw
