// Edit distance, diffs and common subgraphs of two graphs.
#include <charconv>

#include "alignment/common/common.hpp"
#include "alignment/edit/diff.hpp"
#include "alignment/edit/property_change.hpp"
#include "base/error.hpp"
#include "pg/functions/named_edits.hpp"
#include "pg/functions/query_needs.hpp"
#include "pg/functions/two_graphs.hpp"
#include "pg/search/groups.hpp"

namespace gm::pg {
namespace {

std::vector<alignment::GroupedLabels> groups_from(const Arguments& arguments, const TwoGraphs& graphs) {
    if (arguments.is_null("groups") || graphs.a.node_count() == 0) return {};
    Graph borrowed;
    borrowed.open(graphs.a.topology_bytes());
    return alignment::grouped_labels(make_query(std::move(borrowed), arguments), graphs.b);
}

// A cost may be a number or the text of one, which is how JSON has to spell NaN.
double cost_from(std::string_view name, const std::optional<std::string>& text) {
    double cost = 0;
    if (text) {
        const auto [end, error] = std::from_chars(text->data(), text->data() + text->size(), cost);
        if (error == std::errc() && end == text->data() + text->size()) return cost;
    }
    throw Error(sqlstate::kInvalidParameter, "cost " + in_quotes(name) +
                                                 " must be a number from 0 to 1e100, not " +
                                                 (text ? in_quotes(*text) : "null"));
}

alignment::Costs costs_from(const Arguments& arguments) {
    alignment::Costs costs;
    if (arguments.is_null("costs")) return costs;
    for (const auto& [name, text] : flat_object_from(arguments.datum("costs"), "costs")) {
        costs.set(name, 1);  // so that an unknown name is reported before its value
        costs.set(name, cost_from(name, text));
    }
    return costs;
}

int64_t max_steps_from(const Arguments& arguments) {
    return arguments.optional_integer("max_steps", 0).value_or(alignment::kUnlimitedSteps);
}

alignment::Maximize maximize_from(const Arguments& arguments) {
    const std::string_view text = arguments.text("maximize");
    if (text == "edges") return alignment::Maximize::Edges;
    if (text == "nodes") return alignment::Maximize::Nodes;
    throw Error(sqlstate::kInvalidParameter,
                "maximize must be \"edges\" or \"nodes\", not " + in_quotes(text));
}

// Edits ignore properties. Without a notice, the user would take the edits for all that has changed.
void tell_of_properties(const TwoGraphs& graphs, const Mapping& mapping) {
    static OncePerStatement once;
    if (once.is_spent()) return;
    const std::optional<std::string> name = alignment::changed_property(graphs.a, graphs.b, mapping);
    if (!name || !once.spend()) return;
    notice("partners differ in the property " + in_quotes(*name) + ", which is no edit",
           "Edits count labels and edges alone. graph_relabel() makes a property part of the labels, "
           "with node_keys or edge_keys.");
}

}  // namespace

GM_FUNCTION(graph_diff) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    alignment::Costs costs = costs_from(arguments);
    const int64_t max_steps = max_steps_from(arguments);
    if (arguments.is_null("a") || arguments.is_null("b")) return rows.done();

    const TwoGraphs graphs(arguments);
    check_comparable(fcinfo, graphs.a, graphs.b);
    costs.groups = groups_from(arguments, graphs);
    const alignment::Diff diff = alignment::diff(graphs.pair, costs, graphs.seeds(arguments), max_steps);
    tell_of_properties(graphs, diff.mapping);
    rows.add({diff.distance, diff.lower_bound, diff.optimal, NamedMapping(graphs.a, graphs.b, diff.mapping),
              JsonbBytes{named_edits(graphs.pair, diff.edits)}});
    return rows.done();
}

GM_FUNCTION(graph_edit_distance) {
    const Arguments arguments(fcinfo);
    alignment::Costs costs = costs_from(arguments);
    if (arguments.is_null("a") || arguments.is_null("b")) PG_RETURN_NULL();

    const TwoGraphs graphs(arguments);
    check_comparable(fcinfo, graphs.a, graphs.b);
    costs.groups = groups_from(arguments, graphs);
    PG_RETURN_FLOAT8(alignment::edit_distance(graphs.pair, costs));
}

GM_FUNCTION(graph_common) {
    Rows rows(fcinfo);
    const Arguments arguments(fcinfo);
    const alignment::CommonRequest request{maximize_from(arguments), arguments.boolean("connected"),
                                           max_steps_from(arguments)};
    if (arguments.is_null("a") || arguments.is_null("b")) return rows.done();

    const TwoGraphs graphs(arguments);
    check_comparable(fcinfo, graphs.a, graphs.b);
    const alignment::CommonSubgraph found =
        alignment::common_subgraph(graphs.pair, groups_from(arguments, graphs), request);
    rows.add({found.nodes, found.edges, found.optimal, NamedMapping(graphs.a, graphs.b, found.mapping),
              alignment::common_part(graphs.a, graphs.pair, found.mapping)});
    return rows.done();
}

}  // namespace gm::pg
