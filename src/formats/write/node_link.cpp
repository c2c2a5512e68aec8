// Node-link JSON, as networkx and d3 read it. It holds any graph.
#include <algorithm>

#include "base/cancel.hpp"
#include "base/escape.hpp"
#include "formats/text/scan.hpp"
#include "formats/write/write.hpp"

namespace gm::formats {
namespace {

// Unlike Graph::has_parallel_edges(), networkx does not count opposite arcs.
bool is_multigraph(const std::vector<NumberedEdge>& sorted) {
    const auto same_ends = [](const Edge& a, const Edge& b) {
        poll_cancel();
        return a.source == b.source && a.target == b.target;
    };
    return std::adjacent_find(sorted.begin(), sorted.end(), same_ends) != sorted.end();
}

void start_element(std::string& out) {
    poll_cancel();
    out += out.back() == '[' ? "\n  " : ",\n  ";
}

// A property whose name means something else to a reader goes into a member "properties". networkx takes
// the edges of a pair that have one key for one edge.
void end_element(std::string& out, const Columns& columns, uint32_t element, bool is_edge) {
    std::string nested;
    columns.for_each_value(element, [&](const Column& column, const PropertyValue& value) {
        const std::string_view name = column.name();
        const bool clashes = passes_for_label(name, is_edge) ||
                             (is_edge ? is_one_of(name, {"source", "target", "key", "properties"})
                                      : is_one_of(name, {"id", "properties"}));
        (clashes ? nested : out) += ", " + json_quoted(name) + ": " + json_text(value);
    });
    if (!nested.empty()) out += ", \"properties\": {" + nested.substr(2) + '}';
    out += '}';
}

}  // namespace

Written write_node_link(const Graph& graph, std::string_view name) {
    const Properties properties(graph);
    const std::vector<NumberedEdge> edges = properties.edges_by_id();
    std::string out = graph.directed() ? R"({"directed": true)" : R"({"directed": false)";
    out += is_multigraph(edges) ? R"(, "multigraph": true)" : R"(, "multigraph": false)";
    out += name.empty() ? R"(, "graph": {})" : R"(, "graph": {"name": )" + json_quoted(name) + '}';

    out += ",\n \"nodes\": [";
    for (const Node node : graph.nodes_by_id()) {
        start_element(out);
        // Without the null, a reader could take the id for the label.
        const OptionalText label = graph.optional_label(node);
        out += "{\"id\": " + json_quoted(graph.id(node)) +
               ", \"label\": " + (label ? json_quoted(*label) : "null");
        end_element(out, properties.node_columns(), node, false);
    }
    out += "],\n \"links\": [";
    for (const NumberedEdge& edge : edges) {
        start_element(out);
        out += "{\"source\": " + json_quoted(graph.id(edge.source)) +
               ", \"target\": " + json_quoted(graph.id(edge.target));
        if (edge.label != kNoLabel) out += ", \"label\": " + json_quoted(graph.edge_label_text(edge.label));
        end_element(out, properties.edge_columns(), edge.number, true);
    }
    out += "]}\n";
    return {std::move(out)};
}

}  // namespace gm::formats
