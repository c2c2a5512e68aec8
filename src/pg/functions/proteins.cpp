// The functions that use the coordinates of a protein.
#include "pg/functions/tale_index.hpp"
#include "pg/search/search.hpp"
#include "protein/aligner.hpp"
#include "protein/ranking.hpp"
#include "protein/tuning.hpp"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/array.h"
}

namespace gm::pg {
namespace {

// A vector of three numbers, or a matrix of three such rows.
RawDatum array_of(std::initializer_list<protein::Vec3> rows) {
    std::vector<Datum> cells;
    for (const protein::Vec3& row : rows)
        cells.insert(cells.end(), {Float8GetDatum(row.x), Float8GetDatum(row.y), Float8GetDatum(row.z)});
    std::array sizes{3, 3}, lower_bounds{1, 1};
    return {guarded([&] {
        return PointerGetDatum(construct_md_array(cells.data(), nullptr, rows.size() == 1 ? 1 : 2,
                                                  sizes.data(), lower_bounds.data(), FLOAT8OID,
                                                  sizeof(double), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
    })};
}

}  // namespace

GM_FUNCTION(protein_align) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    const Graph query_graph = arguments.graph("query"), target_graph = arguments.graph("target");
    protein::Structure query, target;
    query.read(query_graph, "the query");
    target.read(target_graph, "the target");
    protein::Alignment pairs;
    if (!arguments.is_null("mapping")) {
        pairs = pairs_of(mapping_from(arguments.datum("mapping"), query_graph, target_graph), query, target);
    } else if (query.size() > 0 && target.size() > 0) {
        protein::require_alignable(query_graph);
        protein::require_alignable(target_graph);
        pairs = protein::Aligner(query).align(target);
    }
    if (pairs.empty()) return rows.done();

    const protein::Comparison result = compare(query, target, pairs, protein::kThoroughHalvings);
    const auto& [rotation, translation] = result.motion;
    rows.add({result.tm_query, result.tm_target, result.rmsd, result.aligned, result.identity,
              array_of({rotation.row_copy(0), rotation.row_copy(1), rotation.row_copy(2)}),
              array_of({translation}),
              NamedMapping(query_graph, target_graph, mapping_of(pairs, query, target))});
    return rows.done();
}

GM_FUNCTION(protein_search) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const tale::Limits limits{arguments.optional_integer("top_k", 1),
                              arguments.optional_integer("max_candidates", 1)};
    Search search(arguments);
    if (!search.has_query()) return search.finish(rows);
    if (!arguments.is_null("among")) search.limit_to(arguments.datum("among"), false);

    protein::Structure query;
    query.read(search.query().graph(), "the query");
    protein::require_alignable(query.graph());
    const tale::Plan plan(search.query(), {});
    const tale::Question question(plan, tale::Measure::Evidence, true);
    const tale::Forecaster forecaster(question, limits.has_shortlist());
    search.expect_slow_rows();
    const std::vector<protein::Relative> best = protein::best_relatives(
        query, forecaster, limits, search.filter<tale::Forecast>(kNeighbourhoodIndex, forecaster.filter()),
        mapping_namer(search.query()));
    const uint64_t graphs = search.count_graphs();
    int32_t rank = 0;
    for (const auto& [key, evidence, result, mapping] : best) {
        rows.add({++rank, key, tale::e_value(evidence, graphs), result.tm_query, result.tm_target,
                  result.rmsd, result.aligned, result.identity, JsonbBytes{mapping}});
    }
    return search.finish(rows);
}

}  // namespace gm::pg
