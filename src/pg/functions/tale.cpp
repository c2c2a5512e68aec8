// TALE's SQL functions and its operator class.
#include "base/bytes.hpp"
#include "base/error.hpp"
#include "pg/functions/tale_ranking.hpp"
#include "pg/index/directory.hpp"
#include "pg/index/inspect.hpp"
#include "pg/search/build_index.hpp"
#include "pg/search/groups.hpp"
#include "tale/index/neighbourhood.hpp"
#include "tale/index/nh_index.hpp"
#include "tale/match/aligner.hpp"

namespace gm::pg {
namespace {

const IndexKind kNeighbourhoodIndex{
    1, "nh", "graph_nh_ops", "tale_build_index", kArrayBitsOption, tale::make_nh_builder, nullptr};

tale::Parameters tale_parameters(const Arguments& arguments) {
    const tale::Parameters parameters{
        arguments.real("rho"), arguments.real("p_imp"), tale::importance_named(arguments.text("importance")),
        arguments.boolean("refine"), static_cast<uint32_t>(arguments.integer("per_graph", 1))};
    parameters.check();
    return parameters;
}

}  // namespace

GM_FUNCTION(tale_match) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const tale::Parameters parameters = tale_parameters(arguments);
    const std::optional<size_t> top_k = arguments.optional_integer("top_k", 1);
    const std::optional<size_t> max_candidates = arguments.optional_integer("max_candidates", 1);
    Search search(arguments);
    if (!search.has_query()) return search.finish(rows);

    const tale::Plan plan(search.query(), parameters);
    int32_t rank = 0;
    for (const TaleRow& row : best_tale_matches(search, plan, kNeighbourhoodIndex, top_k, max_candidates)) {
        rows.add({++rank, row.key, row.score, row.nodes, row.edges, row.mapping});
    }
    return search.finish(rows);
}

GM_FUNCTION(tale_align) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const tale::Parameters parameters = tale_parameters(arguments);
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    const Query query = make_query(arguments.graph("query"), arguments);
    const Graph target = arguments.graph("target");
    const tale::Plan plan(query, parameters);
    for (const tale::Match& match : tale::Aligner(plan).align(target)) {
        rows.add({match.score, match.nodes, match.edges, NamedMapping(query, target, match.mapping)});
    }
    return rows.done();
}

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
