// Maximum bipartite matching, grown one augmenting path at a time.
//
// *Rows* are on one side and *columns* on the other, both numbered from 0. The edges are not stored: the
// caller lists a row's columns when asked, so they may change between calls.
//
// Say row 0 may take column a or b and holds a, and row 1 may take only a. augment(1) finds a held, so it
// goes on to its holder, for which b is free. Along that path each row moves on: 0 to b, and 1 to a.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace gm {

class BipartiteMatching {
public:
    static constexpr uint32_t kUnmatched = UINT32_MAX;

    // Nothing is matched afterwards.
    void reset(size_t rows, size_t columns) {
        columns_.assign(rows, kUnmatched);
        rows_.assign(columns, kUnmatched);
        reached_from_.assign(rows, kUnmatched);
        reached_.clear();
    }

    // By row.
    const std::vector<uint32_t>& columns() const { return columns_; }
    uint32_t column_of(uint32_t row) const { return columns_[row]; }
    uint32_t row_of(uint32_t column) const { return rows_[column]; }

    // Both must be unmatched.
    void match(uint32_t row, uint32_t column) {
        columns_[row] = column;
        rows_[column] = row;
    }
    // The row must be matched.
    void unmatch(uint32_t row) { rows_[std::exchange(columns_[row], kUnmatched)] = kUnmatched; }

    // Matches an unmatched row, and moves others if need be. Returns false, and changes nothing, if it
    // cannot. list(row, offer) must call offer(column) for each column that the row may take, and return as
    // soon as that gives true. It should poll for a cancel.
    template <class List>
    bool augment(uint32_t start, List list) {
        for (const uint32_t row : reached_) reached_from_[row] = kUnmatched;
        reached_.assign(1, start);
        reached_from_[start] = start;
        bool found = false;
        for (size_t next = 0; next < reached_.size() && !found; ++next) {
            const uint32_t row = reached_[next];
            list(row, [&](uint32_t column) { return found = visit(row, column); });
        }
        return found;
    }

    // After augment() has failed: a set of rows that have too few columns among them for each to get one (a
    // Hall violator).
    std::span<const uint32_t> reached() const { return reached_; }

private:
    // Returns whether the column was free, which ends the path.
    bool visit(uint32_t row, uint32_t column) {
        const uint32_t holder = rows_[column];
        if (holder == kUnmatched) {
            for (; column != kUnmatched; row = reached_from_[row]) {
                rows_[column] = row;
                std::swap(column, columns_[row]);
            }
            return true;
        }
        if (reached_from_[holder] == kUnmatched) {
            reached_from_[holder] = row;
            reached_.push_back(holder);
        }
        return false;
    }

    std::vector<uint32_t> columns_;       // by row
    std::vector<uint32_t> rows_;          // by column
    std::vector<uint32_t> reached_;       // the queue of the breadth-first search
    std::vector<uint32_t> reached_from_;  // by row: the row that wants its column
};

}  // namespace gm
