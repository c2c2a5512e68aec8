// A graph's edges with their weights, arranged so that the edges of two pairs of nodes are quick to compare.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "graph/graph.hpp"

namespace gm::alignment {

struct WeightedEdge {
    Strand strand;  // its label and direction, as seen from the node that was asked
    double weight;
};

// Parallel edges count one by one, also those that differ only in their properties.
class WeightedEdges {
public:
    // Each edge weighs its property of this name, or else 1. It raises an error for a weight that is missing,
    // negative or no number, and calls the graph `name` in it.
    //
    // Without `use_direction`, two opposite arcs with one label are one edge, which has the greater weight.
    WeightedEdges(const Graph& graph, bool use_direction, OptionalText weight, std::string_view name);

    // By strand, and then the heaviest first. `neighbour` is a reference into the graph's neighbours().
    std::span<const WeightedEdge> to(const Node& neighbour) const { return at(graph_.entry(neighbour)); }
    std::span<const WeightedEdge> loops(Node node) const {
        return graph_.has_loops() ? at(size_t{graph_.pair_count()} * 2 + node)
                                  : std::span<const WeightedEdge>();
    }

    const Graph& graph() const { return graph_; }
    uint64_t count() const { return count_; }
    double total_weight() const { return total_weight_; }
    // Whether two opposite arcs that became one edge had different weights.
    bool dropped_a_weight() const { return dropped_a_weight_; }

private:
    std::span<const WeightedEdge> at(size_t place) const {
        return {edges_.data() + starts_[place], edges_.data() + starts_[place + 1]};
    }
    void add_bundle(std::vector<WeightedEdge>& bundle, bool use_direction, bool is_counted);

    const Graph& graph_;
    std::vector<WeightedEdge> edges_;
    std::vector<uint32_t> starts_ = {0};  // by adjacency entry, and then by node for the loops
    uint64_t count_ = 0;
    double total_weight_ = 0;
    bool dropped_a_weight_ = false;
};

}  // namespace gm::alignment
