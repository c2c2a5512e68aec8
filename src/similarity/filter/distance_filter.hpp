// The rows within a distance of a query. A row's bound is its distance, unless two features share a key.
#pragma once

#include <queue>

#include "similarity/filter/feature_filter.hpp"

namespace gm::similarity {

class DistanceFilter final : public FeatureFilter {
public:
    static constexpr size_t kAll = SIZE_MAX;

    DistanceFilter(const Graph& query, double radius);

    // If only the `nearest` rows are wanted, the radius shrinks to the bound of the last of them that has
    // passed since, over all segments.
    void restart(double radius, size_t nearest);

    // Every row whose bound is within it has passed, and perhaps some others.
    double radius() const override { return radius_; }

private:
    unsigned sort_of(const SizeClass& rows) const override { return rows.facts.plain; }
    Multiset wanted(unsigned sort) const override;
    uint64_t need(const SizeClass& rows) const override;
    bool uses_facts_of_edges() const override { return false; }
    double pass(const SizeClass& rows, uint32_t sum) override;

    std::vector<Feature> features_;
    double radius_ = 1;
    size_t nearest_ = kAll;
    std::priority_queue<double> least_bounds_;
};

}  // namespace gm::similarity
