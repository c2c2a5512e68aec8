// A query of either kind, for exact search, which takes patterns as well as graphs.
#pragma once

#include <variant>

#include "query/conditions/skeleton.hpp"
#include "query/query.hpp"

namespace gm {

using AnyQuery = std::variant<Query, pattern::Skeleton>;

inline const QueryGraph& query_graph(const AnyQuery& query) {
    return std::visit([](const QueryGraph& either) -> const QueryGraph& { return either; }, query);
}

}  // namespace gm
