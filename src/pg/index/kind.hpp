// What sets one operator class apart. Each paper defines one, and its support function returns it.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "pg/index/options.hpp"
#include "query/any_query.hpp"
#include "segment/segment.hpp"

namespace gm::pg {

// A row of a segment that passes a filter. The note is the filter's own, and comes back with the row's graph.
struct Hit {
    uint32_t row;
    uint64_t note = 0;
};

// Adds the rows that pass, ascending. `option` is the value that the index was built with.
// A concurrent merge can end a call early with an exception, which the caller deals with.
using SegmentFilter = std::function<void(const Segment& segment, int option, std::vector<Hit>& hits)>;

// For `<->`.
struct Ordering {
    // Keeps every row. A note is the bits of a double that the row's distance from the query is not below.
    SegmentFilter (*bounds)(const Graph& query);
    // The rows of which it can say nothing, because an earlier version indexed them.
    uint32_t (*outdated_rows)(const Segment& segment);
};

struct IndexKind {
    uint32_t number;   // stored in the meta page
    const char* name;  // for naming indexes
    const char* operator_class;
    const char* build_function;
    const IndexOption& option;
    std::unique_ptr<SegmentBuilder> (*make_builder)(int option);
    // For `@>`: keeps every row that contains the query, which outlives the filter. Null without operators.
    SegmentFilter (*containment_filter)(const AnyQuery& query);
    const Ordering* ordering = nullptr;
};

// Null if the index is not of the graphmatch access method. It may be a partitioned index.
const IndexKind* kind_of(Relation index);

}  // namespace gm::pg
