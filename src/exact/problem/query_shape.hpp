// What the searches know of the query whatever the target: its twins, its cycles and its components.
#pragma once

#include <span>
#include <vector>

#include "algorithms/components.hpp"
#include "graph/graph.hpp"

namespace gm::exact {

class QueryShape {
public:
    explicit QueryShape(const Graph& graph);

    const Graph& graph() const { return graph_; }

    // Twins are nodes that can trade places while all others stay. A class is named by its least node, and is
    // a ring under next_twin().
    Node twin_class(Node node) const { return twin_class_[node]; }
    Node next_twin(Node node) const { return next_twin_[node]; }

    // Whether the node is on a cycle, or on a path between two.
    bool in_core(Node node) const { return in_core_[node] != 0; }

    const Components& components() const { return components_; }
    bool connected() const { return components_.largest == graph_.node_count(); }

private:
    void find_twins(bool adjacent);

    const Graph& graph_;
    std::vector<Node> twin_class_;
    std::vector<Node> next_twin_;
    std::vector<uint8_t> in_core_;
    Components components_;
};

// Whether two nodes are joined alike to each other and to every other node that `matters`. Bundles are
// compared only `with_links`. It stops at the first difference.
template <class Matters>
bool joined_alike(const Graph& graph, Node a, Node b, bool with_links, Matters matters) {
    const std::span<const Node> of_a = graph.neighbours(a);
    const std::span<const Node> of_b = graph.neighbours(b);
    size_t i = 0;
    size_t j = 0;
    while (i < of_a.size() || j < of_b.size()) {
        const Node x = i < of_a.size() ? of_a[i] : kNoNode;
        const Node y = j < of_b.size() ? of_b[j] : kNoNode;
        const Node other = std::min(x, y);
        const bool differs = x != y || (with_links && graph.link(of_a[i]) != graph.link(of_b[j]));
        if (differs && other != a && other != b && matters(other)) return false;
        i += x == other ? 1 : 0;
        j += y == other ? 1 : 0;
    }
    return !with_links || graph.link_between(a, b) == graph.link_between(b, a);
}

}  // namespace gm::exact
