// The query's path features, and which of their occurrences each edge takes with it when it is deleted.
//
// Paths see neither direction nor parallel edges, so an edge here is a pair of adjacent nodes. Parting a pair
// takes at least one deletion.
#pragma once

#include <span>
#include <vector>

#include "paths/query_paths.hpp"

namespace gm::sigma {

// How many occurrences of a feature a graph lacks. The list of these is the paper's F_Q - F_G.
struct Shortage {
    uint32_t feature;
    uint32_t count;
};

class Features {
public:
    Features(const Query& query, unsigned path_length);

    // First come the nodes that have no edge, which no deletion makes up for; then edges; then longer paths.
    uint32_t size() const { return paths_.size(); }
    uint32_t first_edge_feature() const { return first_of_length(1); }
    uint32_t first_long_feature() const { return first_of_length(2); }
    const paths::QueryFeature& operator[](uint32_t feature) const { return paths_[feature]; }

    uint32_t shortage(uint32_t feature, paths::PathCount found) const {
        const uint32_t wanted = wanted_[feature];
        return found == paths::kManyPaths ? 0 : wanted - std::min<uint32_t>(wanted, found);
    }

    // Occurrences are numbered through all features in turn.
    uint32_t occurrence_count() const { return feature_of_.size(); }
    uint32_t feature_of(uint32_t occurrence) const { return feature_of_[occurrence]; }
    uint32_t edge_count() const { return through_.size(); }
    std::span<const uint32_t> occurrences_through(uint32_t edge) const { return through_[edge]; }
    std::span<const uint32_t> edges_of(uint32_t occurrence) const {
        return {edges_.data() + edge_starts_[occurrence], edges_.data() + edge_starts_[occurrence + 1]};
    }

private:
    uint32_t first_of_length(unsigned length) const;

    std::vector<paths::QueryFeature> paths_;
    std::vector<uint32_t> wanted_;
    std::vector<uint32_t> feature_of_;
    std::vector<uint32_t> edges_;
    std::vector<uint32_t> edge_starts_{0};
    std::vector<std::vector<uint32_t>> through_;
};

}  // namespace gm::sigma
