#include "saga/index/near_labels.hpp"

#include <numeric>
#include <utility>

#include "base/cancel.hpp"
#include "saga/tuning.hpp"

namespace gm::saga {

NearLabels::NearLabels(const Graph& graph)
    : graph_(graph),
      node_seen_from_(graph.node_count(), kNoLabel),
      label_seen_from_(graph.label_count(), kNoLabel) {}

std::optional<std::span<const NearLabel>> NearLabels::around(Label label, uint32_t radius) {
    const NodeRange sources = graph_.nodes_with(label);
    queue_.resize(sources.size());
    std::iota(queue_.begin(), queue_.end(), sources.first);
    for (const Node node : queue_) node_seen_from_[node] = label;
    found_.clear();

    size_t edges_left = kEdgesPerLabel + kEdgesPerNode * sources.size();
    size_t next = 0;
    for (uint32_t distance = 1; distance <= radius && next < queue_.size(); ++distance) {
        for (const size_t level_end = queue_.size(); next < level_end; ++next) {
            poll_cancel();
            const std::span<const Node> others = graph_.neighbours(queue_[next]);
            if (others.size() > edges_left) return std::nullopt;
            edges_left -= others.size();
            for (const Node other : others) {
                if (std::exchange(node_seen_from_[other], label) == label) continue;
                queue_.push_back(other);
                const Label theirs = graph_.label(other);
                if (theirs == kNoLabel || std::exchange(label_seen_from_[theirs], label) == label) continue;
                if (found_.size() == kMostLabels) return std::nullopt;
                found_.push_back({theirs, distance});
            }
        }
    }
    return found_;
}

}  // namespace gm::saga
