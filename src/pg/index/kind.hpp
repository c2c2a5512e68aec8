// What sets one operator class apart. Its support function returns it.
#pragma once

#include <memory>

#include "pg/index/options.hpp"
#include "query/any_query.hpp"
#include "search/segment_filter.hpp"

namespace gm::pg {

// The number of the support function, which is called graph_NAME_support after its kind.
inline constexpr uint16 kKindSupportFunction = 1;

struct IndexKind {
    uint32_t number;   // stored in the meta page
    const char* name;  // for naming its indexes and its support function
    const char* operator_class;
    const char* build_function;  // null if no search function needs such an index
    const IndexOption& option;
    std::unique_ptr<SegmentBuilder> (*make_builder)(int option);
    // For `@>`: keeps every row that contains the query, which outlives the filter. Null without operators.
    SegmentFilter<> (*containment_filter)(const AnyQuery& query);
    // Its segments hold a FeatureIndex, which serves `<->`, `<@` and the thresholds on distance and edits.
    bool has_features = false;
};

// Null if the index is not of the graphmatch access method. It may be a partitioned index.
const IndexKind* kind_of(Relation index);

}  // namespace gm::pg
