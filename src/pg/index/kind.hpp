// What sets one operator class apart. Each paper defines one, and its support function returns it.
#pragma once

#include <memory>

#include "pg/index/options.hpp"
#include "query/any_query.hpp"
#include "search/segment_filter.hpp"

namespace gm::pg {

// The number of the support function, which is called graph_NAME_support after its kind.
inline constexpr uint16 kKindSupportFunction = 1;

// For `<->`.
struct Ordering {
    // Passes every row, with a number that its distance from the query is not below.
    SegmentFilter<double> (*bounds)(const Graph& query);
    // The rows of which it can say nothing, because an earlier version indexed them.
    uint32_t (*outdated_rows)(const Segment& segment);
};

struct IndexKind {
    uint32_t number;   // stored in the meta page
    const char* name;  // for naming its indexes and its support function
    const char* operator_class;
    const char* build_function;
    const IndexOption& option;
    std::unique_ptr<SegmentBuilder> (*make_builder)(int option);
    // For `@>`: keeps every row that contains the query, which outlives the filter. Null without operators.
    SegmentFilter<> (*containment_filter)(const AnyQuery& query);
    const Ordering* ordering = nullptr;
};

// Null if the index is not of the graphmatch access method. It may be a partitioned index.
const IndexKind* kind_of(Relation index);

}  // namespace gm::pg
