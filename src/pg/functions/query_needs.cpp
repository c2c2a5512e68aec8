#include "pg/functions/query_needs.hpp"

#include <utility>

#include "base/cancel.hpp"
#include "chemistry/query/conditions.hpp"
#include "graph/properties.hpp"
#include "pg/bridge/call_site.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/bridge/kept_graph.hpp"
#include "pg/search/collection.hpp"
#include "query/conditions/compile.hpp"
#include "query/conditions/implied.hpp"

namespace gm::pg {
namespace {

bool is_first_notice_of_statement() {
    static OncePerStatement once;
    return once.spend();
}

// The first property that a pattern compares, and that no node or edge of a graph has.
class MissingProperty {
public:
    explicit MissingProperty(const Graph& graph) : properties_(graph) {}

    OptionalText in(const pattern::Pattern& pattern) {
        for (const pattern::PatternNode& node : pattern.nodes) look_at(node.condition);
        for (const pattern::PatternEdge& edge : pattern.edges) look_at(edge.condition);
        for (const pattern::Condition& condition : pattern.joint) look_at(condition);
        return found_;
    }

private:
    void look_at(const pattern::Condition& condition) {
        if (condition.kind == pattern::Condition::Kind::IsNull) return;
        for (const pattern::Term& term : condition.terms) look_at(term);
        for (const pattern::Condition& part : condition.parts) look_at(part);
        if (condition.pattern) in(*condition.pattern);
    }
    void look_at(const pattern::Term& term) {
        poll_cancel();
        if (!found_ && term.kind == pattern::Term::Kind::Property &&
            properties_.node_column(term.key).name() != term.key &&
            properties_.edge_column(term.key).name() != term.key)
            found_ = term.key;
        for (const pattern::Term& part : term.parts) look_at(part);
    }

    const Properties properties_;
    OptionalText found_;
};

}  // namespace

QueryNeeds::QueryNeeds(const AnyQuery& query) {
    if (const Query* graph = std::get_if<Query>(&query)) {
        *this = QueryNeeds(*graph);
        return;
    }
    const pattern::Pattern& pattern = *std::get<pattern::Skeleton>(query).conditions().pattern;
    chemistry_ = chemistry::needs_chemistry(pattern);
    edge_labels_ = !chemistry_ && std::ranges::any_of(pattern.edges, [](const pattern::PatternEdge& edge) {
        return pattern::implied_labels(edge.condition).has_value();
    });
}

void QueryNeeds::look_at(const Graph& graph) {
    if (!is_open() || (chemistry_ ? graph.node_count() : graph.edge_count()) == 0) return;
    // Graphs of another kind may use one of chemistry's names for a property of their own.
    const auto has_chemistry = [&] {
        return std::ranges::any_of(Properties(graph).node_columns(), chemistry::is_chemistry_key,
                                   &Column::name);
    };
    lacked_ = chemistry_ ? !has_chemistry() : graph.edge_label_count() == 1;
    if (!lacked_) chemistry_ = edge_labels_ = false;
}

void QueryNeeds::tell() {
    if (!lacked_) return;
    lacked_ = edge_labels_ = false;
    const bool chemistry = std::exchange(chemistry_, false);
    if (!is_first_notice_of_statement()) return;
    if (chemistry) {
        notice("the query needs chemistry, and cannot match graphs that were read without it",
               R"(Load the molecules with --chemistry, {"chemistry": true} or graph_molecule().)");
    } else {
        notice("the query has edge labels, which cannot match in graphs that have none",
               "Leave them out of the query, or load the graphs with theirs.");
    }
}

void explain_poor_result(QueryNeeds needs, const Arguments& arguments) {
    if (!needs.is_open()) return;
    for (Cursor rows(Collection(arguments).select_all() + " LIMIT 20"); rows.next();) {
        const std::optional<Datum> graph = needs.is_open() ? rows.datum(1) : std::nullopt;
        if (!graph) continue;
        const std::shared_ptr<KeptGraph> kept = kept_graph(*graph);
        kept ? needs.look_at(kept->graph) : needs.look_at(graph_from(*graph));
    }
    needs.tell();
}

void tell_of_ignored_arrows(const AnyQuery& query, const Graph& target) {
    static OncePerStatement once;
    if (target.directed() || target.edge_count() == 0 || !once.spend()) return;
    // A pattern's paths are no edges of its graph.
    const auto* skeleton = std::get_if<pattern::Skeleton>(&query);
    const auto is_arrow = [](const pattern::PatternEdge& edge) { return edge.direction != Direction::None; };
    if (skeleton == nullptr ? !query_graph(query).graph().directed()
                            : std::ranges::none_of(skeleton->conditions().pattern->edges, is_arrow))
        return;
    notice("the graph is undirected, so the pattern's arrows are ignored",
           "Build or load the graph with directed set to true.");
}

void tell_of_missing_property(const AnyQuery& query, const Graph& target) {
    static OncePerStatement once;
    const auto* skeleton = std::get_if<pattern::Skeleton>(&query);
    if (skeleton == nullptr || !once.spend()) return;
    const pattern::Pattern& pattern = *skeleton->conditions().pattern;
    // Molecules leave out a property, such as the charge, where it has its usual value.
    if (chemistry::needs_chemistry(pattern)) return;
    if (const OptionalText name = MissingProperty(target).in(pattern)) {
        notice("no node or edge of the graph has the property " + in_quotes(*name),
               "graph_node_properties() and graph_edge_properties() list those that it has.");
    }
}

void tell_of_ignored_properties(const QueryGraph& query) {
    static OncePerStatement once;
    if (!query.graph().has_properties() || !once.spend()) return;
    notice("the query is a graph, so its properties are ignored",
           "To test them, cast it to graphquery, as in graph @@ query::graphquery. To ignore them without "
           "this notice, use graph_without_properties(query).");
}

void check_comparable(FunctionCallInfo fcinfo, const Graph& a, const Graph& b) {
    check_comparable(call_site_state<bool>(fcinfo), a, b);
}

void check_comparable(bool& is_checked, const Graph& a, const Graph& b) {
    if (a.edge_count() == 0 || b.edge_count() == 0 || std::exchange(is_checked, true)) return;
    if ((a.edge_label_count() > 1) == (b.edge_label_count() > 1) || !is_first_notice_of_statement()) return;
    notice("a graph that has edge labels is compared with one that has none, so no edges agree",
           "Load both the same way. For molecules, that is with --chemistry or graph_molecule().");
}

}  // namespace gm::pg
