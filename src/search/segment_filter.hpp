// What an index can say about a search before any graph is read.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "segment/segment.hpp"

namespace gm {

// A filter drops the rows that cannot match. Of each other row it may also give a *bound* on how well the row
// can match, such as the least distance that it can have. Each search has its own type of bound.
struct NoBound {};

// The rows of one segment that a filter did not drop. Each list ascends.
template <class Bound = NoBound>
struct FilteredRows {
    struct Passed {
        uint32_t row;
        [[no_unique_address]] Bound bound;
    };

    std::vector<Passed> passed;
    std::vector<uint32_t> unjudged;  // the segment lacks what the filter needs to know of these
    std::vector<uint32_t> outdated;  // likewise, but a REINDEX would supply it
};

inline FilteredRows<> passed_rows(std::span<const uint32_t> rows) {
    FilteredRows<> filtered;
    filtered.passed.reserve(rows.size());
    for (const uint32_t row : rows) filtered.passed.push_back({row, {}});
    return filtered;
}

// `option` is the value that the index was built with. A concurrent merge can end a call early with an
// exception, and the caller then tries again.
template <class Bound = NoBound>
using SegmentFilter = std::function<FilteredRows<Bound>(const Segment& segment, int option)>;

}  // namespace gm
