#include "similarity/distance.hpp"

#include <algorithm>

namespace gm::similarity {

void DistanceFrom::read(const Graph& graph) {
    touched_.clear();
    features_.clear();
    feature_count_ = feature_count(graph.node_count(), graph.edge_count());
    for_each_feature(graph, View::Full, refinement_, [&](Feature feature) { ++features_[feature].count; });
}

double DistanceFrom::to(const Graph& other) {
    // This is done first rather than last, because a cancel may have ended the last comparison.
    for (Entry* entry : touched_) entry->taken = 0;
    touched_.clear();
    for_each_feature(other, View::Full, refinement_, [&](Feature feature) {
        Entry* entry = features_.find(feature);
        if (entry == nullptr || entry->taken == entry->count) return;
        touched_.push_back(entry);
        ++entry->taken;
    });
    return distance_of(touched_.size(), feature_count_,
                       feature_count(other.node_count(), other.edge_count()));
}

// PostgreSQL puts NaN above every number, so every distance is within it.
bool DistanceFrom::is_within(const Graph& other, double max_distance) {
    const uint64_t theirs = feature_count(other.node_count(), other.edge_count());
    if (distance_of(std::min(feature_count_, theirs), feature_count_, theirs) > max_distance) return false;
    return !(to(other) > max_distance);
}

double distance(const Graph& a, const Graph& b) {
    const bool a_is_smaller =
        feature_count(a.node_count(), a.edge_count()) < feature_count(b.node_count(), b.edge_count());
    DistanceFrom smaller;
    smaller.read(a_is_smaller ? a : b);
    return smaller.to(a_is_smaller ? b : a);
}

}  // namespace gm::similarity
