// Node-link JSON, as networkx and d3 read it. It holds any graph.
#include <algorithm>

#include "base/cancel.hpp"
#include "base/escape.hpp"
#include "formats/write/write.hpp"

namespace gm::formats {
namespace {

// Unlike Graph::has_parallel_edges(), networkx does not count opposite arcs.
bool is_multigraph(const std::vector<Edge>& sorted) {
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

}  // namespace

Written write_node_link(const Graph& graph, std::string_view name) {
    const std::vector<Edge> edges = graph.edges_by_id();
    std::string out = graph.directed() ? R"({"directed": true)" : R"({"directed": false)";
    out += is_multigraph(edges) ? R"(, "multigraph": true)" : R"(, "multigraph": false)";
    out += name.empty() ? R"(, "graph": {})" : R"(, "graph": {"name": )" + json_quoted(name) + '}';

    out += ",\n \"nodes\": [";
    for (const Node node : graph.nodes_by_id()) {
        start_element(out);
        // Without the null, a reader could take the id for the label.
        const OptionalText label = graph.optional_label(node);
        out += "{\"id\": " + json_quoted(graph.id(node)) +
               ", \"label\": " + (label ? json_quoted(*label) : "null") + '}';
    }
    out += "],\n \"links\": [";
    for (const Edge& edge : edges) {
        start_element(out);
        out += "{\"source\": " + json_quoted(graph.id(edge.source)) +
               ", \"target\": " + json_quoted(graph.id(edge.target));
        if (edge.label != kNoLabel) out += ", \"label\": " + json_quoted(graph.edge_label_text(edge.label));
        out += '}';
    }
    out += "]}\n";
    return {std::move(out)};
}

}  // namespace gm::formats
