#include "tale/match/published.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "algorithms/weighted_matching.hpp"
#include "base/cancel.hpp"

namespace gm::tale {
namespace {

std::vector<WeightedPair> find_anchors(Workspace& work) {
    const std::span<const Node> important = work.plan.important();
    std::vector<WeightedPair> pairs;
    for (const Node ours : important) {
        const size_t first = pairs.size();
        work.for_each_free_partner(ours, [&](Node theirs) {
            poll_cancel();
            const auto quality = work.conditions.quality(ours, theirs, work.plan.parameters.rho);
            if (quality) pairs.push_back({ours, theirs, *quality});
        });
        // Only a node's best |important| partners are kept. The other important nodes are too few to take
        // them all, so the matching never needs a worse one.
        if (pairs.size() - first <= important.size()) continue;
        std::nth_element(pairs.begin() + first, pairs.begin() + first + important.size(), pairs.end(),
                         [](const WeightedPair& a, const WeightedPair& b) {
                             return std::tie(b.weight, a.theirs) < std::tie(a.weight, b.theirs);
                         });
        pairs.resize(first + important.size());
    }
    return heaviest_matching(std::move(pairs));
}

// The nodes one hop and exactly two hops from a centre, each list ascending.
struct Rings {
    template <class Keep>
    void find(const Graph& graph, Node centre, Keep keep) {
        seen_from.resize(graph.node_count(), kNoNode);
        near.clear();
        far.clear();
        seen_from[centre] = centre;
        for (const Node node : graph.neighbours(centre)) {
            seen_from[node] = centre;
            if (keep(node)) near.push_back(node);
        }
        for (const Node between : graph.neighbours(centre)) {
            poll_cancel();
            for (const Node node : graph.neighbours(between)) {
                if (std::exchange(seen_from[node], centre) != centre && keep(node)) far.push_back(node);
            }
        }
        cancellable_sort(far);
    }

    std::vector<Node> near, far;
    std::vector<Node> seen_from;
};

class Growth {
public:
    explicit Growth(Workspace& work)
        : work_(work), mapping_(work.pairing.query().node_count(), kNoNode), queued_(mapping_.size()) {}

    // Algorithm 2.
    Mapping run(const std::vector<WeightedPair>& anchors) {
        for (const WeightedPair& anchor : anchors) enqueue(anchor);
        while (!queue_.empty()) {
            const WeightedPair best = *queued_[queue_.begin()->second];
            queue_.erase(queue_.begin());
            mapping_[best.ours] = best.theirs;
            examine_nodes_nearby(best.ours, best.theirs);
        }
        return std::move(mapping_);
    }

private:
    // Algorithm 3.
    void examine_nodes_nearby(Node ours, Node theirs) {
        ours_.find(work_.pairing.query(), ours, [&](Node node) { return mapping_[node] == kNoNode; });
        theirs_.find(work_.pairing.target(), theirs, [&](Node node) { return work_.taken[node] == 0; });
        match_nodes(ours_.near, theirs_.near);
        match_nodes(ours_.near, theirs_.far);
        match_nodes(ours_.far, theirs_.near);
    }

    // Algorithm 4.
    void match_nodes(const std::vector<Node>& query_nodes, const std::vector<Node>& target_nodes) {
        if (target_nodes.empty()) return;
        for (const Node ours : query_nodes) {
            std::optional<WeightedPair> best;
            work_.for_each_range(work_.pairing.query().label(ours), [&](NodeRange range) {
                auto theirs = std::lower_bound(target_nodes.begin(), target_nodes.end(), range.first);
                for (; theirs != target_nodes.end() && *theirs < range.last; ++theirs) {
                    poll_cancel();
                    if (work_.taken[*theirs] != 0) continue;
                    const auto quality = work_.conditions.quality(ours, *theirs, work_.plan.parameters.rho);
                    if (quality && (!best || *quality > best->weight)) best = {ours, *theirs, *quality};
                }
            });
            if (best && (!queued_[ours] || best->weight > queued_[ours]->weight)) enqueue(*best);
        }
    }

    // A target node is taken from when it is queued, until a better pair replaces its own.
    void enqueue(const WeightedPair& pair) {
        if (const std::optional<WeightedPair>& old = queued_[pair.ours]) {
            queue_.erase({-old->weight, old->ours});
            work_.taken[old->theirs] = 0;
        }
        queued_[pair.ours] = pair;
        queue_.emplace(-pair.weight, pair.ours);
        work_.taken[pair.theirs] = 1;
    }

    Workspace& work_;
    Mapping mapping_;
    std::vector<std::optional<WeightedPair>> queued_;
    std::set<std::pair<double, Node>> queue_;
    Rings ours_, theirs_;
};

}  // namespace

Mapping match_as_published(Workspace& workspace) {
    return Growth(workspace).run(find_anchors(workspace));
}

}  // namespace gm::tale
