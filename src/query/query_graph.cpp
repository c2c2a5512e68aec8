#include "query/query_graph.hpp"

#include "base/error.hpp"
#include "graph/builder.hpp"

namespace gm {

QueryGraph::QueryGraph(Graph graph, bool use_direction)
    : graph_(std::move(graph)), by_id_(graph_.nodes_by_id()), directed_(use_direction && graph_.directed()) {
    if (graph_.node_count() == 0) {
        throw Error(sqlstate::kInvalidParameter, "the query graph is empty",
                    "Give a query with at least one node.");
    }
    if (graph_.directed()) undirected_ = without_direction(graph_);
}

}  // namespace gm
