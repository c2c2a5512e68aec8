#include "tale/chain/table.hpp"

#include <stdexcept>

#include "base/cancel.hpp"

namespace gm::tale {

void AlignmentTable::resize(uint32_t rows) {
    rows_ = rows;
    scores_.make_room(rows);
    // If memory is short, that shows before any work is done.
    cells_.make_room(size_t{rows} + 1);
}

// The table keeps no pointers, so each step looks for the cell that explains this one's score.
Alignment AlignmentTable::trace_back(BestRow best, GapCosts gaps) const {
    const auto cell = [&](int64_t row, int64_t column) -> int {
        return row < 0 || column < 0 ? 0 : cells_[row][slots_[column]];
    };
    Alignment pairs;
    int64_t row = best.row, column = 0;
    while (best.score > 0 && cell(row, column) != best.score) ++column;
    for (int score = best.score; score > 0; score = cell(row, column)) {
        poll_cancel();
        if (score == cell(row - 1, column - 1) + scores_[row][slots_[column]]) {
            pairs.push_back({static_cast<uint32_t>(column--), static_cast<uint32_t>(row--)});
            continue;
        }
        int length = 1, before = score + gaps.open;
        for (; cell(row - length, column) != before && cell(row, column - length) != before;
             before += gaps.extend) {
            if (++length > std::max(row, column))
                throw std::logic_error("an alignment cannot be traced back");
        }
        (cell(row - length, column) == before ? row : column) -= length;
    }
    std::ranges::reverse(pairs);
    extend_over_zeros(pairs);
    return pairs;
}

// Where all nodes look alike, whole stretches of pairs score zero, and a local alignment leaves those out.
// This adds them at its ends, so that two copies align in full.
void AlignmentTable::extend_over_zeros(Alignment& pairs) const {
    // A place before the first wraps around, to beyond the last.
    const auto is_free = [&](Places pair) {
        return pair.ours < slots_.size() && pair.theirs < rows_ &&
               scores_[pair.theirs][slots_[pair.ours]] == 0;
    };
    for (const int step : {1, -1}) {
        while (!pairs.empty()) {
            const Places next{pairs.back().ours + step, pairs.back().theirs + step};
            if (!is_free(next)) break;
            pairs.push_back(next);
        }
        std::ranges::reverse(pairs);
    }
}

Alignment AlignmentTable::align(GapCosts gaps) {
    for (;;) {
        const BestRow best = fill_table(scores_, rows_, gaps, cells_);
        if (best.score < kMostScore) return trace_back(best, gaps);
        // An alignment that fills the cells is so strong that a coarser unit will do.
        const auto halve = [](Cell& cost) { cost = static_cast<Cell>((cost + 1) / 2); };
        halve(gaps.open);
        halve(gaps.extend);
        for (uint32_t row = 0; row < rows_; ++row) {
            poll_cancel();
            for (Cell& score : std::span(scores_[row], stride())) score = static_cast<Cell>(score >> 1);
        }
    }
}

// Skipping nodes in both chains at once loses only one edge, which no gap costs can express. So this has a
// recurrence of its own. A score becomes the value of the best alignment that ends in its pair, and a cell
// that of the best one up to there.
Alignment AlignmentTable::align_as_paths() {
    static_assert(2 * kMostColumns - 1 <= UINT16_MAX);
    const auto value = [&](const StripedRows& rows, int64_t row, int64_t column) -> int {
        return row < 0 || column < 0 ? 0 : static_cast<uint16_t>(rows[row][slots_[column]]);
    };
    const int64_t columns = std::ssize(slots_);
    for (int64_t row = 0; row < rows_; ++row) {
        poll_cancel();
        int best = 0;
        for (int64_t column = 0; column < columns; ++column) {
            Cell& score = scores_[row][slots_[column]];
            const int last = value(scores_, row - 1, column - 1);
            const int ending =
                score > 0 ? 1 + std::max(value(cells_, row - 1, column - 1), last > 0 ? last + 1 : 0) : 0;
            best = std::max({best, ending, value(cells_, row - 1, column)});
            score = static_cast<Cell>(ending);
            cells_[row][slots_[column]] = static_cast<Cell>(best);
        }
    }
    Alignment pairs;
    int64_t row = int64_t{rows_} - 1, column = columns - 1;
    for (int wanted = value(cells_, row, column); wanted > 0;) {
        poll_cancel();
        if (value(scores_, row, column) != wanted) {
            --(value(cells_, row - 1, column) == wanted ? row : column);
            continue;
        }
        pairs.push_back({static_cast<uint32_t>(column--), static_cast<uint32_t>(row--)});
        wanted -= value(cells_, row, column) == wanted - 1 ? 1 : 2;
    }
    std::ranges::reverse(pairs);
    return pairs;
}

}  // namespace gm::tale
