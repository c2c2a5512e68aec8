// SING's two filtering steps. A graph that contains the query has each of its paths at least as often. And
// for each query node, it has a node at which all the paths start that start at the query node.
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
    // The query must outlive the filter.
    explicit PathFilter(const Query& query, const FilterParameters& parameters = {})
        : query_(query), parameters_(parameters) {}

    // The rows that pass, ascending.
    std::vector<uint32_t> rows_of(const Segment& segment);
    // The same test, with every path, of a graph that no index has seen.
    bool passes(const Graph& graph, unsigned path_length);

private:
    const std::vector<QueryFeature>& features(unsigned length);

    const Query& query_;
    FilterParameters parameters_;
    std::array<std::optional<std::vector<QueryFeature>>, kMostPathLength + 1>
        features_;  // by greatest length
    PathWalker walker_;
    PathProfile profile_;
    std::vector<StartSet> starts_;
};

}  // namespace gm::paths
