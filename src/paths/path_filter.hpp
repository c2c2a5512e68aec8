// SING's filter: rules out graphs that cannot contain the query, from the path index alone.
//
// A *feature* is the label sequence of a path (paths.hpp), and its *start set* in a graph is the nodes at
// which such a path starts. A graph that contains the query passes two tests:
//
// 1. Counts. It has each feature at least as often as the query.
// 2. Starts. For each query node, it has one node that is in the start sets of all the features that start at
//    the query node.
//
// Take the query O-C-N with paths of one step, and a graph of the two separate edges O-C and C-N. It has each
// feature as often as the query, so it passes the first test. But C-O starts at one of its carbons and C-N at
// the other, while both start at the query's, so it fails the second.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "paths/path_index.hpp"

namespace gm::paths {

struct FilterParameters {
    bool use_starts = true;
    // Otherwise a step ends when it has cost more time than it has saved the matcher.
    bool use_every_path = false;
};

class PathFilter {
public:
    explicit PathFilter(Outline query, const FilterParameters& parameters = {})
        : query_(std::move(query)), parameters_(parameters) {}

    // The rows that pass, ascending.
    std::vector<uint32_t> rows_of(const Segment& segment);
    // The same test, with every path, of a graph that no index has seen.
    bool passes(const Graph& graph, unsigned path_length);

private:
    const std::vector<QueryFeature>& features(unsigned length);

    Outline query_;
    FilterParameters parameters_;
    std::array<std::optional<std::vector<QueryFeature>>, kMostPathLength + 1>
        features_;  // by greatest length
    PathWalker walker_;
    PathProfile profile_;
    std::vector<StartSet> starts_;
};

}  // namespace gm::paths
