// The paper's Algorithm 1: finds the rows of a bit-sliced bitmap that miss few of a query's bits.
#pragma once

#include <cstdint>
#include <span>

#include "base/kernel.hpp"

namespace gm::tale {

// The most bits that a miss counter needs.
inline constexpr unsigned kMostCounterBits = 16;

struct Probe {
    // For each bit of the query, the slice that says which rows have it: 64 rows a word, at any alignment.
    std::span<const char* const> slices;
    uint32_t max_misses;
    size_t first_word;
    size_t words;

    // Where the result goes, from its word 0. Rows past the bitmap's end come out as if all zero.
    uint64_t* passing;
    // Optional: bit k of the passing rows' miss counts goes to counters + k * words.
    uint64_t* counters = nullptr;

    unsigned counter_bits() const;
};

void run(const Probe& probe, Kernel kernel = best_kernel());

}  // namespace gm::tale
