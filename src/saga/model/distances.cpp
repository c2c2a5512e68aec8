#include "saga/model/distances.hpp"

#include <algorithm>

#include "saga/tuning.hpp"

namespace gm::saga {

void Distances::bind(const Topology& topology, std::span<const Node> nodes) {
    topology_ = &topology;
    nodes_ = nodes;
    from_offset_ = topology.directed() ? nodes.size() : 0;
    most_rows_ = std::max(kFewestRows, kMostDistances / (from_offset_ + nodes.size() + 1));
    // Small rows serve the next graph without being allocated again.
    if (cells_held_ > kMostIdleDistances) {
        slots_.clear();
        cells_held_ = 0;
    }
    slots_in_use_ = 0;
    slot_of_.assign(nodes.size(), kNoSlot);
    depth_.assign(topology.node_count(), kNoPath);
    queue_.resize(topology.node_count());
}

uint32_t Distances::free_slot() {
    if (slots_in_use_ < most_rows_) {
        if (slots_in_use_ == slots_.size()) slots_.emplace_back();
        return slots_in_use_++;
    }
    const auto oldest =
        std::min_element(slots_.data(), slots_.data() + slots_in_use_,
                         [](const Slot& a, const Slot& b) { return a.last_use < b.last_use; });
    slot_of_[oldest->column] = kNoSlot;
    return oldest - slots_.data();
}

void Distances::compute(uint32_t column, StepBudget& steps) {
    slot_of_[column] = free_slot();
    Slot& slot = slots_[slot_of_[column]];
    slot.column = column;
    cells_held_ -= slot.cells.capacity();
    slot.cells.resize(from_offset_ + nodes_.size());
    cells_held_ += slot.cells.capacity();
    search(nodes_[column], true, slot.cells.data(), steps);
    if (topology_->directed()) search(nodes_[column], false, slot.cells.data() + from_offset_, steps);
}

void Distances::search(Node source, bool forward, int32_t* cells, StepBudget& steps) {
    size_t reached = 0;
    size_t visits = nodes_.size();
    depth_[source] = 0;
    queue_[reached++] = source;
    for (size_t next = 0; next < reached; ++next) {
        poll_cancel();
        const Node node = queue_[next];
        const std::span<const Node> others =
            forward ? topology_->successors(node) : topology_->predecessors(node);
        visits += 1 + others.size();
        for (const Node other : others) {
            if (depth_[other] != kNoPath) continue;
            depth_[other] = depth_[node] + 1;
            queue_[reached++] = other;
        }
    }
    for (size_t column = 0; column < nodes_.size(); ++column) cells[column] = depth_[nodes_[column]];
    for (size_t i = 0; i < reached; ++i) depth_[queue_[i]] = kNoPath;
    steps.spend(visits);
}

}  // namespace gm::saga
