// XGMML, as Cytoscape writes it. The members of a group lie in a graph inside its node, and are flattened.
#include "formats/networks/attributed.hpp"
#include "formats/readers.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/xml.hpp"

namespace gm::formats {
namespace {

using pugi::xml_node;

void offer_atts(xml_node element, Attributes& attributes) {
    for_each_child(element, "att", [&](xml_node att) {
        const std::string_view name = att.attribute("name").value();
        const std::string_view type = att.attribute("type").value();
        if (type == "list") {
            attributes.offer_property_only(name, std::nullopt);
        } else if (const pugi::xml_attribute value = att.attribute("value")) {
            attributes.offer(name, value.value(), type);
        }
    });
    for (const char* name : {"label", "name", "weight"}) {
        if (const pugi::xml_attribute given = element.attribute(name))
            attributes.offer(name, given.value(), is_one_of(name, {"weight"}) ? "real" : "");
    }
}

struct XgmmlGraph {
    void add_members(xml_node parent, bool directed, size_t depth) {
        if (depth > kMaxNesting) too_deep(line_at(reading.text, document.offset(parent)));
        for (const xml_node child : parent.children()) {
            poll_cancel();
            const std::string_view kind = local_name(child);
            if (child.attribute("xlink:href") && !child.attribute("id")) continue;  // it stands elsewhere
            if (kind == "node") {
                offer_atts(child, graph.add_node(document.required(child, "id"), document.offset(child)));
            } else if (kind == "edge") {
                const std::string_view source = document.required(child, "source");
                offer_atts(child, graph.add_edge_or_arc(source, document.required(child, "target"),
                                                        document.offset(child),
                                                        child.attribute("cy:directed").as_bool(directed)));
            }
            if (kind == "graph" && local_name(parent.parent()) == "node")
                reading.notify_once(kGroupsAreFlattened);
            if (kind == "graph" && depth == 2 && local_name(parent) == "att")
                reading.notify_once("the networks of the collection are read as one");
            if (is_one_of(kind, {"node", "att", "graph"}))
                add_members(child, child.attribute("directed").as_bool(directed), depth + 1);
        }
    }

    Reading& reading;
    const XmlDocument& document;
    AttributedGraph graph;
};

}  // namespace

// Other dialects have the root "graph" too.
bool is_xgmml(std::string_view text) {
    const std::string_view head = text.substr(0, 4096);
    const auto has = [&](std::string_view mark) { return head.find(mark) != std::string_view::npos; };
    return xml_root_name(text) == "graph" && !has("edgedefault") &&
           (has("XGMML") || has("xgmml") || has("<att ") || has(" directed=") || has(" label="));
}

void read_xgmml(Reading& reading) {
    const XmlDocument document(reading.text, "graph");
    for_each_child(document.top(), "graph", [&](xml_node root) {
        XgmmlGraph reader{reading, document, AttributedGraph(reading)};
        reader.add_members(root, root.attribute("directed").as_bool(), 1);
        for_each_child(root, "att", [&](xml_node att) {
            reading.add_field(att.attribute("name").value(), att.attribute("value").value());
        });
        reader.graph.emit(root.attribute("label").value());
    });
}

}  // namespace gm::formats
