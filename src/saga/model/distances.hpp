// Shortest distances among chosen nodes of a graph: the paper's DistanceIndex, computed on demand.
#pragma once

#include <span>
#include <vector>

#include "base/step_budget.hpp"
#include "saga/model/topology.hpp"

namespace gm::saga {

// No path. Two of these differ by 0, and one differs from any true distance by more than kLongestPath.
inline constexpr int32_t kNoPath = 1 << 30;
inline constexpr uint32_t kLongestPath = 1 << 29;

// One node's distances to and from the chosen nodes. Without direction, both are the same array.
struct DistanceRow {
    const int32_t* to;
    const int32_t* from;

    int32_t nearest(uint32_t column) const { return std::min(to[column], from[column]); }
};

// A row is one breadth-first search. Only so many are kept, so memory never grows with the square of a graph.
class Distances {
public:
    // Both must outlive their use here. A node's place in `nodes` is its column.
    void bind(const Topology& topology, std::span<const Node> nodes);

    bool keeps_every_row() const { return most_rows_ >= nodes_.size(); }

    // Valid until kFewestRows other rows have been asked for.
    DistanceRow row(uint32_t column, StepBudget& steps) {
        if (slot_of_[column] == kNoSlot) compute(column, steps);
        Slot& slot = slots_[slot_of_[column]];
        slot.last_use = ++clock_;
        return {slot.cells.data(), slot.cells.data() + from_offset_};
    }

    static constexpr size_t kFewestRows = 8;

private:
    static constexpr uint32_t kNoSlot = UINT32_MAX;

    struct Slot {
        std::vector<int32_t> cells;
        uint32_t column = 0;
        uint64_t last_use = 0;
    };

    void compute(uint32_t column, StepBudget& steps);
    uint32_t free_slot();
    void search(Node source, bool forward, int32_t* cells, StepBudget& steps);

    const Topology* topology_ = nullptr;
    std::span<const Node> nodes_;
    size_t from_offset_ = 0;
    size_t most_rows_ = 0;
    std::vector<Slot> slots_;
    size_t slots_in_use_ = 0;
    size_t cells_held_ = 0;
    std::vector<uint32_t> slot_of_;
    uint64_t clock_ = 0;
    std::vector<int32_t> depth_;  // kNoPath between searches
    std::vector<Node> queue_;
};

}  // namespace gm::saga
