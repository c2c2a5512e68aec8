#include "tale/match/votes.hpp"

#include <algorithm>
#include <utility>

#include "base/cancel.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {
namespace {

constexpr size_t kLeastHashedCounts = 1024;

}  // namespace

void Votes::reset(const Workspace& work) {
    clear();
    const Graph& query = work.pairing.query();
    offsets_.resize(query.node_count());
    latest_.resize(query.node_count(), kEnd);
    size_t size = 0;
    for (Label label = 0; label < query.label_count(); ++label) {
        NodeRange hull{kNoNode, 0};
        work.for_each_range(label, [&](NodeRange range) {
            hull = {std::min(hull.first, range.first), range.last};
        });
        if (hull.first == kNoNode) continue;
        for (Node node = query.nodes_with(label).first; node < query.nodes_with(label).last; ++node) {
            offsets_[node] = size - hull.first;
            size += hull.size();
        }
    }
    dense_ = size <= kMostDenseVotes;
    if (dense_ && counts_.size() < size) counts_.resize(size);
}

void Votes::clear() {
    for (const Touched& pair : touched_) {
        counts_[pair.slot] = 0;
        latest_[pair.ours] = kEnd;
    }
    touched_.clear();
}

void Votes::grow() {
    const size_t size = std::max(kLeastHashedCounts, keys_.size() * 4);
    const std::vector<uint32_t> old_counts = std::exchange(counts_, std::vector<uint32_t>(size));
    keys_.assign(size, 0);
    latest_.assign(latest_.size(), kEnd);
    for (const Touched& pair : std::exchange(touched_, {})) {
        poll_cancel();
        add(pair.ours, pair.theirs, old_counts[pair.slot]);
    }
}

}  // namespace gm::tale
