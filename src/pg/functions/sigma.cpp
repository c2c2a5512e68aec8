// SIGMA's SQL functions. Its index is SING's.
#include "algorithms/by_key.hpp"
#include "pg/functions/query_needs.hpp"
#include "pg/functions/sing.hpp"
#include "pg/search/build_index.hpp"
#include "pg/search/search.hpp"
#include "sigma/filter/filter.hpp"
#include "sigma/match/matcher.hpp"

namespace gm::pg {
namespace {

struct MatchRow {
    uint32_t deletions;
    NamedEdges missing_edges;
    NamedMapping mapping;
};

// A row's bound is the fewest deletions that it can need.
using BoundedRow = CandidateRow<uint32_t>;

CandidateStream<uint32_t> filter_by_bound(Search& search, sigma::FilterParameters parameters) {
    return search.filter<uint32_t>(kPathIndex, [&](const Segment& segment, int path_length) {
        parameters.path_length = path_length;
        FilteredRows<uint32_t> rows;
        for (const sigma::Candidate& candidate : sigma::filter_segment(search.query(), parameters, segment))
            rows.passed.push_back({candidate.row, candidate.min_deletions});
        return rows;
    });
}

}  // namespace

GM_FUNCTION(sigma_filter) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const auto max_deletions = static_cast<uint32_t>(arguments.integer("max_deletions", 0));
    const sigma::Method method = sigma::method_named(arguments.text("method"));
    Search search(arguments);
    if (!search.has_query()) return search.finish(rows);
    sigma::check_deletions(search.query(), max_deletions);

    const sigma::FilterParameters parameters{max_deletions, method,
                                             static_cast<unsigned>(kPathLengthOption.fallback)};
    PerThread<sigma::GraphFilter> filters;
    ByKey<uint32_t> bounds;
    search.verify(
        filter_by_bound(search, parameters),
        [&](const BoundedRow& row, const Graph& graph, unsigned thread) -> std::optional<uint32_t> {
            if (row.bound != nullptr) return *row.bound;
            return filters.get(thread, search.query(), parameters).min_deletions(graph);
        },
        [&](const Row& row, uint32_t bound) { bounds.add(row.key, bound); });
    bounds.for_each([&](std::string_view key, uint32_t bound) { rows.add({key, bound}); });
    return search.finish(rows);
}

GM_FUNCTION(sigma_match) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const sigma::Parameters parameters{static_cast<uint32_t>(arguments.integer("max_deletions", 0)),
                                       arguments.boolean("keep_isolated")};
    Search search(arguments);
    if (!search.has_query()) return search.finish(rows);
    sigma::check_deletions(search.query(), parameters.max_deletions);

    PerThread<sigma::Matcher> matchers;
    ByKey<MatchRow> matches;
    search.verify(
        filter_by_bound(search, {.max_deletions = parameters.max_deletions, .adaptive = true}),
        [&](const BoundedRow& row, const Graph& graph, unsigned thread) -> std::optional<MatchRow> {
            sigma::Matcher& matcher = matchers.get(thread, search.query(), parameters);
            const sigma::Match* match = matcher.match(graph, row.bound != nullptr ? *row.bound : 0);
            if (match == nullptr) return std::nullopt;
            return MatchRow{static_cast<uint32_t>(match->missing_edges.size()),
                            NamedEdges(search.query().graph(), match->missing_edges),
                            NamedMapping(search.query(), graph, match->mapping)};
        },
        [&](const Row& row, MatchRow match) { matches.add(row.key, std::move(match)); });
    matches.for_each([&](std::string_view key, const MatchRow& match) {
        rows.add({key, match.deletions, match.missing_edges, match.mapping});
    });
    if (rows.count() == 0) explain_poor_result(search.query(), arguments);
    return search.finish(rows);
}

GM_FUNCTION(sigma_build_index) {
    return build_index(fcinfo, kPathIndex);
}

}  // namespace gm::pg
