#include "algorithms/components.hpp"

#include "base/cancel.hpp"

namespace gm {

Components::Components(const Graph& graph) : roots(graph.node_count(), kNoNode) {
    std::vector<bool> odd_distance(graph.node_count());
    std::vector<Node> reached;
    for (Node root = 0; root < graph.node_count(); ++root) {
        if (roots[root] != kNoNode) continue;
        roots[root] = root;
        reached.assign(1, root);
        bool has_odd_cycle = false;
        for (size_t next = 0; next < reached.size(); ++next) {
            poll_cancel();
            const Node node = reached[next];
            for (const Node other : graph.neighbours(node)) {
                if (roots[other] == kNoNode) {
                    roots[other] = root;
                    odd_distance[other] = !odd_distance[node];
                    reached.push_back(other);
                }
                has_odd_cycle = has_odd_cycle || odd_distance[other] == odd_distance[node];
            }
        }
        ++count;
        joined += reached.size() > 1 ? 1 : 0;
        largest = std::max<uint32_t>(largest, reached.size());
        if (has_odd_cycle) largest_odd = std::max<uint32_t>(largest_odd, reached.size());
    }
}

}  // namespace gm
