// The NH-Index's operator class, and the functions that build it and look inside it.
#include "pg/functions/tale_index.hpp"

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "pg/bridge/call.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/index/directory.hpp"
#include "pg/index/inspect.hpp"
#include "pg/search/build_index.hpp"
#include "tale/index/neighbourhood.hpp"
#include "tale/index/nh_index.hpp"

namespace gm::pg {
const IndexKind kNeighbourhoodIndex{
    1, "nh", "graph_nh_ops", "tale_build_index", kArrayBitsOption, tale::make_nh_builder, nullptr, true};

GM_FUNCTION(tale_build_index) {
    return build_index(fcinfo, kNeighbourhoodIndex);
}

GM_FUNCTION(graph_nh_support) {
    PG_RETURN_POINTER(&kNeighbourhoodIndex);
}

GM_FUNCTION(graph_neighborhoods) {
    Rows rows(fcinfo);
    const Graph graph = graph_from(PG_GETARG_DATUM(0));
    const int32 s_bit = kArrayBitsOption.checked(PG_GETARG_INT32(1));
    const std::vector<uint32_t> positions = tale::array_positions(graph, s_bit);
    const std::vector<uint32_t> connections = tale::neighbour_connections(graph);
    for (const Node node : graph.nodes_by_id()) {
        // A varbit is its length, and then its bits from the top of each byte down.
        std::string array;
        append_fixed(array, s_bit);
        array.resize(sizeof s_bit + (s_bit + 7) / 8);
        for (const Node other : graph.neighbours(node)) {
            const uint32_t position = positions[graph.label(other)];
            if (graph.label(other) != kNoLabel)
                array[sizeof s_bit + position / 8] |= static_cast<char>(0x80U >> position % 8);
        }
        rows.add({graph.id(node), graph.optional_label(node), graph.degree(node), connections[node],
                  Bytes{array}});
    }
    return rows.done();
}

GM_FUNCTION(tale_index_entries) {
    Rows rows(fcinfo);
    inspect_index(PG_GETARG_OID(0), [&](Relation table, Relation index) {
        if (kind_of(index) != &kNeighbourhoodIndex) {
            throw Error(sqlstate::kWrongObjectType,
                        in_quotes(relation_name(PG_GETARG_OID(0))) + " is not an NH-Index",
                        "Pass an index that uses graph_nh_ops, such as tale_build_index() returns.");
        }
        tale::for_each_entry(
            Segment(visible_rows_as_segment(table, index)), Directory::read(index).fixed.option,
            [&](OptionalText label, const tale::Run& run, std::string_view bitmap) {
                rows.add({label, run.degree, run.connections, run.last - run.first, Bytes{bitmap}});
            });
    });
    return rows.done();
}

}  // namespace gm::pg
