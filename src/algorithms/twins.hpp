// Twins: nodes that can trade places while all others stay, such as a carbon's hydrogens or the members of a
// clique. They have the same label and loops, and the same edges to every other node. A search needs to try
// only one order of them.
#pragma once

#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace gm {

class Twins {
public:
    explicit Twins(const Graph& graph);

    // For nodes that trade places together with what hangs from them. `colours` stand in for labels and
    // loops, and `parents` has the node that each hangs from, or kNoNode. A node's edges to those that hang
    // from it are not compared, so its colour must tell all about them.
    Twins(const Graph& graph, std::span<const uint64_t> colours, std::span<const Node> parents);

    // A class of twins is named by its least node, and is a ring under next(). A node without twins is a
    // class of its own.
    Node class_of(Node node) const { return classes_[node]; }
    Node next(Node node) const { return next_[node]; }

private:
    void find(const Graph& graph, std::span<const uint64_t> colours, std::span<const Node> parents,
              bool adjacent);

    std::vector<Node> classes_;
    std::vector<Node> next_;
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

}  // namespace gm
