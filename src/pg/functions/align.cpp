// sing_align() and sigma_align(): one query against one target. In a lateral join they are called for each
// row, so the prepared query stays with the call site.
#include <tuple>

#include "base/memory.hpp"
#include "pg/bridge/call_site.hpp"
#include "pg/bridge/kept_graph.hpp"
#include "pg/functions/query_needs.hpp"
#include "pg/functions/sing.hpp"
#include "pg/search/groups.hpp"
#include "sigma/match/matcher.hpp"

namespace gm::pg {
namespace {

// The matcher for the arguments of the last call.
template <class Matcher, class QueryKind>
class PreparedQuery {
public:
    // `options` are the arguments that `parameters` were made from.
    template <class Parameters>
    Matcher& matcher_for(const Arguments& arguments, const Parameters& parameters,
                         std::pair<uint32_t, bool> options) {
        const std::string_view bytes = bytes_from(arguments.datum("query"));
        const Settings settings(
            arguments.is_null("groups") ? std::nullopt : std::optional(arguments.oid("groups")),
            arguments.boolean("directed"), options);
        if (!matcher_ || bytes != bytes_ || settings != settings_) {
            matcher_.reset();
            bytes_ = bytes;
            settings_ = settings;
            if constexpr (std::is_same_v<QueryKind, Query>) {
                query_ = std::get<Query>(make_query(arguments));
            } else {
                query_ = make_query(arguments);
            }
            matcher_.emplace(*query_, parameters);
        }
        return *matcher_;
    }

    const QueryKind& query() const { return *query_; }

private:
    using Settings = std::tuple<std::optional<Oid>, bool, std::pair<uint32_t, bool>>;

    std::string bytes_;
    Settings settings_;
    std::optional<QueryKind> query_;
    std::optional<Matcher> matcher_;
};

}  // namespace

GM_FUNCTION(sing_align) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const uint64_t limit =
        arguments.is_null("max_matches") ? exact::kUnlimited : arguments.integer("max_matches", 1);
    const exact::MatchParameters parameters{arguments.boolean("induced"),
                                            arguments.boolean("unique_subgraphs")};
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    auto& prepared = call_site_state<PreparedQuery<exact::Matcher, AnyQuery>>(fcinfo);
    exact::Matcher& matcher =
        prepared.matcher_for(arguments, parameters, {parameters.induced, parameters.unique_subgraphs});
    const std::shared_ptr<KeptGraph> kept = kept_graph(arguments.datum("target"));
    const Graph small = kept ? Graph() : arguments.graph("target");
    const Graph& target = kept ? kept->graph : small;
    matcher.share_properties(kept ? &kept->properties : nullptr);
    try {
        for (const NamedMapping& mapping :
             list_mappings(matcher, query_graph(prepared.query()), target, limit))
            rows.add({mapping});
    } catch (const MemoryLimitExceeded&) {
        if (limit == 1) throw;
        too_many_mappings("max_matches");
    }
    if (rows.count() > 0) tell_of_ignored_properties(query_graph(prepared.query()));
    return rows.done();
}

GM_FUNCTION(sigma_align) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const sigma::Parameters parameters{static_cast<uint32_t>(arguments.integer("max_deletions", 0)),
                                       arguments.boolean("keep_isolated")};
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    auto& prepared = call_site_state<PreparedQuery<sigma::Matcher, Query>>(fcinfo);
    sigma::Matcher& matcher =
        prepared.matcher_for(arguments, parameters, {parameters.max_deletions, parameters.keep_isolated});
    const Query& query = prepared.query();
    sigma::check_deletions(query, parameters.max_deletions);
    const Graph target = arguments.graph("target");
    if (const sigma::Match* match = matcher.match(target)) {
        rows.add({static_cast<uint32_t>(match->missing_edges.size()),
                  NamedEdges(query.graph(), match->missing_edges),
                  NamedMapping(query, target, match->mapping)});
    }
    return rows.done();
}

}  // namespace gm::pg
