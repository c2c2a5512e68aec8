// Minimum-cost bipartite matching by successive shortest paths: the Hungarian method, for sparse graphs.
//
// *Rows* are added one at a time, and each gets a *column* of its own. After each, the total cost is the
// least that is possible for the rows so far. For a row that may go without, offer a column that no other row
// has.
//
// Say row 0 costs 0 at column a and 1 at b, so it takes a. Row 1 costs 0 at a and 5 at c. Taking c would add
// 5, but taking a and moving row 0 to b adds 1, which is the shortest augmenting path. Dijkstra's search
// finds it. A move can have a negative cost, which that search cannot handle, so each row has a *potential*
// (its dual value), and a path is measured in costs less potentials, which are never negative.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "base/cancel.hpp"

namespace gm {

class MinCostMatching {
public:
    // Removes all rows, in time that grows with their number and not with that of the columns.
    void reset(size_t columns) {
        for (const Row& row : rows_) {
            if (row.column != kNone) holders_[row.column] = kNone;
        }
        rows_.clear();
        if (holders_.size() < columns) holders_.resize(columns, kNone);
    }

    uint32_t column_of(uint32_t row) const { return rows_[row].column; }
    bool is_free(uint32_t column) const { return holders_[column] == kNone; }

    // A short cut where no cost is negative: adds a row at a free column that costs it nothing.
    void add_row_at(uint32_t column) {
        holders_[column] = rows_.size();
        rows_.push_back({.column = column});
    }

    // Adds the next row, and returns how much the total cost has risen. It returns nothing if the rows cannot
    // all have a column, and then only reset() may follow. Of equally cheap paths it takes the one that ends
    // at the lowest column. list(row, offer) must call offer(column, cost) for each column that a row may
    // take.
    template <class List>
    std::optional<int64_t> add_row(List list) {
        const uint32_t start = rows_.size();
        rows_.push_back({.path = {.length = 0}});
        reached_.assign(1, start);
        queue_.clear();
        best_ = {};
        best_column_ = kNone;
        for (uint32_t row = start; row != kNone; row = nearest_row()) {
            poll_cancel();
            const int64_t so_far = rows_[row].path.length - rows_[row].potential;
            list(row, [&](uint32_t column, int64_t cost) { relax(column, {so_far + cost, cost, row}); });
        }
        if (best_column_ == kNone) return std::nullopt;
        augment();
        return best_.length;
    }

private:
    static constexpr uint32_t kNone = UINT32_MAX;
    static constexpr int64_t kUnreached = INT64_MAX;

    // The shortest path so far to a column. It ends with `row` taking that column at `cost`.
    struct Path {
        int64_t length = kUnreached;
        int64_t cost = 0;
        uint32_t row = kNone;
    };
    struct Row {
        uint32_t column = kNone;
        int64_t cost = 0;  // at that column
        int64_t potential = 0;
        Path path{};  // to that column
    };

    void relax(uint32_t column, Path path) {
        if (is_free(column)) {
            if (std::tie(path.length, column) < std::tie(best_.length, best_column_)) {
                best_ = path;
                best_column_ = column;
            }
            return;
        }
        Row& holder = rows_[holders_[column]];
        path.length += holder.potential - holder.cost;
        if (path.length >= holder.path.length) return;
        if (holder.path.length == kUnreached) reached_.push_back(holders_[column]);
        holder.path = path;
        queue_.emplace_back(path.length, column);
        std::ranges::push_heap(queue_, std::greater<>());
    }

    // The next row to search from, or kNone once no path through a held column can beat the best.
    uint32_t nearest_row() {
        while (!queue_.empty() && queue_.front().first < best_.length) {
            const auto [length, column] = queue_.front();
            std::ranges::pop_heap(queue_, std::greater<>());
            queue_.pop_back();
            if (rows_[holders_[column]].path.length == length) return holders_[column];
        }
        return kNone;
    }

    // Moves each row of the best path on, and updates the potentials.
    void augment() {
        Path path = best_;
        for (uint32_t column = best_column_; column != kNone;) {
            Row& row = rows_[path.row];
            holders_[column] = path.row;
            std::swap(column, row.column);
            row.cost = path.cost;
            path = row.path;
        }
        for (const uint32_t number : reached_) {
            Row& row = rows_[number];
            const int64_t gap = best_.length - std::exchange(row.path, {}).length;
            // The new row's costs may be negative, and so may its potential.
            if (gap > 0 || number == reached_.front()) row.potential += gap;
        }
    }

    std::vector<Row> rows_;
    std::vector<uint32_t> holders_;                    // by column
    std::vector<uint32_t> reached_;                    // rows, the new one first
    std::vector<std::pair<int64_t, uint32_t>> queue_;  // a heap of path lengths and held columns
    Path best_;                                        // to a free column
    uint32_t best_column_ = kNone;
};

}  // namespace gm
