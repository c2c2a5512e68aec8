// Local alignment with affine gaps (Smith, Waterman and Gotoh), on many cells at once.
//
// The table has a row for each node of the target and a column for each node of the query. A cell holds the
// best score of an alignment that ends there. It depends on the cell to its left, so neighbouring cells
// cannot share a vector. In Farrar's *striped* layout each lane takes a stretch of the row instead: with 4
// lanes and 12 columns, the vectors hold the columns (0, 3, 6, 9), (1, 4, 7, 10) and (2, 5, 8, 11). A gap
// that runs from one stretch into the next is the *carry*. It is worked out once at the end of a row, and
// applied as the next row reads this one.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/kernel.hpp"
#include "tale/chain/chain.hpp"

namespace gm::tale {

using Cell = int16_t;

// Scores stop rising here, and that of one pair must stay within kMostPairScore either way, so no sum
// overflows.
inline constexpr Cell kMostScore = 30'000;
inline constexpr Cell kMostPairScore = 2'000;
// A gap's cost must fit a cell too, which limits the columns and the cost for each.
inline constexpr uint32_t kMostColumns = 32'768;
inline constexpr Cell kMostGapExtension = 7;

// Rows of cells, each with one for every column and some padding.
class StripedRows {
public:
    StripedRows(uint32_t columns, Kernel kernel)
        : kernel_(kernel),
          lanes_(8U << static_cast<unsigned>(kernel)),
          vectors_((columns + lanes_ - 1) / lanes_) {}

    Kernel kernel() const { return kernel_; }
    size_t stride() const { return size_t{vectors_} * lanes_; }
    uint32_t slot(uint32_t column) const { return column % vectors_ * lanes_ + column / vectors_; }

    // What the rows held may be lost, and new cells are not set.
    void make_room(size_t rows) {
        const size_t blocks = rows * stride() * sizeof(Cell) / sizeof(Block) + 1;
        if (blocks_.size() >= blocks) return;
        blocks_ = std::vector<Block>();
        blocks_.resize(blocks);
    }
    Cell* operator[](size_t row) { return reinterpret_cast<Cell*>(blocks_.data()) + row * stride(); }
    const Cell* operator[](size_t row) const {
        return reinterpret_cast<const Cell*>(blocks_.data()) + row * stride();
    }

private:
    struct alignas(64) Block {
        // Zeroing a table of gigabytes would take seconds that no cancel could cut short.
        Block() {}  // NOLINT(modernize-use-equals-default)

        std::array<Cell, 32> cells;
    };

    Kernel kernel_;
    uint32_t lanes_, vectors_;
    std::vector<Block> blocks_;
};

struct GapCosts {
    Cell open;    // for a gap's first node
    Cell extend;  // for each further one
};

// In both functions the padding must score below zero.

// The score of the best local alignment. A pair's score is the sum of the rows for the letter's shape and
// label.
Cell best_local_score(const StripedRows& by_shape, const StripedRows& by_label,
                      std::span<const Letter> target, GapCosts gaps, StripedRows& scratch);

struct BestRow {
    uint32_t row;  // the first that holds the score
    Cell score;
};

// Fills the table's first `rows` rows, given the score of each pair.
BestRow fill_table(const StripedRows& scores, uint32_t rows, GapCosts gaps, StripedRows& table);

}  // namespace gm::tale
