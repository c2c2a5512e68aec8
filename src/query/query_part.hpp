// Some of a query's nodes and edges, as a query of its own whose labels match what they match in the whole.
#pragma once

#include <span>
#include <vector>

#include "query/query.hpp"

namespace gm {

struct QueryPart {
    // `form` is the whole query's graph, with or without direction. The part has the edges, their ends, and
    // `more_nodes`. Its mismatches cost nothing.
    QueryPart(const Query& whole, const Graph& form, std::span<const Edge> edges,
              std::span<const Node> more_nodes);

    Query query;
    std::vector<Node> nodes;  // for each of the part's, its number in the whole
};

}  // namespace gm
