// Says with one bit that a pair of numbers is not in a set. Most pairs of nodes have no edge and no score, so
// this spares the heuristics most of their searches.
#pragma once

#include <algorithm>
#include <bit>

#include "base/bit_set.hpp"

namespace gm::alignment {

class PairFilter {
public:
    // For so many pairs of a number below `rows` and one below `columns`.
    PairFilter(size_t rows, size_t columns, size_t pairs) {
        const size_t bits =
            std::bit_ceil(std::min(rows * columns, std::max(kCheapBits, kBitsPerPair * pairs)));
        // Where there is room, each pair has a bit of its own. Otherwise they share, as in a Bloom filter.
        stride_ = rows * columns <= bits ? columns : 0x9E3779B97F4A7C15ULL;
        mask_ = bits - 1;
        bits_.reset(bits);
    }

    void add(size_t row, size_t column) { bits_.add(bit_of(row, column)); }
    bool may_contain(size_t row, size_t column) const { return bits_.contains(bit_of(row, column)); }

private:
    static constexpr size_t kBitsPerPair = 16;
    static constexpr size_t kCheapBits = size_t{1} << 19U;

    size_t bit_of(size_t row, size_t column) const { return (row * stride_ + column) & mask_; }

    size_t stride_, mask_;
    DynamicBitSet bits_;
};

}  // namespace gm::alignment
