#include "pg/functions/two_graphs.hpp"

#include "base/error.hpp"

namespace gm::pg {

void tell_of_lost_direction(const Graph& a, const Graph& b) {
    static OncePerStatement once;
    if (alignment::differ_in_direction(a, b) && once.spend()) {
        notice("a directed graph is compared with an undirected one, so direction is ignored",
               "Opposite arcs with one label then count as one edge.");
    }
}

TwoGraphs::TwoGraphs(Datum first, Datum second, bool directed)
    : a(graph_from(first)), b(graph_from(second)), pair(a, b, directed) {
    if (directed) tell_of_lost_direction(a, b);
}

Mapping TwoGraphs::seeds(const Arguments& arguments) const {
    if (arguments.is_null("seeds")) return {};
    return mapping_from(arguments.datum("seeds"), a, b, {"seeds", "first graph", "second graph", false});
}

}  // namespace gm::pg
