// TALE's searches and alignments. Its index is in tale_index.cpp.
#include <algorithm>

#include "base/error.hpp"
#include "pg/functions/query_needs.hpp"
#include "pg/functions/tale_index.hpp"
#include "pg/search/groups.hpp"
#include "pg/search/search.hpp"
#include "tale/rank/ranking.hpp"

namespace gm::pg {
namespace {

// In a smaller collection the user can judge the rows by eye.
constexpr int64_t kGraphsWorthAChanceNotice = 100;

tale::Parameters tale_parameters(const Arguments& arguments) {
    const tale::Parameters parameters{
        arguments.real("rho"), arguments.real("p_imp"), tale::importance_named(arguments.text("importance")),
        arguments.boolean("refine") ? tale::Method::Refined : tale::Method::Published,
        static_cast<uint32_t>(arguments.integer("per_graph", 1))};
    parameters.check();
    return parameters;
}

tale::Limits tale_limits(const Arguments& arguments) {
    return {arguments.optional_integer("top_k", 1), arguments.optional_integer("max_candidates", 1)};
}

std::optional<bool> ordered_argument(const Arguments& arguments) {
    return arguments.is_null("ordered") ? std::nullopt : std::optional(arguments.boolean("ordered"));
}

// Preparing a large query for forecasts and evidence takes as long as aligning it, so it is worth finding out
// whether the collection is too small to need them.
bool is_large_query_among_few(const Search& search) {
    constexpr uint64_t kLargeQuery = 2000;
    return tale::size_of(search.query().graph()) >= kLargeQuery &&
           search.has_fewer_graphs_than(kGraphsWorthAChanceNotice);
}

std::vector<tale::Ranked> tale_ranking(Search& search, const tale::Question& question, tale::Limits limits) {
    const tale::Forecaster forecaster(question, limits.has_shortlist());
    search.expect_slow_rows();
    return tale::best_matches(forecaster, limits,
                              search.filter<tale::Forecast>(kNeighbourhoodIndex, forecaster.filter()),
                              mapping_namer(search.query()));
}

// A row that holds the whole query gets no notice, even where chance would give such a row too.
bool looks_like_chance(const std::vector<tale::Ranked>& rows, int64_t graphs) {
    const auto stands_out = [&](const tale::Ranked& row) {
        return row.figures.coverage == 1 || tale::e_value(row.figures.evidence, graphs) < 1;
    };
    return graphs >= kGraphsWorthAChanceNotice && !rows.empty() && std::ranges::none_of(rows, stands_out);
}

// The first test uses the count of all graphs, hidden ones included. A match that beats chance among those
// also beats it among the visible ones, which then need not be counted.
void notice_if_chance(const std::vector<tale::Ranked>& rows, Search& search) {
    if (!looks_like_chance(rows, search.graphs_seen())) return;
    const int64_t graphs = search.indexes_have_hidden_rows() ? static_cast<int64_t>(search.count_graphs())
                                                             : search.graphs_seen();
    if (!looks_like_chance(rows, graphs)) return;
    notice("the best match is no better than chance would give among " + counted(graphs, "graph"),
           "The score favours large graphs. To find those that are related to the query, use tale_search.");
}

// To TALE two labels match or they do not.
void tell_of_unused_costs(const Query& query) {
    static OncePerStatement once;
    if (once.is_spent() || !query.has_costs() || !once.spend()) return;
    notice(
        "the costs in the groups table are ignored, so labels that share a group match fully",
        "graph_align() weighs how alike nodes are, by a table of scores. saga_match() and graph_diff() use "
        "the costs.");
}

}  // namespace

GM_FUNCTION(tale_match) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const tale::Parameters parameters = tale_parameters(arguments);
    tale::Limits limits = tale_limits(arguments);
    Search search(arguments);
    if (!search.has_query()) return search.finish(rows);

    tell_of_unused_costs(search.query());
    const tale::Plan plan(search.query(), parameters);
    tale::Question question(plan, tale::Measure::Coverage, false);
    question.weighs_texture = false;  // evidence is only for the notice
    if (is_large_query_among_few(search)) {
        question.weighs_evidence = false;
        // They would all be on the shortlist.
        if (limits.max_candidates >= kGraphsWorthAChanceNotice) limits.max_candidates.reset();
    }
    const std::vector<tale::Ranked> best = tale_ranking(search, question, limits);
    int32_t rank = 0;
    for (const auto& [key, figures, mapping, details] : best)
        rows.add({++rank, key, figures.coverage, figures.nodes, figures.edges, JsonbBytes{mapping}});
    explain_poor_result(search.query(), arguments);
    if (question.weighs_evidence) notice_if_chance(best, search);
    return search.finish(rows);
}

GM_FUNCTION(tale_align) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const tale::Parameters parameters = tale_parameters(arguments);
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    const Query query = make_query(arguments.graph("query"), arguments);
    const Graph target = arguments.graph("target");
    tell_of_unused_costs(query);
    const tale::Plan plan(query, parameters);
    tale::Question question(plan, tale::Measure::Coverage, false);
    question.weighs_evidence = false;
    for (const auto& [figures, mapping] : tale::Comparer(question).compare(target))
        rows.add({figures.coverage, figures.nodes, figures.edges, NamedMapping(query, target, mapping)});
    return rows.done();
}

GM_FUNCTION(tale_search) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const tale::Measure measure = tale::measure_named(arguments.text("rank_by"));
    const tale::Limits limits = tale_limits(arguments);
    Search search(arguments);
    if (!search.has_query()) return search.finish(rows);
    if (!arguments.is_null("among"))
        search.limit_to(arguments.datum("among"), arguments.boolean("missing_ok"));

    tell_of_unused_costs(search.query());
    const tale::Plan plan(search.query(), {});
    const std::vector<tale::Ranked> best =
        tale_ranking(search, {plan, measure, ordered_argument(arguments)}, limits);
    explain_poor_result(search.query(), arguments);
    const uint64_t graphs = search.count_graphs();
    int32_t rank = 0;
    for (const auto& [key, figures, mapping, details] : best) {
        rows.add({++rank, key, tale::e_value(figures.evidence, graphs), figures.evidence, figures.coverage,
                  figures.similarity, figures.nodes, figures.edges, JsonbBytes{mapping}});
    }
    return search.finish(rows);
}

GM_FUNCTION(tale_compare) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const tale::Measure measure = tale::measure_named(arguments.text("rank_by"));
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    const Query query = make_query(arguments.graph("query"), arguments);
    const Graph target = arguments.graph("target");
    tell_of_unused_costs(query);
    const tale::Plan plan(query, {});
    const tale::Question question(plan, measure, ordered_argument(arguments));
    for (const auto& [figures, mapping] : tale::Comparer(question).compare(target)) {
        rows.add({figures.evidence, figures.coverage, figures.similarity, figures.nodes, figures.edges,
                  NamedMapping(query, target, mapping)});
    }
    return rows.done();
}

}  // namespace gm::pg
