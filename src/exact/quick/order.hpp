// The order in which the quick search assigns the query's nodes.
#pragma once

#include <vector>

#include "exact/problem/problem.hpp"
#include "exact/problem/query_shape.hpp"

namespace gm::exact {

// After the root and any other anchors, next comes the node that is likeliest to fail. Leaves that no joint
// test involves come last. Of the rest, those that an edge or a path leads to come first, and of those the
// one with most neighbours placed, then completing most joint tests, then on a cycle, then with a label that
// is rare in the query, then of high degree.
std::vector<Node> search_order(const Problem& problem, const QueryShape& shape, Node root);

}  // namespace gm::exact
