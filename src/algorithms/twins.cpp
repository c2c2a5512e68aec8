#include "algorithms/twins.hpp"

#include <numeric>

#include "base/cancel.hpp"
#include "base/hash.hpp"

namespace gm {
namespace {

std::vector<uint64_t> labels_and_loops(const Graph& graph) {
    std::vector<uint64_t> colours(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node)
        colours[node] = uint64_t{graph.label(node)} << 32U | graph.loops(node);
    return colours;
}

}  // namespace

Twins::Twins(const Graph& graph)
    : Twins(graph, labels_and_loops(graph), std::vector(graph.node_count(), kNoNode)) {}

Twins::Twins(const Graph& graph, std::span<const uint64_t> colours, std::span<const Node> parents)
    : classes_(graph.node_count()) {
    std::iota(classes_.begin(), classes_.end(), 0);
    next_ = classes_;
    // No node has twins of both kinds.
    for (const bool adjacent : {false, true}) find(graph, colours, parents, adjacent);
}

// Twins have the same neighbours, counting themselves if they are adjacent, so a hash brings them together.
void Twins::find(const Graph& graph, std::span<const uint64_t> colours, std::span<const Node> parents,
                 bool adjacent) {
    std::vector<std::pair<uint64_t, Node>> hashed;
    hashed.reserve(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        uint64_t hash = adjacent ? mix(node + 1) : 0;
        for (const Node& other : graph.neighbours(node)) {
            if (parents[other] == node) continue;
            hash += adjacent ? mix(other + 1) + mix(~uint64_t{graph.link(other)})
                             : hash_combine(other, graph.link(other));
        }
        hashed.emplace_back(hash_combine(hash, colours[node]), node);
    }
    cancellable_sort(hashed);

    std::vector<Node> heads;  // of the classes with the present hash
    for (size_t i = 0; i < hashed.size(); ++i) {
        if (i > 0 && hashed[i].first != hashed[i - 1].first) heads.clear();
        const Node node = hashed[i].second;
        const auto head = std::ranges::find_if(heads, [&](Node each) {
            poll_cancel();
            const auto is_compared = [&](Node other) {
                return parents[other] != each && parents[other] != node;
            };
            return colours[each] == colours[node] && graph.adjacent(each, node) == adjacent &&
                   joined_alike(graph, each, node, true, is_compared);
        });
        if (head == heads.end()) {
            heads.push_back(node);
        } else {
            classes_[node] = *head;
            std::swap(next_[node], next_[*head]);
        }
    }
}

}  // namespace gm
