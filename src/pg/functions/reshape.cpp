// Graphs made from a graph: graph_subgraph(), graph_components() and graph_relabel().
#include "base/error.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/kept_graph.hpp"
#include "reshape/parts.hpp"
#include "reshape/relabel.hpp"

extern "C" {
#include "utils/array.h"
}

namespace gm::pg {
namespace {

std::vector<std::string_view> names_in(const Arguments& arguments, const std::string& list) {
    std::vector<std::string_view> names;
    for (const OptionalText name : text_array_from(arguments.datum(list), list)) {
        if (!name) {
            throw Error(sqlstate::kNullValue, list + " must not contain null",
                        "Take it out with array_remove(" + list + ", NULL).");
        }
        names.push_back(*name);
    }
    return names;
}

}  // namespace

GM_FUNCTION(graph_subgraph) {
    const Arguments arguments(fcinfo);
    const std::vector<std::string_view> ids = names_in(arguments, "ids");
    const auto hops = static_cast<uint32_t>(arguments.integer("hops", 0));
    if (const std::shared_ptr<KeptGraph> kept = kept_graph(arguments.datum("graph")))
        return to_datum(dumpable(reshape::region(kept->graph, kept->properties.get(), ids, hops)));
    const Graph graph = arguments.graph("graph");
    return to_datum(dumpable(reshape::region(graph, Properties(graph), ids, hops)));
}

GM_FUNCTION(graph_components) {
    const Arguments arguments(fcinfo);
    const Oid type = graph_type_in(arguments.extension_schema());
    ArrayBuildState* array = guarded([&] { return initArrayResult(type, CurrentMemoryContext, false); });
    reshape::for_each_component(arguments.graph("graph"), [&](const Graph& component) {
        const Datum element = to_datum(dumpable(component));
        guarded([&] { accumArrayResult(array, element, false, type, CurrentMemoryContext); });
        pfree(DatumGetPointer(element));
    });
    return guarded([&] { return makeArrayResult(array, CurrentMemoryContext); });
}

GM_FUNCTION(graph_relabel) {
    const Arguments arguments(fcinfo);
    const Graph graph = arguments.graph("graph");
    const bool keep_labels = arguments.boolean("keep_labels");
    const Graph result = reshape::relabelled(graph, names_in(arguments, "node_keys"),
                                             names_in(arguments, "edge_keys"), keep_labels);
    static OncePerStatement once;
    if (!keep_labels && Properties(result).edge_count() < Properties(graph).edge_count() && once.spend()) {
        notice("parallel edges that differed only in their labels have become one",
               "Keep the labels, or give each such edge a property of its own.");
    }
    return to_datum(dumpable(result));
}

}  // namespace gm::pg
