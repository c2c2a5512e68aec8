#include "similarity/distance.hpp"

#include <algorithm>

#include "base/cancel.hpp"

namespace gm::similarity {
namespace {

double distance_of(uint64_t shared, uint64_t first, uint64_t second) {
    const uint64_t either = first + second - shared;
    return either == 0 ? 0 : 1 - static_cast<double>(shared) / static_cast<double>(either);
}

}  // namespace

double distance(const Graph& a, const Graph& b) {
    const uint64_t first = feature_count(a.node_count(), a.edge_count());
    const uint64_t second = feature_count(b.node_count(), b.edge_count());
    ColourRefinement refinement;
    Multiset smaller;
    for_each_feature(first < second ? a : b, View::Full, refinement,
                     [&](Feature feature) { smaller.add(feature); });
    uint64_t shared = 0;
    for_each_feature(first < second ? b : a, View::Full, refinement,
                     [&](Feature feature) { shared += smaller.take(feature) ? 1 : 0; });
    return distance_of(shared, first, second);
}

DistanceBounds::DistanceBounds(const Graph& query)
    : features_(feature_count(query.node_count(), query.edge_count())),
      as_plain_(counts_in(query, View::Plain)),
      as_full_(counts_in(query, View::Full)) {}

std::vector<DistanceBounds::Count> DistanceBounds::counts_in(const Graph& query, View view) {
    ColourRefinement refinement;
    Multiset keys;
    for_each_feature(query, View::Full, refinement,
                     [&](Feature feature) { keys.add(key_of(feature, view)); });
    std::vector<Count> counts;
    for (const auto [key, count] : keys.entries()) counts.push_back({static_cast<Key>(key), count});
    cancellable_sort(counts, [](Count a, Count b) { return a.key < b.key; });
    return counts;
}

std::vector<double> DistanceBounds::of(FeatureTable& table) const {
    const std::span<const RowFacts> rows = table.rows();
    std::vector<double> bounds(rows.size());
    std::vector<uint32_t> shared;
    for (const bool plain : {true, false}) {
        const auto is_due = [&](RowFacts row) { return row.has_features != 0 && (row.plain != 0) == plain; };
        if (std::ranges::none_of(rows, is_due)) continue;
        shared.assign(rows.size(), 0);
        for (const Count& each : plain ? as_plain_ : as_full_)
            table.add_shared({&each.key, 1}, each.count, shared);
        for (size_t row = 0; row < rows.size(); ++row) {
            if (is_due(rows[row]))
                bounds[row] =
                    distance_of(shared[row], features_, feature_count(rows[row].nodes, rows[row].edges));
        }
    }
    return bounds;
}

}  // namespace gm::similarity
