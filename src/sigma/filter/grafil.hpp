// Grafil's bound, the paper's baseline: k deletions destroy at most so many occurrences of a group of
// features, whichever features those are.
#pragma once

#include <span>
#include <vector>

#include "sigma/filter/features.hpp"

namespace gm::sigma {

// Immutable once made, so threads may share it.
class GrafilBound {
public:
    // The groups are all features together, those of each length, and each third of those by selectivity: a
    // feature's total shortage in some graphs. Without selectivities there are no thirds.
    GrafilBound(const Features& features, uint32_t limit, std::span<const uint64_t> selectivities = {});

    // Any result above the limit is limit + 1.
    uint32_t operator()(std::span<const Shortage> shortages) const;

private:
    static constexpr size_t kMostGroups = 1 + 4 * paths::kMostPathLength;

    void add_group(const Features& features, std::span<const uint32_t> members, uint32_t limit);

    std::vector<std::vector<uint32_t>> groups_of_;    // by feature
    std::vector<std::vector<uint32_t>> most_misses_;  // by group and number of deletions, ascending
};

}  // namespace gm::sigma
