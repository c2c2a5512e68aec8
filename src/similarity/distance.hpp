// How unlike two whole graphs are: 1 less the features that both have, over those that either has.
//
// C-C-O has 11 features and C-C-N has 11. They share two labels, the edge C-C and the first colour of the
// outer carbon, so their distance is 1 - 4/18. It is the Jaccard distance of two multisets, and hence a
// metric.
#pragma once

#include <vector>

#include "similarity/feature_table.hpp"

namespace gm::similarity {

// Users store it, so its value can never change.
double distance(const Graph& a, const Graph& b);

// Immutable, so threads may share it.
class DistanceBounds {
public:
    explicit DistanceBounds(const Graph& query);

    // For each row, a number that its distance from the query is not below. It is the distance itself, unless
    // two features share a key or the row has no features.
    std::vector<double> of(FeatureTable& table) const;

private:
    struct Count {
        Key key;
        uint32_t count;
    };

    static std::vector<Count> counts_in(const Graph& query, View view);

    uint64_t features_;
    // The query's true features, as a plain row would have filed them and as any other would.
    std::vector<Count> as_plain_, as_full_;
};

}  // namespace gm::similarity
