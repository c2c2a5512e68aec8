// The best local alignment of two chains under any scores for their pairs.
#pragma once

#include <algorithm>
#include <vector>

#include "tale/chain/striped.hpp"

namespace gm::tale {

// The places of a pair of nodes in their chains.
struct Places {
    uint32_t ours;
    uint32_t theirs;

    bool operator==(const Places&) const = default;
};

// Both places ascend.
using Alignment = std::vector<Places>;

class AlignmentTable {
public:
    // `slots` gives the slot of each column in rows like `empty`, and must outlive the table.
    AlignmentTable(const StripedRows& empty, std::span<const uint32_t> slots)
        : slots_(slots), scores_(empty), cells_(empty) {}

    // The caller then sets every score of every row.
    void resize(uint32_t rows);
    size_t stride() const { return scores_.stride(); }
    Cell* scores(uint32_t row) { return scores_[row]; }
    void add_bonus(Places pair, int bonus) {
        Cell& score = scores_[pair.theirs][slots_[pair.ours]];
        score = static_cast<Cell>(std::min<int>(score + bonus, kMostPairScore));
    }

    // Empty if no pair scores above zero. It may change the scores.
    Alignment align(GapCosts gaps);
    // Of the pairs that score above zero, those that keep the most nodes and edges if both chains are paths.
    // It changes the scores.
    Alignment align_as_paths();

private:
    Alignment trace_back(BestRow best, GapCosts gaps) const;
    void extend_over_zeros(Alignment& pairs) const;

    std::span<const uint32_t> slots_;
    uint32_t rows_ = 0;
    StripedRows scores_, cells_;
};

}  // namespace gm::tale
