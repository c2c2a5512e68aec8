#include "algorithms/weighted_matching.hpp"

#include <cmath>
#include <tuple>
#include <unordered_map>

#include "algorithms/min_cost_matching.hpp"
#include "base/cancel.hpp"

namespace gm {

// Each node of ours is a row and each of theirs a column. Costs are negated weights, in integers so that ties
// are exact.
std::vector<WeightedPair> heaviest_matching(std::vector<WeightedPair> pairs) {
    cancellable_sort(pairs, [](const WeightedPair& a, const WeightedPair& b) {
        return std::tie(a.ours, a.theirs, b.weight) < std::tie(b.ours, b.theirs, a.weight);
    });
    struct Row {
        size_t first, end;    // its pairs
        uint32_t no_partner;  // a column of its own
    };
    std::vector<Row> rows;
    std::vector<uint32_t> columns;  // by pair
    std::unordered_map<Node, uint32_t> column_of;
    uint32_t column_count = 0;
    for (size_t i = 0; i < pairs.size(); ++i) {
        poll_cancel();
        if (i == 0 || pairs[i].ours != pairs[i - 1].ours) rows.push_back({i, i, column_count++});
        ++rows.back().end;
        const auto [entry, is_new] = column_of.try_emplace(pairs[i].theirs, column_count);
        column_count += is_new ? 1 : 0;
        columns.push_back(entry->second);
    }
    // Each cost is lowered by 1, so that a pair of weight 0 is still better than no pair.
    std::vector<int64_t> costs(pairs.size());
    std::ranges::transform(pairs, costs.begin(),
                           [](const WeightedPair& pair) { return -std::llround(pair.weight * 1e9) - 1; });

    MinCostMatching matching;
    matching.reset(column_count);
    for (size_t added = 0; added < rows.size(); ++added) {
        matching.add_row([&](uint32_t row, auto offer) {
            offer(rows[row].no_partner, 0);
            for (size_t i = rows[row].first; i < rows[row].end; ++i) offer(columns[i], costs[i]);
        });
    }
    std::vector<WeightedPair> chosen;
    for (uint32_t row = 0; row < rows.size(); ++row) {
        for (size_t i = rows[row].first; i < rows[row].end; ++i) {
            if (columns[i] != matching.column_of(row)) continue;
            chosen.push_back(pairs[i]);
            break;
        }
    }
    return chosen;
}

}  // namespace gm
