#include "algorithms/weighted_matching.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <queue>
#include <tuple>
#include <unordered_map>

#include "base/cancel.hpp"

namespace gm {
namespace {

constexpr uint32_t kNone = UINT32_MAX;
constexpr int64_t kFar = INT64_MAX;

// The Hungarian method on a sparse graph: each row in turn takes the cheapest augmenting path. Costs are
// negated weights, in integers so that ties are exact. Each row has a column of its own that means no
// partner.
class Hungarian {
public:
    explicit Hungarian(const std::vector<WeightedPair>& pairs) {
        std::unordered_map<Node, uint32_t> column_of;
        for (uint32_t i = 0; i < pairs.size(); ++i) {
            poll_cancel();
            if (i == 0 || pairs[i].ours != pairs[i - 1].ours) rows_.push_back({{new_column(), 0, kNone}});
            const auto [entry, is_new] = column_of.try_emplace(pairs[i].theirs, 0);
            if (is_new) entry->second = new_column();
            // The 1 makes a pair of no weight better than none.
            rows_.back().push_back({entry->second, -std::llround(pairs[i].weight * 1e9) - 1, i});
        }
        chosen_.resize(rows_.size());
    }

    // The numbers of the pairs that are chosen.
    std::vector<uint32_t> solve() {
        for (uint32_t row = 0; row < rows_.size(); ++row) add_row(row);
        std::vector<uint32_t> numbers;
        for (const Option* option : chosen_) {
            if (option->pair != kNone) numbers.push_back(option->pair);
        }
        return numbers;
    }

private:
    struct Option {
        uint32_t column;
        int64_t cost;
        uint32_t pair;
    };
    struct Column {
        int64_t potential = 0;
        uint32_t row = kNone;
        int64_t distance = kFar;
        uint32_t reached_by_row = kNone;
        const Option* reached_by = nullptr;
    };
    using Entry = std::tuple<int64_t, bool, uint32_t>;  // at equal distance, free columns come first

    uint32_t new_column() {
        columns_.emplace_back();
        return columns_.size() - 1;
    }

    void add_row(uint32_t new_row) {
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
        std::vector<uint32_t> reached;
        const auto relax = [&](uint32_t row, int64_t base) {
            poll_cancel();
            for (const Option& option : rows_[row]) {
                Column& column = columns_[option.column];
                const int64_t distance = base + option.cost - column.potential;
                if (distance >= column.distance) continue;
                if (column.distance == kFar) reached.push_back(option.column);
                column = {column.potential, column.row, distance, row, &option};
                queue.emplace(distance, column.row != kNone, option.column);
            }
        };

        relax(new_row, 0);
        uint32_t end = kNone;
        while (end == kNone) {
            const auto [distance, taken, number] = queue.top();
            queue.pop();
            const Column& column = columns_[number];
            if (distance != column.distance) continue;
            if (taken) {
                relax(column.row, distance - (chosen_[column.row]->cost - column.potential));
            } else {
                end = number;
            }
        }

        const int64_t length = columns_[end].distance;
        for (const uint32_t number : reached) {
            Column& column = columns_[number];
            column.potential += std::min<int64_t>(0, column.distance - length);
            column.distance = kFar;
        }
        for (uint32_t number = end; number != kNone;) {
            Column& column = columns_[number];
            column.row = column.reached_by_row;
            number = column.row == new_row ? kNone : chosen_[column.row]->column;
            chosen_[column.row] = column.reached_by;
        }
    }

    std::vector<std::vector<Option>> rows_;
    std::vector<Column> columns_;
    std::vector<const Option*> chosen_;
};

}  // namespace

std::vector<WeightedPair> heaviest_matching(std::vector<WeightedPair> pairs) {
    cancellable_sort(pairs, [](const WeightedPair& a, const WeightedPair& b) {
        return std::tie(a.ours, a.theirs) < std::tie(b.ours, b.theirs);
    });
    std::vector<WeightedPair> chosen;
    for (const uint32_t number : Hungarian(pairs).solve()) chosen.push_back(pairs[number]);
    return chosen;
}

}  // namespace gm
