// SING's filter for a pattern: a graph must pass the filter of one outline in each of the pattern's lists
// (query/conditions/required_outlines.hpp).
#pragma once

#include <vector>

#include "paths/path_filter.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::paths {

class PatternFilter {
public:
    explicit PatternFilter(const pattern::Pattern& pattern);

    // The rows that pass, ascending.
    std::vector<uint32_t> rows_of(const Segment& segment);

private:
    std::vector<std::vector<PathFilter>> filters_;
};

}  // namespace gm::paths
