#include "tale/index/probe.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace gm::tale {
namespace {

using Lanes128 = uint64_t __attribute__((vector_size(16)));
using Lanes256 = uint64_t __attribute__((vector_size(32)));
using Lanes512 = uint64_t __attribute__((vector_size(64)));

// One block of rows, as wide as Lanes. With a constant `bits`, the counters stay in registers.
template <class Lanes>
[[gnu::always_inline]] inline void probe_block(const Probe& probe, uint32_t limit, unsigned bits,
                                               size_t word) {
    const size_t offset = (probe.first_word + word) * sizeof(uint64_t);
    std::array<Lanes, kMostCounterBits> count;
    for (unsigned k = 0; k < bits; ++k) count[k] = Lanes{};
    Lanes overflow{};
    const auto add = [&](Lanes & carries, unsigned from) __attribute__((always_inline)) {
        for (unsigned k = from; k < bits; ++k) {
            const Lanes both = count[k] & carries;
            count[k] ^= carries;
            carries = both;
        }
        overflow |= carries;
    };

    // Step 1 adds up the misses. Two slices go through a full adder at once, which halves the carrying.
    size_t next = 0;
    for (Lanes a, b; bits > 0 && next + 2 <= probe.slices.size(); next += 2) {
        std::memcpy(&a, probe.slices[next] + offset, sizeof a);
        std::memcpy(&b, probe.slices[next + 1] + offset, sizeof b);
        const Lanes one_miss = a ^ b;
        Lanes carries = (count[0] & one_miss) | ~(a | b);
        count[0] ^= one_miss;
        add(carries, 1);
    }
    for (Lanes carries; next < probe.slices.size(); ++next) {
        std::memcpy(&carries, probe.slices[next] + offset, sizeof carries);
        carries = ~carries;
        add(carries, 0);
    }

    // Step 2 compares each count with the limit, from the top bit down.
    Lanes less{};
    Lanes equal = ~overflow;
    for (unsigned k = bits; k-- > 0;) {
        if ((limit >> k & 1U) != 0) {
            less |= equal & ~count[k];
            equal &= count[k];
        } else {
            equal &= ~count[k];
        }
    }
    less |= equal;
    std::memcpy(probe.passing + word, &less, sizeof less);
    if (probe.counters == nullptr) return;
    for (unsigned k = 0; k < bits; ++k) {
        const Lanes plane = count[k];
        std::memcpy(probe.counters + k * probe.words + word, &plane, sizeof plane);
    }
}

template <class Lanes>
[[gnu::always_inline]] inline void probe_blocks(const Probe probe, unsigned bits) {
    constexpr size_t kWords = sizeof(Lanes) / sizeof(uint64_t);
    const uint32_t limit = std::min<size_t>(probe.max_misses, probe.slices.size());
    size_t word = 0;
    for (; word + kWords <= probe.words; word += kWords) probe_block<Lanes>(probe, limit, bits, word);
    for (; word < probe.words; ++word) probe_block<uint64_t>(probe, limit, bits, word);
}

template <class Lanes>
[[gnu::always_inline]] inline void probe_with(const Probe& probe) {
    switch (const unsigned bits = probe.counter_bits()) {
        case 0:
            return probe_blocks<Lanes>(probe, 0);
        case 1:
            return probe_blocks<Lanes>(probe, 1);
        case 2:
            return probe_blocks<Lanes>(probe, 2);
        case 3:
            return probe_blocks<Lanes>(probe, 3);
        case 4:
            return probe_blocks<Lanes>(probe, 4);
        default:
            return probe_blocks<Lanes>(probe, bits);
    }
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] void probe_avx2(const Probe& probe) {
    probe_with<Lanes256>(probe);
}

[[gnu::target("avx512bw")]] void probe_avx512(const Probe& probe) {
    probe_with<Lanes512>(probe);
}
#endif

}  // namespace

unsigned Probe::counter_bits() const {
    return std::bit_width(std::min<size_t>(max_misses, slices.size()));
}

void run(const Probe& probe, [[maybe_unused]] Kernel kernel) {
#if defined(__x86_64__)
    if (kernel == Kernel::Avx512) return probe_avx512(probe);
    if (kernel == Kernel::Avx2) return probe_avx2(probe);
#endif
    probe_with<Lanes128>(probe);
}

}  // namespace gm::tale
