#include "saga/match/bit_problem.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

#include "saga/tuning.hpp"

namespace gm::saga {
namespace {

// Distances as bytes. Two pairs must be in conflict if only one graph has a path between them, or if they
// share a node. These values make the difference exceed any gain in both cases, and the differences of the
// two directions still add up within a byte.
constexpr int32_t kLongestInByte = 100;
constexpr uint8_t kNoPathInByte = 120;
constexpr uint8_t kSharedNode = 127;
static_assert(kNoPathInByte - kLongestInByte > kMostPoints);

// Below this, the value of any match is exact in a double, with its fraction for size.
constexpr double kGreatestWhole = 1e10;

uint8_t byte_difference(uint8_t ours, uint8_t theirs) {
    const uint8_t least = std::min(ours, theirs);
    return (std::max(ours, theirs) - least) | (least == 0 ? kSharedNode : 0);
}

// A bit for each of 64 bytes, which is set if the byte is at least `least`.
uint64_t bytes_at_least(const uint8_t* bytes, uint8_t least) {
    using Bytes = uint8_t __attribute__((vector_size(16)));
    uint64_t bits = 0;
    for (unsigned first = 0; first < 64; first += sizeof(Bytes)) {
        Bytes some;
        std::memcpy(&some, bytes + first, sizeof some);
        const auto passed = some >= least;
#if defined(__SSE2__)
        using Chars = char __attribute__((vector_size(16)));
        bits |= static_cast<uint64_t>(__builtin_ia32_pmovmskb128(std::bit_cast<Chars>(passed))) << first;
#else
        for (unsigned i = 0; i < sizeof(Bytes); ++i)
            bits |= static_cast<uint64_t>(passed[i] & 1) << (first + i);
#endif
    }
    return bits;
}

}  // namespace

bool BitProblem::assign(std::span<const Pair> pairs, StepBudget& steps) {
    if (pairs.size() < kFewestPairsForBits || pairs.size() > kMostPairsForBits) return false;
    pairs_.clear();
    std::ranges::copy_if(pairs, std::back_inserter(pairs_), [](const Pair& pair) { return pair.gain > 0; });
    if (!choose_point()) return false;
    order_pairs();

    penalties_.reset(size() * (greatest_gain_ + 1), size());
    const bool fits = describe(
                          ours_, [](const Pair& pair) { return pair.query; },
                          [&](Node node) { return problem_.query_row(node); },
                          [&](Node a, Node b) { return problem_.are_query_twins(a, b); }) &&
                      describe(
                          theirs_, [](const Pair& pair) { return pair.target; },
                          [&](uint32_t column) { return problem_.target_row(column, steps); },
                          [&](uint32_t a, uint32_t b) { return problem_.are_target_twins(a, b); });
    if (!fits) return false;
    differences_.resize(64 * width());
    for (uint32_t number = 0; number < size(); ++number) {
        steps.spend(width());
        fill_penalties(number);
    }
    return true;
}

bool BitProblem::choose_point() {
    const double unit = problem_.unit();
    if (pairs_.empty() || unit == 0 || unit > kGreatestWhole) return false;
    auto point = static_cast<int64_t>(unit);
    int64_t greatest = 0;
    int64_t last = 0;
    for (const Pair& pair : pairs_) {
        if (pair.gain > kGreatestWhole) return false;
        const auto whole = static_cast<int64_t>(pair.gain);
        if (std::exchange(last, whole) != whole) point = std::gcd(point, whole);
        greatest = std::max(greatest, whole);
    }
    if (greatest / point > kMostPoints) return false;
    point_ = static_cast<double>(point);
    greatest_gain_ = static_cast<int32_t>(greatest / point);
    least_differences_.clear();
    for (int32_t level = 1; level <= greatest_gain_ + 1; ++level)
        least_differences_.push_back(static_cast<uint8_t>(std::ceil(level * point_ / unit)));
    return true;
}

// The colouring takes the pairs in this order. With the query nodes that have the fewest pairs first, it
// saves 15% on queries of 32 edges among molecules.
void BitProblem::order_pairs() {
    const auto rank = [&](const Pair& pair) {
        return std::pair(problem_.pairs_of(pair.query).size(), pair.query);
    };
    std::ranges::stable_sort(pairs_, [&](const Pair& a, const Pair& b) { return rank(a) < rank(b); });
    node_ends_.resize(size());
    for (uint32_t number = size(); number-- > 0;) {
        const bool is_last = number + 1 == size() || pairs_[number + 1].query != pairs_[number].query;
        node_ends_[number] = is_last ? number + 1 : node_ends_[number + 1];
    }
}

template <class ColumnOf, class RowOf, class AreTwins>
bool BitProblem::describe(Side& side, ColumnOf column_of, RowOf row_of, AreTwins are_twins) {
    std::vector<uint32_t>& columns = side.columns;
    columns.clear();
    side.place.clear();
    for (const Pair& pair : pairs_) {
        poll_cancel();
        side.place.push_back(std::ranges::find(columns, column_of(pair)) - columns.begin());
        if (side.place.back() == columns.size()) columns.push_back(column_of(pair));
    }
    if (columns.size() > kMostNodesForBitSearch) return false;

    std::array<uint8_t, kMostNodesForBitSearch> by_node{};
    const size_t stride = 64 * width();
    const auto spread = [&](const int32_t* distances, uint8_t* bytes) {
        for (size_t i = 0; i < columns.size(); ++i) {
            const int32_t distance = distances[columns[i]];
            if (distance > kLongestInByte && distance != kNoPath) return false;
            by_node[i] = std::min<int32_t>(distance, kNoPathInByte);
        }
        for (const uint32_t place : side.place) *bytes++ = by_node[place];
        return true;
    };
    side.to.resize(columns.size() * stride);
    side.from.resize(problem_.directed() ? side.to.size() : 0);
    for (size_t i = 0; i < columns.size(); ++i) {
        poll_cancel();
        const DistanceRow row = row_of(columns[i]);
        if (!spread(row.to, &side.to[i * stride])) return false;
        if (problem_.directed() && !spread(row.from, &side.from[i * stride])) return false;
    }

    side.twins.reset(columns.size(), size());
    for (uint32_t number = 0; number < size(); ++number) side.twins[side.place[number]].add(number);
    for (size_t later = 1; later < columns.size(); ++later) {
        poll_cancel();
        for (size_t earlier = 0; earlier < later; ++earlier) {
            if (!are_twins(columns[earlier], columns[later])) continue;
            side.twins[earlier] |= side.twins[later];
            side.twins[later] |= side.twins[earlier];
        }
    }
    return true;
}

void BitProblem::fill_penalties(uint32_t number) {
    const size_t stride = differences_.size();
    uint8_t* __restrict differences = differences_.data();
    const uint8_t* ours = &ours_.to[ours_.place[number] * stride];
    const uint8_t* theirs = &theirs_.to[theirs_.place[number] * stride];
    for (size_t i = 0; i < stride; ++i) differences[i] = byte_difference(ours[i], theirs[i]);
    if (problem_.directed()) {
        ours = &ours_.from[ours_.place[number] * stride];
        theirs = &theirs_.from[theirs_.place[number] * stride];
        for (size_t i = 0; i < stride; ++i) differences[i] += byte_difference(ours[i], theirs[i]);
    }
    size_t row = number * least_differences_.size();
    for (const uint8_t least : least_differences_) {
        const std::span<uint64_t> words = penalties_[row++].words();
        for (size_t i = 0; i < words.size(); ++i) words[i] = bytes_at_least(differences + 64 * i, least);
    }
}

int32_t BitProblem::penalty(uint32_t a, uint32_t b) const {
    int32_t points = 0;
    for (int32_t level = 1; level <= greatest_gain_ + 1; ++level)
        points += penalised(a, level).contains(b) ? 1 : 0;
    return points;
}

void BitProblem::remove_with_twins(uint32_t number, BitRow set) const {
    const std::span<const uint64_t> ours = ours_.twins[ours_.place[number]].words();
    const std::span<const uint64_t> theirs = theirs_.twins[theirs_.place[number]].words();
    for (size_t i = 0; i < ours.size(); ++i) set.words()[i] &= ~(ours[i] & theirs[i]);
}

}  // namespace gm::saga
