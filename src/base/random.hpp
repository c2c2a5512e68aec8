// Seeded random numbers that are the same everywhere, which the standard distributions are not.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "base/hash.hpp"

namespace gm {

class Random {
public:
    explicit Random(uint64_t seed) : state_(mix(seed)) {}

    uint64_t next() { return mix(state_ += 0x9E3779B97F4A7C15ULL); }
    uint32_t below(uint32_t bound) { return static_cast<uint32_t>((next() >> 32U) * bound >> 32U); }
    double unit() { return static_cast<double>(next() >> 11U) * 0x1p-53; }
    bool chance(double probability) { return unit() < probability; }

    template <class Range>
    void shuffle(Range& range) {
        for (size_t size = range.size(); size > 1; --size) std::swap(range[size - 1], range[below(size)]);
    }

private:
    uint64_t state_;
};

}  // namespace gm
