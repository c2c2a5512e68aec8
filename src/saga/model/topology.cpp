#include "saga/model/topology.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "base/cancel.hpp"

namespace gm::saga {

void list_arcs(const Graph& graph, bool directed, std::vector<Arc>& arcs) {
    arcs.clear();
    for (Node node = 0; node < graph.node_count(); ++node) {
        poll_cancel();
        for (const Node& other : graph.neighbours(node)) {
            if (directed ? graph.leads_out(graph.link(other)) : node < other) arcs.push_back({node, other});
        }
    }
}

void Topology::assign(uint32_t nodes, std::span<const Arc> arcs, bool directed) {
    nodes_ = nodes;
    directed_ = directed;
    const size_t inward = directed ? nodes : 0;
    starts_.assign(inward + nodes + 1, 0);
    for (const Arc& arc : arcs) {
        poll_cancel();
        ++starts_[arc.from];
        ++starts_[inward + arc.to];
    }
    // Each list is filled from its end, which leaves its start behind.
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    ends_.resize(2 * arcs.size());
    for (size_t i = arcs.size(); i-- > 0;) {
        poll_cancel();
        ends_[--starts_[arcs[i].from]] = arcs[i].to;
        ends_[--starts_[inward + arcs[i].to]] = arcs[i].from;
    }
}

bool Topology::is_in_fragment(Node node, uint32_t size) const {
    std::array<Node, kLargestFragment> found{node};
    uint32_t count = 1;
    const auto add = [&](std::span<const Node> others) {
        for (size_t i = 0; i < others.size() && count < size; ++i) {
            if (std::count(found.begin(), found.begin() + count, others[i]) == 0) found[count++] = others[i];
        }
    };
    for (uint32_t next = 0; next < count && count < size; ++next) {
        add(successors(found[next]));
        if (directed_) add(predecessors(found[next]));
    }
    return count == size;
}

bool Topology::interchangeable(Node a, Node b) const {
    const auto same = [](std::span<const Node> ours, std::span<const Node> theirs) {
        return std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end());
    };
    return same(successors(a), successors(b)) && (!directed_ || same(predecessors(a), predecessors(b)));
}

}  // namespace gm::saga
