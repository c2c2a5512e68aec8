// GraphML, with labels in an attribute named `label`.
#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/escape.hpp"
#include "formats/write/write.hpp"

namespace gm::formats {
namespace {

std::string escaped(std::string_view text) {
    if (!xml_can_hold(text)) {
        cannot_hold("graphml", "a character of " + in_quotes(text),
                    "XML forbids most control characters. Format json holds any graph.");
    }
    return xml_escaped(text);
}

std::string key_for(const std::string& element) {
    return "  <key id=\"" + element + "_label\" for=\"" + element +
           "\" attr.name=\"label\" attr.type=\"string\"/>\n";
}

// What follows the attributes of a node or an edge.
std::string ending(const std::string& element, OptionalText label) {
    if (!label) return "/>\n";
    return "><data key=\"" + element + "_label\">" + escaped(*label) + "</data></" + element + ">\n";
}

}  // namespace

Written write_graphml(const Graph& graph, std::string_view name) {
    std::string out =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
    out += key_for("node") + key_for("edge") + "  <graph";
    if (!name.empty()) out += " id=\"" + escaped(name) + '"';
    out += graph.directed() ? " edgedefault=\"directed\">\n" : " edgedefault=\"undirected\">\n";
    for (const Node node : graph.nodes_by_id()) {
        poll_cancel();
        out += "    <node id=\"" + escaped(graph.id(node)) + '"' + ending("node", graph.optional_label(node));
    }
    for (const Edge& edge : graph.edges_by_id()) {
        poll_cancel();
        out += "    <edge source=\"" + escaped(graph.id(edge.source)) + "\" target=\"" +
               escaped(graph.id(edge.target)) + '"' + ending("edge", graph.optional_edge_label(edge.label));
    }
    out += "  </graph>\n</graphml>\n";
    return {std::move(out)};
}

}  // namespace gm::formats
