#include "tale/match/votes.hpp"

#include <algorithm>

#include "tale/match/tuning.hpp"

namespace gm::tale {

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
    if (!dense_) index_.clear();
}

}  // namespace gm::tale
