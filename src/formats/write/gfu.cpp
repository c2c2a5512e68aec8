// GFU and its kin: a name, the labels one a line, then the edges as pairs of positions.
#include <algorithm>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "formats/write/write.hpp"

namespace gm::formats {
namespace {

struct Variant {
    std::string_view format;
    bool directed;
    bool edge_labels;
};

// The programs that use these files split them at any white space, and there is no quoting.
std::string_view word(const Variant& variant, std::string_view text) {
    const auto splits = [](char c) {
        poll_cancel();
        return static_cast<uint8_t>(c) <= ' ';
    };
    if (text.empty() || std::any_of(text.begin(), text.end(), splits)) {
        cannot_hold(variant.format, in_quotes(text) + ", which is not one word", "Use graphml or json.");
    }
    return text;
}

void check_edges(const Graph& graph, const Variant& variant) {
    const bool labelled = graph.edge_label_count() > 1;
    const std::string hint = graph.directed() && labelled ? "Use graphml or json."
                             : graph.directed()           ? "Use gfd, graphml or json."
                             : labelled                   ? "Use geu, graphml or json."
                                                          : "Use gfu, graphml or json.";
    if (graph.edge_count() > 0 && graph.directed() != variant.directed) {
        cannot_hold(variant.format, graph.directed() ? "a directed graph" : "an undirected graph", hint);
    }
    if (labelled && !variant.edge_labels) {
        cannot_hold(variant.format, "edge labels, such as " + in_quotes(graph.edge_label_text(1)), hint);
    }
}

Written write_variant(const Graph& graph, std::string_view name, const Variant& variant) {
    if (graph.has_properties())
        cannot_hold(variant.format, "properties",
                    "Use graphml or json, or drop them with graph_without_properties().");
    check_edges(graph, variant);
    Written written;
    std::string& out = written.text;
    out += '#';
    out += name.empty() ? "graph" : word(variant, name);
    out += '\n' + std::to_string(graph.node_count()) + '\n';

    std::vector<uint32_t> position(graph.node_count());
    uint32_t next = 0;
    for (const Node node : graph.nodes_by_id()) {
        poll_cancel();
        if (graph.label(node) == kNoLabel) {
            cannot_hold(variant.format, "node " + in_quotes(graph.id(node)) + ", which has no label",
                        "Give each node a label, or use graphml or json.");
        }
        (out += word(variant, graph.label_text(graph.label(node)))) += '\n';
        written.renumbered = written.renumbered || numeric_id(graph.id(node)) != next;
        position[node] = next++;
    }

    out += std::to_string(graph.edge_count()) + '\n';
    for (const Edge& edge : graph.edges_by_id()) {
        poll_cancel();
        out += std::to_string(position[edge.source]) + ' ' + std::to_string(position[edge.target]);
        if (variant.edge_labels) {
            if (edge.label == kNoLabel) {
                cannot_hold(variant.format,
                            "an edge without a label, as at node " + in_quotes(graph.id(edge.source)),
                            "Give each edge a label, or use graphml or json.");
            }
            (out += ' ') += word(variant, graph.edge_label_text(edge.label));
        }
        out += '\n';
    }
    return written;
}

}  // namespace

Written write_gfu(const Graph& graph, std::string_view name) {
    return write_variant(graph, name, {.format = "gfu", .directed = false, .edge_labels = false});
}

Written write_gfd(const Graph& graph, std::string_view name) {
    return write_variant(graph, name, {.format = "gfd", .directed = true, .edge_labels = false});
}

Written write_geu(const Graph& graph, std::string_view name) {
    return write_variant(graph, name, {.format = "geu", .directed = false, .edge_labels = true});
}

}  // namespace gm::formats
