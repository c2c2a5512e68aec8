// A match, and how it is made from the mapping that a search found.
#pragma once

#include <vector>

#include "query/pairing.hpp"

namespace gm::sigma {

struct Match {
    Mapping mapping;
    // One for each deletion. They run and are ordered as Graph::edges_by_id() has the query's.
    std::vector<Edge> missing_edges;
};

// `query` is the query as the user gave it.
std::vector<Edge> list_missing_edges(const Pairing& pairing, const Graph& query, const Mapping& mapping);

// Takes away the partners of the nodes that have lost all their edges.
void drop_edgeless_nodes(const Pairing& pairing, Match& match);

}  // namespace gm::sigma
