// Counts the induced mappings of a small query from plain counts, by inclusion and exclusion.
//
// A plain count ends early, with a product for the last nodes. An induced one cannot, since any two of them
// might be adjacent. But the mappings of the path a-b-c that are not induced are just those of the triangle.
// In general, each set of edges that the query lacks gives a query, whose count is added if the set is even
// and subtracted if it is odd.
#pragma once

#include <optional>

#include "exact/problem/problem.hpp"
#include "exact/problem/query_shape.hpp"

namespace gm::exact {

// Nothing if the method does not apply to the problem, or a plain count is too large.
std::optional<uint64_t> count_induced_by_subtraction(const Problem& problem, const QueryShape& shape);

}  // namespace gm::exact
