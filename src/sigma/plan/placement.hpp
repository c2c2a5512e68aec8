// Where the steps so far have been put.
#pragma once

#include <bit>
#include <vector>

#include "base/bit_set.hpp"
#include "sigma/plan/plan.hpp"

namespace gm::sigma {

// The steps whose places together cause a failure. In a plan of more than 256, consecutive steps share a bit,
// which only makes backjumps shorter.
using ConflictSet = BitSet<4>;

struct Placement {
    void reset(size_t steps, size_t target_nodes) {
        images.assign(steps, kNoNode);
        owners.assign(target_nodes, kNone);
        steps_per_bit_log = std::bit_width((std::max<size_t>(steps, 1) - 1) / ConflictSet().capacity());
    }
    uint32_t bit(uint32_t step) const { return step >> steps_per_bit_log; }

    std::vector<Node> images;      // by step; kNoNode for one that has lost all its edges
    std::vector<uint32_t> owners;  // by target node: its step, or kNone
    unsigned steps_per_bit_log = 0;
};

}  // namespace gm::sigma
