#include "algorithms/peeling.hpp"

#include "base/cancel.hpp"

namespace gm {

Peeling::Peeling(const Graph& graph) : in_core(graph.node_count(), 1), parents(graph.node_count(), kNoNode) {
    std::vector<uint32_t> degrees(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        degrees[node] = graph.degree(node);
        if (degrees[node] <= 1) removed.push_back(node);
    }
    for (size_t next = 0; next < removed.size(); ++next) {
        poll_cancel();
        const Node node = removed[next];
        in_core[node] = 0;
        for (const Node other : graph.neighbours(node)) {
            if (in_core[other] == 0) continue;
            parents[node] = other;
            if (--degrees[other] == 1) removed.push_back(other);
        }
    }
}

}  // namespace gm
