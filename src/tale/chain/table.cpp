#include "tale/chain/table.hpp"

#include <stdexcept>

#include "base/cancel.hpp"

namespace gm::tale {

void AlignmentTable::resize(uint32_t rows) {
    rows_ = rows;
    scores_.make_room(rows);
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
    return pairs;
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

}  // namespace gm::tale
