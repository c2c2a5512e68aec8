#include "exact/problem/query_shape.hpp"

#include <numeric>

#include "algorithms/peeling.hpp"
#include "base/cancel.hpp"
#include "base/hash.hpp"

namespace gm::exact {

QueryShape::QueryShape(const Graph& graph)
    : graph_(graph), twin_class_(graph.node_count()), in_core_(Peeling(graph).in_core), components_(graph) {
    std::iota(twin_class_.begin(), twin_class_.end(), 0);
    next_twin_ = twin_class_;
    find_twins(false);
    find_twins(true);
}

// Twins have the same neighbours, counting themselves if they are adjacent, so a hash brings them together.
void QueryShape::find_twins(bool adjacent) {
    std::vector<std::pair<uint64_t, Node>> hashed;
    hashed.reserve(graph_.node_count());
    for (Node node = 0; node < graph_.node_count(); ++node) {
        poll_cancel();
        uint64_t hash = adjacent ? mix(node + 1) : 0;
        for (const Node& other : graph_.neighbours(node)) {
            hash += adjacent ? mix(other + 1) : hash_combine(other, graph_.link(other));
        }
        hashed.emplace_back(hash_combine(hash_combine(hash, graph_.label(node)), graph_.loops(node)), node);
    }
    cancellable_sort(hashed);

    for (size_t first = 0, i = 1; i < hashed.size(); ++i) {
        poll_cancel();
        const Node head = hashed[first].second;
        const Node node = hashed[i].second;
        if (hashed[i].first == hashed[first].first && graph_.adjacent(head, node) == adjacent &&
            graph_.label(head) == graph_.label(node) && graph_.loops(head) == graph_.loops(node) &&
            joined_alike(graph_, head, node, true, [](Node) { return true; })) {
            twin_class_[node] = head;
            std::swap(next_twin_[node], next_twin_[head]);
        } else {
            first = i;
        }
    }
}

}  // namespace gm::exact
