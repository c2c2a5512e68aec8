// Cytoscape's JSON: "elements" is {"nodes": [...], "edges": [...]} or one array of both, and each element
// has its attributes in "data".
#include "formats/networks/json.hpp"

namespace gm::formats {
namespace {

void add_node(AttributedGraph& graph, Json element) {
    const Json data = element.require("data", "a node");
    offer_members(data, graph.add_node(id_text(data.require("id", "a node")), element.offset()), {"id"});
}

void add_edge(AttributedGraph& graph, Json element) {
    const Json data = element.require("data", "an edge");
    const std::string source = id_text(data.require("source", "an edge"));
    offer_members(data, graph.add_edge(source, id_text(data.require("target", "an edge")), element.offset()),
                  {"source", "target"});
}

bool is_edge(Json element) {
    if (const std::optional<Json> group = element.find("group")) return group->raw() == "edges";
    const Json data = element.require("data", "an element");
    return data.find("source") && data.find("target");
}

}  // namespace

void read_cytoscape(Reading& reading, Json document) {
    AttributedGraph graph(reading);
    const Json elements = document.require("elements", "the graph");
    if (elements.kind() == Tree::Kind::Object) {
        if (const auto nodes = elements.find("nodes"))
            for_each_object(*nodes, [&](Json node) { add_node(graph, node); });
        if (const auto edges = elements.find("edges"))
            for_each_object(*edges, [&](Json edge) { add_edge(graph, edge); });
    } else {
        for_each_object(elements,
                        [&](Json element) { (is_edge(element) ? add_edge : add_node)(graph, element); });
    }
    const std::optional<Json> data = document.find("data");
    const std::optional<Json> name = data ? data->find("name") : std::nullopt;
    if (data) add_fields(reading, *data);
    // Cytoscape's edges all have a direction. Only networkx adds a member that says otherwise.
    const std::optional<Json> directed = document.find("directed");
    graph.emit(name ? name->text() : "", !directed || directed->flag());
}

}  // namespace gm::formats
