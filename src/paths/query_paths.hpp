// The path features of a query, and the keys that stand for each in a target.
#pragma once

#include <span>
#include <vector>

#include "paths/paths.hpp"
#include "paths/tuning.hpp"
#include "query/outline.hpp"

namespace gm::paths {

// A label sequence that a feature matches. There is one alone unless labels are in groups.
struct PathVariant {
    PathKey key;
    // For the feature's first node and its last: as bits, the sides of the key that its partner may be on.
    std::array<uint8_t, 2> sides;

    // Where the partner of the first node (end 0) or the last may be, given the key's start sets.
    StartSet starts_of(unsigned end, const std::array<StartSet, 2>& by_side) const {
        return ((sides[end] & 1U) != 0 ? by_side[0] : 0) | ((sides[end] & 2U) != 0 ? by_side[1] : 0);
    }
};

struct QueryFeature {
    unsigned length = 0;
    std::vector<PathVariant> variants;  // their keys are distinct
    std::vector<Node> nodes;            // of all occurrences, back to back

    uint32_t occurrence_count() const { return nodes.size() / (length + 1); }
    // Nodes of the query, each adjacent to the next. All occurrences have their labels in the same order.
    std::span<const Node> occurrence(uint32_t number) const {
        return {nodes.data() + size_t{number} * (length + 1), length + 1};
    }

    // The paths of a graph that match this feature, which are at least as many as its occurrences if the
    // graph contains the query. It is kManyPaths if the profile does not reach to this length.
    PathCount count_in(const PathProfile& profile) const;
};

// The query's features up to `max_length`, shortest first, each with all of its occurrences. Any subset is a
// sound filter, and some are left out: the lengths above 1 that would bring more than kMostQueryPaths
// occurrences, the paths through a node without a label, and those that groups give very many variants.
std::vector<QueryFeature> query_features(const Outline& query, unsigned max_length);

// The query's stars and labelled edges, as features of length 1. An occurrence of a star is its node twice.
std::vector<QueryFeature> query_stars_and_edges(const Outline& query);

// Its edge contexts (edge_contexts.hpp). An occurrence of a ring edge is the longer path between its ends.
std::vector<QueryFeature> query_edge_contexts(const Outline& query, unsigned max_length);

}  // namespace gm::paths
