// SING's searches and its operator class. The operators are in sing_operators.cpp.
#include "pg/functions/sing.hpp"

#include <variant>

#include "algorithms/by_key.hpp"
#include "base/error.hpp"
#include "base/memory.hpp"
#include "exact/matcher.hpp"
#include "paths/pattern_filter.hpp"
#include "pg/functions/listing.hpp"
#include "pg/functions/query_needs.hpp"
#include "pg/search/build_index.hpp"
#include "pg/search/search.hpp"
#include "query/conditions/compile.hpp"

namespace gm::pg {
namespace {

using exact::kUnlimited;
using exact::Matcher;

template <class Filter>
SegmentFilter<> segment_filter(const std::shared_ptr<Filter>& filter) {
    return [filter](const Segment& segment, int) { return passed_rows(filter->rows_of(segment)); };
}

SegmentFilter<> containment_filter(const AnyQuery& query) {
    if (const auto* skeleton = std::get_if<pattern::Skeleton>(&query))
        return segment_filter(std::make_shared<paths::PatternFilter>(*skeleton->conditions().pattern));
    return segment_filter(std::make_shared<paths::PathFilter>(std::get<Query>(query)));
}

// What sing_match() and sing_count() share.
class ExactSearch {
public:
    explicit ExactSearch(const Arguments& arguments)
        : limit_(arguments.is_null("max_per_graph") ? kUnlimited : arguments.integer("max_per_graph", 1)),
          parameters_{arguments.boolean("induced"), arguments.boolean("unique_subgraphs")},
          arguments_(arguments),
          search_(arguments) {}

    uint64_t limit() const { return limit_; }
    const QueryGraph& query() const { return query_graph(search_.any_query()); }

    // Calls check(matcher, graph), on any thread, for each candidate. It returns a std::optional<Result>.
    template <class Result, class Check>
    ByKey<Result> run(Check check) {
        ByKey<Result> results;
        if (!search_.has_query()) return results;
        PerThread<Matcher> matchers;
        search_.verify(
            search_.filter(kPathIndex, containment_filter(search_.any_query())),
            [&](const Row& row, const Graph& graph, unsigned thread) {
                Matcher& matcher = matchers.get(thread, search_.any_query(), parameters_);
                // Thread 0 is the backend's, which alone may read a kept graph's properties.
                matcher.share_properties(row.kept != nullptr && thread == 0 ? &row.kept->properties
                                                                            : nullptr);
                return check(matcher, graph);
            },
            [&](const Row& row, Result result) { results.add(row.key, std::move(result)); });
        return results;
    }

    // Lists one graph's mappings again, on the backend's thread.
    void add_rows(Rows& rows, std::string_view key, const Graph& graph) {
        ListingGuard guard(search_.any_query(), parameters_, graph, limit_, "max_per_graph");
        Matcher(search_.any_query(), parameters_).for_each(graph, limit_, [&](const Mapping& mapping) {
            guard.add_row();
            rows.add({key, NamedMapping(query(), graph, mapping)});
        });
    }

    Datum finish(const Rows& rows) {
        if (rows.count() == 0 && search_.has_query())
            explain_poor_result(QueryNeeds(search_.any_query()), arguments_);
        if (rows.count() > 0) tell_of_ignored_properties(query());
        return search_.finish(rows);
    }

private:
    uint64_t limit_;
    exact::MatchParameters parameters_;
    const Arguments& arguments_;
    Search search_;
};

// The rows wait in memory until they can be sorted by key. Where a graph's mappings would take more room than
// the graph, a copy of the graph waits instead.
struct Mappings {
    std::vector<NamedMapping> listed;
    std::unique_ptr<Graph> graph;
};

std::optional<Mappings> mappings_in(const Graph& graph, Matcher& matcher, const QueryGraph& query,
                                    uint64_t limit) {
    constexpr uint64_t kAlwaysListed = 4096;
    const uint64_t most = std::max<uint64_t>(kAlwaysListed, graph.bytes().size() / sizeof(NamedMapping));
    Mappings mappings;
    const uint64_t found = matcher.for_each(graph, std::min(limit, most + 1), [&](const Mapping& mapping) {
        mappings.listed.emplace_back(query, graph, mapping);
    });
    if (found > most) return Mappings{{}, std::make_unique<Graph>(Graph::copy_of(graph.bytes()))};
    return found == 0 ? std::nullopt : std::optional(std::move(mappings));
}

bool filter_uses_starts(std::string_view method) {
    if (method == "starts" || method == "counts") return method == "starts";
    throw Error(sqlstate::kInvalidParameter, "unknown method " + in_quotes(method), "Use starts or counts.");
}

}  // namespace

const IndexKind kPathIndex{2,
                           "path",
                           "graph_path_ops",
                           "sing_build_index",
                           kPathLengthOption,
                           paths::make_path_builder,
                           containment_filter};

GM_FUNCTION(sing_match) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    ExactSearch search(arguments);
    const auto list = [&](Matcher& matcher, const Graph& graph) {
        return mappings_in(graph, matcher, search.query(), search.limit());
    };
    try {
        search.run<Mappings>(list).for_each([&](std::string_view key, const Mappings& mappings) {
            for (const NamedMapping& mapping : mappings.listed) rows.add({key, mapping});
            if (mappings.graph) search.add_rows(rows, key, *mappings.graph);
        });
    } catch (const MemoryLimitExceeded&) {
        if (search.limit() == 1) throw;
        throw Error(
            sqlstate::kMemoryLimit, "the mappings need more memory than graphmatch.work_mem allows",
            "Lower max_per_graph, count the mappings with sing_count(), or raise graphmatch.work_mem.",
            "A function gives all its rows before a LIMIT takes effect.");
    }
    return search.finish(rows);
}

GM_FUNCTION(sing_count) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    ExactSearch search(arguments);
    const auto count = [&](Matcher& matcher, const Graph& graph) {
        const uint64_t found = matcher.count(graph, std::min(search.limit(), uint64_t{INT64_MAX} + 1));
        return found == 0 ? std::nullopt : std::optional(found);
    };
    search.run<uint64_t>(count).for_each([&](std::string_view key, uint64_t found) {
        if (found > INT64_MAX) {
            throw Error(
                sqlstate::kOutOfRange,
                "the number of occurrences in graph " + in_quotes(key) + " is out of range for bigint",
                "Set max_per_graph, or count with unique_subgraphs.");
        }
        rows.add({key, found});
    });
    return search.finish(rows);
}

GM_FUNCTION(sing_filter) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const paths::FilterParameters parameters{filter_uses_starts(arguments.text("method")), true};
    Search search(arguments);
    if (!search.has_query()) return search.finish(rows);

    PerThread<paths::PathFilter> filters;
    ByKey<std::monostate> candidates;
    search.verify(
        search.filter(kPathIndex,
                      segment_filter(std::make_shared<paths::PathFilter>(search.query(), parameters))),
        [&](const CandidateRow<NoBound>& row, const Graph& graph, unsigned thread) {
            const bool passes =
                row.bound != nullptr ||
                filters.get(thread, search.query(), parameters).passes(graph, kPathLengthOption.fallback);
            return passes ? std::optional(std::monostate()) : std::nullopt;
        },
        [&](const Row& row, std::monostate nothing) { candidates.add(row.key, nothing); });
    candidates.for_each([&](std::string_view key, std::monostate) { rows.add({key}); });
    return search.finish(rows);
}

GM_FUNCTION(sing_build_index) {
    return build_index(fcinfo, kPathIndex);
}

GM_FUNCTION(graph_path_support) {
    PG_RETURN_POINTER(&kPathIndex);
}

}  // namespace gm::pg
