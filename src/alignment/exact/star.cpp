#include "alignment/exact/star.hpp"

#include <algorithm>
#include <array>

namespace gm::alignment {
namespace {

constexpr uint32_t kSide = 4;
using Square = std::array<std::array<Gain, kSide>, kSide>;

// The ways to give two columns to the upper two rows, and the other two to the lower.
constexpr std::array<std::array<uint32_t, kSide>, 6> kSplits = {
    {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}}};

// Row by row, as GCC clears a whole square with a string instruction that takes as long as all the rest.
[[gnu::always_inline]] inline Square empty_square() {
    Square square;
    square[0] = square[1] = square[2] = square[3] = {};
    return square;
}

[[gnu::always_inline]] inline Gain best_of_split(const Square& square,
                                                 const std::array<uint32_t, kSide>& split) {
    const auto two_rows = [&](uint32_t row) {
        return std::max(square[row][split[row]] + square[row + 1][split[row + 1]],
                        square[row][split[row + 1]] + square[row + 1][split[row]]);
    };
    return two_rows(0) + two_rows(2);
}

}  // namespace

// Every row takes its best column. Of the rows that want one column, all but one lose at least the difference
// to their second best.
template <uint32_t Link::*kRow, uint32_t Link::*kColumn, class Weight>
Gain StarMatcher::estimate(std::span<const Link> links, Weight weight, std::vector<uint32_t>* chosen) {
    uint32_t last_row = 0, last_column = 0;
    for (const Link& link : links) {
        last_row = std::max(last_row, link.*kRow);
        last_column = std::max(last_column, link.*kColumn);
    }
    rows_.assign(last_row + 1, {});
    columns_.assign(last_column + 1, {});
    for (uint32_t at = 0; at < links.size(); ++at) {
        Row& row = rows_[links[at].*kRow];
        if (weight(at) > row.best) {
            row = {weight(at), row.best, at, row.best_link};
        } else if (weight(at) > row.second) {
            row.second = weight(at);
            row.second_link = at;
        }
    }
    Gain sum = 0;
    for (uint32_t number = 0; number <= last_row; ++number) {
        const Row& row = rows_[number];
        if (row.best == 0) continue;
        Column& column = columns_[links[row.best_link].*kColumn];
        sum += row.second;
        if (row.best - row.second <= column.regret) continue;
        sum += row.best - row.second - std::max<Gain>(column.regret, 0);
        column = {row.best - row.second, number};
    }
    for (uint32_t number = 0; chosen != nullptr && number <= last_row; ++number) {
        const Row& row = rows_[number];
        if (row.best > 0 && columns_[links[row.best_link].*kColumn].row == number) {
            chosen->push_back(row.best_link);
        } else if (row.second > 0) {
            chosen->push_back(row.second_link);
        }
    }
    return sum;
}

Gain StarMatcher::value(std::span<const Link> links) {
    Square square = empty_square();
    uint32_t edges = 0;
    for (const Link& link : links) {
        edges |= link.our_edge | link.their_edge;
        square[link.our_edge % kSide][link.their_edge % kSide] = link.share;
    }
    if (edges >= kSide) {
        const auto share = [&](uint32_t at) { return links[at].share; };
        return std::min(estimate<&Link::our_edge, &Link::their_edge>(links, share),
                        estimate<&Link::their_edge, &Link::our_edge>(links, share));
    }
    Gain best = 0;
#pragma GCC unroll 6
    for (const auto& split : kSplits) best = std::max(best, best_of_split(square, split));
    return best;
}

void StarMatcher::choose(std::span<const Link> links, std::span<const Gain> weights,
                         std::vector<uint32_t>& chosen) {
    Square square = empty_square();
    std::array<std::array<uint32_t, kSide>, kSide> places;  // set where the square is
    uint32_t edges = 0;
    for (uint32_t at = 0; at < links.size(); ++at) {
        edges |= links[at].our_edge | links[at].their_edge;
        square[links[at].our_edge % kSide][links[at].their_edge % kSide] = weights[at];
        places[links[at].our_edge % kSide][links[at].their_edge % kSide] = at;
    }
    if (edges >= kSide) {
        const auto weight = [&](uint32_t at) { return weights[at]; };
        if (estimate<&Link::our_edge, &Link::their_edge>(links, weight) <=
            estimate<&Link::their_edge, &Link::our_edge>(links, weight)) {
            estimate<&Link::our_edge, &Link::their_edge>(links, weight, &chosen);
        } else {
            estimate<&Link::their_edge, &Link::our_edge>(links, weight, &chosen);
        }
        return;
    }
    Gain best = 0;  // eight times the weight, plus the number of the split
#pragma GCC unroll 6
    for (uint32_t number = 0; number < kSplits.size(); ++number)
        best = std::max(best, 8 * best_of_split(square, kSplits[number]) + number);
    std::array<uint32_t, kSide> columns = kSplits[best % 8];
    for (const uint32_t row : {0, 2}) {
        if (square[row][columns[row]] + square[row + 1][columns[row + 1]] <
            square[row][columns[row + 1]] + square[row + 1][columns[row]])
            std::swap(columns[row], columns[row + 1]);
    }
    for (uint32_t row = 0; row < kSide; ++row) {
        if (square[row][columns[row]] > 0) chosen.push_back(places[row][columns[row]]);
    }
}

}  // namespace gm::alignment
