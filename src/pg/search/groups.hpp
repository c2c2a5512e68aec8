// The arguments `groups` and `directed`, which every search and alignment takes.
#pragma once

#include "pg/bridge/call.hpp"
#include "query/any_query.hpp"

namespace gm::pg {

// Reads only the groups that the graph's labels are in, through the executor, so privileges and row-level
// security apply, and an index on the groups table helps.
Query make_query(Graph graph, const Arguments& arguments);

// The same for the argument `query`, which is a graph or a graphquery. The query owns its bytes.
AnyQuery make_query(const Arguments& arguments, bool lists_edges = false);

}  // namespace gm::pg
