// SAGA's SQL functions and its operator class.
#include "pg/functions/saga.hpp"

#include <charconv>

#include "base/error.hpp"
#include "base/string_table.hpp"
#include "pg/search/build_index.hpp"
#include "pg/search/groups.hpp"
#include "pg/search/search.hpp"
#include "saga/index/index.hpp"
#include "saga/match/matcher.hpp"
#include "saga/rank/ranking.hpp"

namespace gm::pg {
namespace {

// The arguments that equation 1 needs, but for gap_costs, which only a query gives a meaning.
saga::Parameters weights_from(const Arguments& arguments) {
    saga::Parameters parameters;
    parameters.w_e = arguments.real("w_e");
    parameters.w_n = arguments.real("w_n");
    parameters.w_g = arguments.real("w_g");
    parameters.gap_cost = arguments.real("gap_cost");
    saga::check(parameters);
    return parameters;
}

saga::Parameters saga_parameters(const Arguments& arguments) {
    saga::Parameters parameters = weights_from(arguments);
    parameters.p_gap = arguments.real("p_gap");
    parameters.k = arguments.integer("k");
    parameters.d_max = arguments.integer("d_max");
    parameters.max_pair_dist = arguments.real("max_pair_dist");
    parameters.min_nodes = arguments.optional_integer("min_nodes");
    parameters.max_steps = arguments.integer("max_steps");
    saga::check(parameters);
    return parameters;
}

double gap_cost_from(const std::string& id, const std::string& text) {
    double cost = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), cost);
    if (error == std::errc() && end == text.data() + text.size()) return cost;
    throw Error(
        sqlstate::kInvalidParameter,
        "the cost of node " + in_quotes(id) + " in gap_costs must be a float8, not " + in_quotes(text),
        R"(Give a number greater than 0, or "Infinity" to forbid the gap.)");
}

saga::Model make_model(const Query& query, saga::Parameters parameters, const Arguments& arguments) {
    if (arguments.is_null("gap_costs")) return {query, std::move(parameters)};
    const StringTable ids = query.graph().id_table();
    for (const auto& [id, text] : flat_object_from(arguments.datum("gap_costs"), "gap_costs")) {
        const Node node = ids.find(id);
        if (node == StringTable::kAbsent) {
            throw Error(sqlstate::kInvalidParameter,
                        "gap_costs names node " + in_quotes(id) + ", which is not in the query",
                        R"(Write it as {"query node id": cost, ...}.)");
        }
        if (text) parameters.gap_costs.push_back({node, gap_cost_from(id, *text)});
    }
    return {query, std::move(parameters)};
}

saga::Sampling sampling_from(const Arguments& arguments) {
    const auto shuffles = static_cast<uint64_t>(arguments.integer("random_graphs", 0));
    return {shuffles, arguments.integer("seed")};
}

// A search that ran out of steps before any match gives no row, and so no `optimal` column. This notice takes
// its place.
void report_undecided(int64_t graphs) {
    if (graphs == 0) return;
    notice("the step budget ran out before any match was found in " + counted(graphs, "graph"),
           "Raise max_steps to learn whether there is one.");
}

}  // namespace

const IndexKind kFragmentIndex{3,
                               "fragment",
                               "graph_fragment_ops",
                               "saga_build_index",
                               kMaxDistanceOption,
                               saga::make_index_builder,
                               nullptr};

GM_FUNCTION(saga_match) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const saga::Parameters parameters = saga_parameters(arguments);
    const std::optional<size_t> top_k = arguments.optional_integer("top_k", 1);
    const saga::Sampling sampling = sampling_from(arguments);
    Search search(arguments);
    if (!search.has_query()) return search.finish(rows);

    const saga::Model model = make_model(search.query(), parameters, arguments);
    saga::MonteCarlo monte_carlo(model, sampling);
    const saga::ClosestMatches closest = saga::closest_matches(
        model, top_k, search.filter(kFragmentIndex, saga::candidate_filter(model, monte_carlo)), monte_carlo,
        mapping_namer(search.query()));
    report_undecided(closest.undecided);
    int32_t rank = 0;
    for (const auto& [key, score, optimal, mapping] : closest.rows) {
        rows.add({++rank, key, score.distance, score.struct_dist, score.node_mismatches, score.node_gaps,
                  score.matched_nodes, optimal, monte_carlo.p_value(score), JsonbBytes{mapping}});
    }
    return search.finish(rows);
}

GM_FUNCTION(saga_align) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const saga::Parameters parameters = saga_parameters(arguments);
    const saga::Sampling sampling = sampling_from(arguments);
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    const Query query = make_query(arguments.graph("query"), arguments);
    const saga::Model model = make_model(query, parameters, arguments);
    const Graph target = arguments.graph("target");
    const auto [match, optimal] = saga::Matcher(model).match(target);
    if (!match) {
        report_undecided(optimal ? 0 : 1);
        return rows.done();
    }
    const saga::Score& score = match->score;
    saga::MonteCarlo monte_carlo(model, sampling);
    monte_carlo.add(
        1, [&](size_t) { return target.bytes(); }, score.distance);
    rows.add({score.distance, score.struct_dist, score.node_mismatches, score.node_gaps, score.matched_nodes,
              optimal, monte_carlo.p_value(score), NamedMapping(query, target, match->mapping)});
    return rows.done();
}

GM_FUNCTION(saga_distance) {
    const Arguments arguments(fcinfo);
    const saga::Parameters parameters = weights_from(arguments);
    if (arguments.is_null("query") || arguments.is_null("target") || arguments.is_null("mapping"))
        PG_RETURN_NULL();

    const Query query = make_query(arguments.graph("query"), arguments);
    const Graph target = arguments.graph("target");
    const Mapping mapping = mapping_from(arguments.datum("mapping"), query.graph(), target);
    Pairing pairing(query);
    pairing.bind(target);
    PG_RETURN_FLOAT8(make_model(query, parameters, arguments).score(pairing, mapping).distance);
}

GM_FUNCTION(saga_build_index) {
    return build_index(fcinfo, kFragmentIndex);
}

GM_FUNCTION(graph_fragment_support) {
    PG_RETURN_POINTER(&kFragmentIndex);
}

}  // namespace gm::pg
