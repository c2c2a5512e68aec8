// Solves the multicover problem of filter.hpp exactly, by trying every set of edges. It is for the usual
// search, one or two deletions in a large collection, where it spares fetching and searching many graphs.
//
// Each set is a bit. For each feature and count, a mask has the sets that leave the query with no more
// occurrences than that. A graph ANDs the masks of its counts, and the smallest set that survives is its
// bound.
#pragma once

#include <span>
#include <vector>

#include "sigma/filter/features.hpp"

namespace gm::sigma {

// Immutable, so threads may share it.
class DeletionSets {
public:
    // Whether the sets are few enough to keep, and that many graphs repay the tables.
    static bool are_worthwhile(const Features& features, uint32_t max_deletions, size_t graphs);

    DeletionSets(const Features& features, uint32_t max_deletions);

    // For each of `graphs` graphs, the size of the smallest set that covers its shortages, or else more than
    // max_deletions. The counts of feature f start at counts[f * stride].
    std::vector<uint32_t> smallest(const paths::PathCount* counts, size_t stride, size_t graphs) const;

private:
    // 64 sets, and for each feature and count, those of them that leave the query with no more than that.
    struct Word {
        std::vector<uint32_t> sizes;  // ascending
        std::vector<uint64_t> allowed;
    };

    void add_word(std::vector<uint32_t> sizes, std::span<const uint64_t> sets_with_edge);
    // From this count up, a graph lacks nothing.
    uint32_t enough(uint32_t feature) const {
        return std::min<uint32_t>(features_[feature].occurrence_count(), paths::kManyPaths);
    }

    const Features& features_;
    const uint32_t max_deletions_;
    std::vector<Word> words_;
};

}  // namespace gm::sigma
