// sing_align(), pattern_matches() and sigma_align(): one query against one target. In a lateral join they are
// called for each row, so the prepared query stays with the call site.
#include <tuple>

#include "pg/bridge/call_site.hpp"
#include "pg/bridge/kept_graph.hpp"
#include "pg/functions/listing.hpp"
#include "pg/functions/named_partners.hpp"
#include "pg/functions/query_needs.hpp"
#include "pg/search/groups.hpp"
#include "sigma/match/matcher.hpp"

namespace gm::pg {
namespace {

// The matcher for the arguments of the last call.
template <class Matcher, class QueryKind>
class PreparedQuery {
public:
    // `options` are the arguments that `parameters` were made from.
    template <class... Parameters>
    Matcher& matcher_for(const Arguments& arguments, std::pair<uint32_t, bool> options,
                         const Parameters&... parameters) {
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
                query_ = make_query(arguments, std::is_same_v<Matcher, exact::EdgeListing>);
            }
            matcher_.emplace(*query_, parameters...);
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

// The argument `target`, which is kept open between calls if it is large.
class Target {
public:
    explicit Target(const Arguments& arguments)
        : kept_(kept_graph(arguments.datum("target"))), small_(kept_ ? Graph() : arguments.graph("target")) {
        properties_.reset(small_);
    }
    Target(const Target&) = delete;
    Target& operator=(const Target&) = delete;

    const Graph& graph() const { return kept_ ? kept_->graph : small_; }
    LazyProperties& properties() { return kept_ ? kept_->properties : properties_; }

private:
    std::shared_ptr<KeptGraph> kept_;
    Graph small_;
    LazyProperties properties_;
};

uint64_t max_matches(const Arguments& arguments) {
    return arguments.is_null("max_matches") ? exact::kUnlimited : arguments.integer("max_matches", 1);
}

}  // namespace

GM_FUNCTION(sing_align) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const uint64_t limit = max_matches(arguments);
    const exact::MatchParameters parameters{arguments.boolean("induced"),
                                            arguments.boolean("unique_subgraphs")};
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    auto& prepared = call_site_state<PreparedQuery<exact::Matcher, AnyQuery>>(fcinfo);
    exact::Matcher& matcher =
        prepared.matcher_for(arguments, {parameters.induced, parameters.unique_subgraphs}, parameters);
    const QueryGraph& query = query_graph(prepared.query());
    Target target(arguments);
    ListingGuard guard(prepared.query(), parameters, target.graph(), limit, "max_matches");
    matcher.share_properties(&target.properties());
    matcher.for_each(target.graph(), limit, [&](const Mapping& mapping) {
        guard.add_row();
        rows.add({NamedMapping(query, target.graph(), mapping)});
    });
    if (rows.count() > 0) tell_of_ignored_properties(query);
    return rows.done();
}

GM_FUNCTION(pattern_matches) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const uint64_t limit = max_matches(arguments);
    if (arguments.is_null("query") || arguments.is_null("target")) return rows.done();

    auto& prepared = call_site_state<PreparedQuery<exact::EdgeListing, AnyQuery>>(fcinfo);
    exact::EdgeListing& listing = prepared.matcher_for(arguments, {});
    Target target(arguments);
    ListingGuard guard(prepared.query(), {}, target.graph(), limit, "max_matches");
    if (arguments.boolean("directed")) tell_of_ignored_arrows(prepared.query(), target.graph());
    NamedPartners edges;
    listing.for_each(target.graph(), target.properties(), limit, [&](const Mapping& mapping, auto partners) {
        guard.add_row();
        rows.add({NamedMapping(query_graph(prepared.query()), target.graph(), mapping),
                  JsonbBytes{edges.jsonb(target.graph(), target.properties(), partners)}});
    });
    if (rows.count() == 0) tell_of_missing_property(prepared.query(), target.graph());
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
        prepared.matcher_for(arguments, {parameters.max_deletions, parameters.keep_isolated}, parameters);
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
