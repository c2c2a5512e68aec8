// Times Algorithm 1 against a row-by-row population count, on the paper's largest bitmap: 32,768 arrays of
// 32 bits, probed by 50 random queries. Prints a line for each way: its name, a tab, microseconds a probe.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

#include "base/kernel.hpp"
#include "base/random.hpp"
#include "tale/index/nhbitmap.hpp"

namespace {

using gm::best_kernel;
using gm::Kernel;

constexpr uint32_t kRows = 32768;
constexpr uint32_t kWords = kRows / 64;

struct Setting {
    uint32_t query;
    uint32_t max_misses;
    std::vector<const char*> slices;
};

// With the processor's own instruction, and the same bit vector as a result.
#if defined(__x86_64__)
[[gnu::target("popcnt")]]
#endif
void count_row_by_row(const std::vector<uint32_t>& arrays, const Setting& setting, uint64_t* passing) {
    for (uint32_t word = 0; word < kWords; ++word) {
        uint64_t bits = 0;
        for (uint32_t row = 0; row < 64; ++row) {
            const uint32_t misses = __builtin_popcount(setting.query & ~arrays[word * 64 + row]);
            bits |= uint64_t{misses <= setting.max_misses} << row;
        }
        passing[word] = bits;
    }
}

template <class Way>
std::vector<uint64_t> report(const char* name, const std::vector<Setting>& settings, Way way) {
    std::vector<uint64_t> passing(kWords * settings.size());
    std::chrono::duration<double, std::micro> best{1e12};
    for (int round = 0; round < 200; ++round) {
        const auto start = std::chrono::steady_clock::now();
        for (size_t i = 0; i < settings.size(); ++i) way(settings[i], &passing[i * kWords]);
        best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
    }
    std::printf("%s\t%f\n", name, best.count() / static_cast<double>(settings.size()));
    return passing;
}

}  // namespace

int main() {
    using namespace gm::tale;
    gm::Random random(1);
    const SliceLayout layout{32, kRows};
    std::vector<uint32_t> arrays(kRows);
    std::string slices(layout.bytes(), '\0');
    for (uint32_t row = 0; row < kRows; ++row) {
        const uint64_t array = arrays[row] = random.next();
        for_each_set_bit(&array, 0, 32, [&](uint32_t bit) { layout.set(slices.data(), row, bit); });
    }
    std::vector<Setting> settings(50);
    for (Setting& setting : settings) {
        const uint64_t query = setting.query = random.next();
        for_each_set_bit(&query, 0, 32,
                         [&](uint32_t bit) { setting.slices.push_back(&slices[bit * kWords * 8]); });
        setting.max_misses = setting.slices.size() / 4;
    }

    const auto sliced = [](Kernel kernel) {
        return [=](const Setting& each, uint64_t* passing) {
            run({each.slices, each.max_misses, 0, kWords, passing}, kernel);
        };
    };
    const auto expected = report("row by row", settings, [&](const Setting& each, uint64_t* passing) {
        count_row_by_row(arrays, each, passing);
    });
    const bool right =
        report("portable", settings, sliced(Kernel::Portable)) == expected &&
        (best_kernel() < Kernel::Avx2 || report("AVX2", settings, sliced(Kernel::Avx2)) == expected) &&
        (best_kernel() < Kernel::Avx512 || report("AVX-512", settings, sliced(Kernel::Avx512)) == expected);
    return right ? 0 : 1;
}
