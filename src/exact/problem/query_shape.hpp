// What the searches know of the query whatever the target: its twins, its cycles and its components.
#pragma once

#include <vector>

#include "algorithms/components.hpp"
#include "algorithms/peeling.hpp"
#include "algorithms/twins.hpp"
#include "graph/graph.hpp"

namespace gm::exact {

class QueryShape {
public:
    explicit QueryShape(const Graph& graph)
        : graph_(graph), twins_(graph), in_core_(Peeling(graph).in_core), components_(graph) {}

    const Graph& graph() const { return graph_; }

    Node twin_class(Node node) const { return twins_.class_of(node); }
    Node next_twin(Node node) const { return twins_.next(node); }

    // Whether the node is on a cycle, or on a path between two.
    bool in_core(Node node) const { return in_core_[node] != 0; }

    const Components& components() const { return components_; }
    bool connected() const { return components_.largest == graph_.node_count(); }

private:
    const Graph& graph_;
    Twins twins_;
    std::vector<uint8_t> in_core_;
    Components components_;
};

}  // namespace gm::exact
