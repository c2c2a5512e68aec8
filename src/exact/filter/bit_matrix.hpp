// Rows of bits in one block, which is reused as the shape changes.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "base/cancel.hpp"

namespace gm::exact {

// Unless the compiler may assume the instruction, std::popcount is a call into a library, and slower than
// this.
inline uint32_t count_bits(uint64_t bits) {
    bits -= (bits >> 1U) & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + ((bits >> 2U) & 0x3333333333333333U);
    return (((bits + (bits >> 4U)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U) >> 56U;
}

class BitMatrix {
public:
    static size_t words_for(size_t columns) { return (columns + 63) / 64; }

    // All bits become 0.
    void reset(size_t rows, size_t columns) {
        constexpr size_t kWordsPerPoll = size_t{1} << 20U;
        width_ = words_for(columns);
        const size_t size = rows * width_;
        words_.clear();
        words_.reserve(size);
        while (words_.size() < size) {
            poll_cancel();
            words_.resize(std::min(size, words_.size() + kWordsPerPoll));
        }
    }

    static uint64_t bit(size_t column) { return uint64_t{1} << (column % 64); }

    size_t width() const { return width_; }  // in words
    std::span<uint64_t> operator[](size_t row) { return {words_.data() + row * width_, width_}; }
    std::span<const uint64_t> operator[](size_t row) const { return {words_.data() + row * width_, width_}; }

    bool test(size_t row, size_t column) const { return ((*this)[row][column / 64] & bit(column)) != 0; }
    void set(size_t row, size_t column) { (*this)[row][column / 64] |= bit(column); }
    void clear(size_t row, size_t column) { (*this)[row][column / 64] &= ~bit(column); }

    bool any(size_t row) const {
        return std::ranges::any_of((*this)[row], [](uint64_t word) { return word != 0; });
    }
    uint32_t count(size_t row) const {
        uint32_t bits = 0;
        for (const uint64_t word : (*this)[row]) bits += count_bits(word);
        return bits;
    }
    bool equal(size_t a, size_t b) const { return std::ranges::equal((*this)[a], (*this)[b]); }
    void clear_row(size_t row) { std::ranges::fill((*this)[row], 0); }
    void set_below(size_t row, size_t column) {
        std::fill_n((*this)[row].begin(), column / 64, UINT64_MAX);
        (*this)[row][column / 64] |= bit(column) - 1;
    }
    void merge(size_t into, size_t from) {
        const std::span<uint64_t> ours = (*this)[into];
        const std::span<const uint64_t> theirs = (*this)[from];
        for (size_t word = 0; word < ours.size(); ++word) ours[word] |= theirs[word];
    }

    // `visit` may clear the bit that it is given.
    template <class Visit>
    void for_each(size_t row, Visit visit) const {
        for (size_t word = 0; word < width_; ++word) {
            for (uint64_t bits = (*this)[row][word]; bits != 0; bits &= bits - 1) {
                visit(static_cast<uint32_t>(word * 64 + std::countr_zero(bits)));
            }
        }
    }

private:
    size_t width_ = 0;
    std::vector<uint64_t> words_;
};

}  // namespace gm::exact
