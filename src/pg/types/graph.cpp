// The graph type: input and output, comparison, and the accessors.
#include "base/hash.hpp"
#include "formats/molecules/one_molecule.hpp"
#include "graph/properties.hpp"
#include "graph/text.hpp"
#include "graph/wire.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/settings.hpp"

namespace gm::pg {
namespace {

// Index code calls comparisons and hashes in long-lived memory, so they free what they detoast.
void free_if_copy(std::string_view bytes, Datum original) {
    const char* start = DatumGetPointer(original);
    if (bytes.data() != start + VARHDRSZ && bytes.data() != start + VARHDRSZ_SHORT) {
        pfree(const_cast<char*>(bytes.data() - VARHDRSZ));
    }
}

// Equal graphs have equal bytes. The order means nothing more than that.
int compare(FunctionCallInfo fcinfo) {
    const std::string_view a = bytes_from(PG_GETARG_DATUM(0));
    const std::string_view b = bytes_from(PG_GETARG_DATUM(1));
    const int order = a.size() != b.size() ? (a.size() < b.size() ? -1 : 1) : a.compare(b);
    free_if_copy(a, PG_GETARG_DATUM(0));
    free_if_copy(b, PG_GETARG_DATUM(1));
    return order;
}

uint32_t hash_of(Datum graph) {
    const std::string_view bytes = bytes_from(graph);
    const uint32_t hash = checksum(bytes);
    free_if_copy(bytes, graph);
    return hash;
}

}  // namespace

GM_FUNCTION(graph_in) {
    const NoMemoryLimit memory = memory_for_input();
    const std::string_view text = from_server_encoding(PG_GETARG_CSTRING(0));
    const auto parse = [](std::string_view all) { return parse_graph_with_notices(all, notice_of_number); };
    return to_datum(dumpable(formats::hinting_at_chemistry(text, parse)));
}

GM_FUNCTION(graph_out) {
    const NoMemoryLimit no_limit;
    return CStringGetDatum(to_server_encoding(print_graph(graph_from(PG_GETARG_DATUM(0)))));
}

GM_FUNCTION(graph_recv) {
    const NoMemoryLimit memory = memory_for_input();
    return to_datum(dumpable(graph_from_wire(rest_of_message(PG_GETARG_DATUM(0)))));
}

GM_FUNCTION(graph_send) {
    const NoMemoryLimit no_limit;
    return to_datum(Bytes{graph_to_wire(graph_from(PG_GETARG_DATUM(0)))});
}

GM_FUNCTION(graph_cmp) {
    PG_RETURN_INT32(compare(fcinfo));
}

GM_FUNCTION(graph_eq) {
    PG_RETURN_BOOL(compare(fcinfo) == 0);
}

GM_FUNCTION(graph_ne) {
    PG_RETURN_BOOL(compare(fcinfo) != 0);
}

GM_FUNCTION(graph_lt) {
    PG_RETURN_BOOL(compare(fcinfo) < 0);
}

GM_FUNCTION(graph_le) {
    PG_RETURN_BOOL(compare(fcinfo) <= 0);
}

GM_FUNCTION(graph_gt) {
    PG_RETURN_BOOL(compare(fcinfo) > 0);
}

GM_FUNCTION(graph_ge) {
    PG_RETURN_BOOL(compare(fcinfo) >= 0);
}

GM_FUNCTION(graph_hash) {
    PG_RETURN_UINT32(hash_of(PG_GETARG_DATUM(0)));
}

// PostgreSQL requires that the seed 0 gives the plain hash in the low half.
GM_FUNCTION(graph_hash_extended) {
    const uint64_t hash = hash_of(PG_GETARG_DATUM(0));
    const uint64_t seed = PG_GETARG_INT64(1);
    PG_RETURN_UINT64(seed == 0 ? hash : hash_combine(seed, hash));
}

GM_FUNCTION(graph_node_count) {
    return to_datum(graph_from(PG_GETARG_DATUM(0)).node_count());
}

GM_FUNCTION(graph_edge_count) {
    const Graph graph = graph_from(PG_GETARG_DATUM(0));
    return to_datum(Properties(graph).edge_count());
}

GM_FUNCTION(graph_is_directed) {
    return to_datum(graph_from(PG_GETARG_DATUM(0)).directed());
}

GM_FUNCTION(graph_nodes) {
    Rows rows(fcinfo);
    const Graph graph = graph_from(PG_GETARG_DATUM(0));
    for (const Node node : graph.nodes_by_id()) rows.add({graph.id(node), graph.optional_label(node)});
    return rows.done();
}

GM_FUNCTION(graph_edges) {
    Rows rows(fcinfo);
    const Graph graph = graph_from(PG_GETARG_DATUM(0));
    for (const Edge& edge : Properties(graph).edges_by_id()) {
        rows.add({graph.id(edge.source), graph.id(edge.target), graph.optional_edge_label(edge.label)});
    }
    return rows.done();
}

GM_FUNCTION(graph_node_properties) {
    Rows rows(fcinfo);
    const Graph graph = graph_from(PG_GETARG_DATUM(0));
    const Properties properties(graph);
    for (const Node node : graph.nodes_by_id()) {
        rows.add({graph.id(node), graph.optional_label(node),
                  JsonText{json_object(properties.node_columns(), node)}});
    }
    return rows.done();
}

GM_FUNCTION(graph_edge_properties) {
    Rows rows(fcinfo);
    const Graph graph = graph_from(PG_GETARG_DATUM(0));
    const Properties properties(graph);
    for (const NumberedEdge& edge : properties.edges_by_id()) {
        rows.add({graph.id(edge.source), graph.id(edge.target), graph.optional_edge_label(edge.label),
                  JsonText{json_object(properties.edge_columns(), edge.number)}});
    }
    return rows.done();
}

GM_FUNCTION(graph_without_properties) {
    return to_datum(Bytes{graph_from(PG_GETARG_DATUM(0)).topology_bytes()});
}

}  // namespace gm::pg
