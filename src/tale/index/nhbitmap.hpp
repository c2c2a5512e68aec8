// nhbitmap: neighbour arrays of one length, stored as one bit slice for each position.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/bit_set.hpp"
#include "tale/index/probe.hpp"

namespace gm::tale {

inline constexpr uint32_t kMostArrayBits = 32768;

// How the slices lie, in a value and in the NH-Index. Each is padded to whole words, except that slices of
// fewer than 64 rows are packed bit to bit, so that a rare label costs no more than its arrays.
struct SliceLayout {
    uint32_t bits;
    uint32_t rows;

    bool packed() const { return rows < 64; }
    size_t words() const { return words_for_bits(rows); }
    uint64_t stride() const { return packed() ? rows : words() * 64; }
    size_t bytes() const { return (stride() * bits + 7) / 8; }

    bool test(const char* slices, uint32_t row, uint32_t bit) const {
        const uint64_t at = bit * stride() + row;
        return (static_cast<uint8_t>(slices[at / 8]) >> at % 8 & 1U) != 0;
    }
    void set(char* slices, uint32_t row, uint32_t bit) const {
        const uint64_t at = bit * stride() + row;
        slices[at / 8] = static_cast<char>(slices[at / 8] | 1U << at % 8);
    }
    // The one word of a packed slice.
    uint64_t unpack(const char* slices, uint32_t bit) const;
};

// Visits the set bits from `first` below `last`. words[0] holds the bit `first`.
template <class Visit>
void for_each_set_bit(const uint64_t* words, uint32_t first, uint32_t last, Visit visit) {
    uint64_t wanted = ~uint64_t{0} << first % 64;
    for (uint32_t base = first / 64 * 64; base < last; base += 64, wanted = ~uint64_t{0}) {
        if (last - base < 64) wanted &= (uint64_t{1} << (last - base)) - 1;
        any_in_word(base / 64, *words++ & wanted, [&](uint32_t bit) {
            visit(bit);
            return false;
        });
    }
}

// A view of the stored bytes, which are also the binary send and receive form.
class NhBitmap {
public:
    // Checks everything, and raises an error with the SQLSTATE `code`.
    NhBitmap(std::string_view bytes, const char* code);

    uint32_t rows() const { return layout_.rows; }
    uint32_t bits() const { return layout_.bits; }
    bool test(uint32_t row, uint32_t bit) const { return layout_.test(slices_, row, bit); }

    // The rows, from 0, that lack at most `max_misses` of the query's bits, given by their positions.
    std::vector<uint32_t> probe(std::span<const uint32_t> query, uint32_t max_misses,
                                Kernel kernel = best_kernel()) const;

    std::string text() const;

private:
    SliceLayout layout_{};
    const char* slices_;
};

class NhBitmapBuilder {
public:
    // Raises an error if that is more than a value can hold.
    NhBitmapBuilder(uint64_t bits, uint64_t rows);

    void set(uint32_t row, uint32_t bit);
    const std::string& bytes() const { return bytes_; }

private:
    SliceLayout layout_{};
    std::string bytes_;
};

// From '{1001,1100}' to the stored bytes.
std::string parse_nhbitmap(std::string_view text);

}  // namespace gm::tale
