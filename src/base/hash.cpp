#include "base/hash.hpp"

#include <array>
#include <cstring>

namespace gm {

// Fletcher's two running sums, in four 64-bit lanes that any vector unit can add at once.
uint32_t checksum(std::string_view bytes) {
    using Lanes = uint64_t __attribute__((vector_size(16)));
    std::array<Lanes, 2> sums{};
    std::array<Lanes, 2> weighted{};
    const auto add = [&](const char* block) {
        for (size_t half = 0; half < 2; ++half) {
            Lanes words;
            std::memcpy(&words, block + half * sizeof words, sizeof words);
            // Folding down keeps changes to the top bits from overflowing out of both sums.
            sums[half] += words ^ (words >> 32U);
            weighted[half] += sums[half];
        }
    };

    constexpr size_t kBlock = 2 * sizeof(Lanes);
    size_t at = 0;
    for (; at + kBlock <= bytes.size(); at += kBlock) add(bytes.data() + at);
    if (at < bytes.size() && at > 0) {
        add(bytes.data() + bytes.size() - kBlock);
    } else if (at < bytes.size()) {
        std::array<char, kBlock> padded{};
        bytes.copy(padded.data(), kBlock);
        add(padded.data());
    }

    uint64_t total = bytes.size();
    for (size_t lane = 0; lane < 4; ++lane) {
        total += sums[lane / 2][lane % 2] * (mix(lane + 1) | 1U);
        total += weighted[lane / 2][lane % 2] * (mix(lane + 5) | 1U);
    }
    return static_cast<uint32_t>(mix(total));
}

}  // namespace gm
