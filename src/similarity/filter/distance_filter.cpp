#include "similarity/filter/distance_filter.hpp"

#include "similarity/distance.hpp"

namespace gm::similarity {

DistanceFilter::DistanceFilter(const Graph& query, double radius) : FeatureFilter(query) {
    restart(radius, kAll);
    ColourRefinement refinement;
    features_.reserve(query_size());
    for_each_feature(query, View::Full, refinement, [&](Feature feature) { features_.push_back(feature); });
}

// No distance is above 1. PostgreSQL puts NaN above that too.
void DistanceFilter::restart(double radius, size_t nearest) {
    radius_ = radius < 1 ? radius : 1;
    nearest_ = nearest;
    least_bounds_ = {};
}

// The query's true features, under the keys that a row of this sort would have given them.
Multiset DistanceFilter::wanted(unsigned sort) const {
    Multiset keys;
    for (const Feature feature : features_) {
        poll_cancel();
        keys.add(key_of(feature, sort != 0 ? View::Plain : View::Full));
    }
    return keys;
}

uint64_t DistanceFilter::need(const SizeClass& rows) const {
    const uint64_t size = feature_count(rows.facts.nodes, rows.facts.edges);
    const auto is_enough = [&](uint64_t shared) {
        return distance_of(shared, query_size(), size) <= radius_;
    };
    if (!is_enough(std::min(size, query_size()))) return kOutOfReach;
    // The formula may be off by rounding. So this starts just below it, and counts up until the distance
    // itself is small enough.
    const double exact = (1 - radius_) / (2 - radius_) * static_cast<double>(size + query_size());
    auto shared = static_cast<uint64_t>(std::max(0.0, exact - 1e-3));
    while (!is_enough(shared)) ++shared;
    return shared;
}

double DistanceFilter::pass(const SizeClass& rows, uint32_t sum) {
    const uint64_t size = feature_count(rows.facts.nodes, rows.facts.edges);
    const double bound = distance_of(std::min<uint64_t>(sum, size), query_size(), size);
    if (nearest_ == kAll || bound > radius_) return bound;
    least_bounds_.push(bound);
    if (least_bounds_.size() > nearest_) least_bounds_.pop();
    if (least_bounds_.size() == nearest_) radius_ = least_bounds_.top();
    return bound;
}

}  // namespace gm::similarity
