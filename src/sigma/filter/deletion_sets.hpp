// The exact solution of the cover problem, for a query that has few sets of edges to delete. Each set is a
// bit, and each count of a feature rules some sets out, so a graph costs a few ANDs for each feature.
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
