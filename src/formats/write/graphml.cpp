// GraphML, with labels in an attribute named `label`, and each property in one of its own name.
#include <map>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/escape.hpp"
#include "formats/text/scan.hpp"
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

// The attributes of nodes or of edges. A property has a key for each type that its values have.
class AttributeWriter {
public:
    AttributeWriter(std::string kind, const Columns& columns)
        : kind_(std::move(kind)), columns_(columns), has_reals_(columns.size()) {
        keys_ = key(kind_ + "_label", "label", "string");
        for (size_t column = 0; column < columns.size(); ++column) declare(column);
    }

    const std::string& keys() const { return keys_; }

    // What follows the XML attributes of a node or an edge.
    std::string ending(OptionalText label, uint32_t element) const {
        std::string data = label ? datum(kind_ + "_label", *label) : "";
        columns_.for_each_value(element, [&](const Column& property, const PropertyValue& value) {
            const size_t column = &property - columns_.begin();
            if (value.text().starts_with('\n') && value.text().size() > 1 && is_space(value.text().back()))
                cannot_hold("graphml", in_quotes(value.text()) + ", which would pass for indented text",
                            "Use json.");
            data += datum(key_id(column, type_of(column, value)), plain_text(value));
        });
        return data.empty() ? "/>\n" : ">" + data + "</" + kind_ + ">\n";
    }

private:
    void declare(size_t column) {
        const std::string_view name = columns_[column].name();
        if (passes_for_label(name, kind_ == "edge"))
            cannot_hold("graphml", "a property named " + in_quotes(name),
                        "It would be read as the label. Use json.");
        std::map<PropertyValue::Kind, PropertyValue> samples;
        columns_[column].for_each_code([&](uint32_t, uint32_t code) {
            const PropertyValue value = columns_[column].decode(code);
            samples.try_emplace(value.kind(), value);
        });
        has_reals_[column] = samples.contains(PropertyValue::Kind::Real);
        if (has_reals_[column]) samples.erase(PropertyValue::Kind::Integer);
        for (const auto& [kind, value] : samples)
            keys_ += key(key_id(column, type_of(column, value)), name, type_of(column, value));
    }

    const char* type_of(size_t column, const PropertyValue& value) const {
        if (value.is_number()) return has_reals_[column] ? "double" : "long";
        return value.is_text() ? "string" : "boolean";
    }

    std::string key_id(size_t column, const char* type) const {
        return kind_[0] + std::to_string(column) + type[0];
    }

    std::string key(const std::string& id, std::string_view name, const char* type) const {
        return "  <key id=\"" + id + "\" for=\"" + kind_ + "\" attr.name=\"" + escaped(name) +
               "\" attr.type=\"" + type + "\"/>\n";
    }

    static std::string datum(const std::string& id, std::string_view text) {
        return "<data key=\"" + id + "\">" + escaped(text) + "</data>";
    }

    std::string kind_, keys_;
    const Columns& columns_;
    std::vector<bool> has_reals_;
};

}  // namespace

Written write_graphml(const Graph& graph, std::string_view name) {
    const Properties properties(graph);
    const AttributeWriter nodes("node", properties.node_columns());
    const AttributeWriter edges("edge", properties.edge_columns());
    std::string out =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
    out += nodes.keys() + edges.keys() + "  <graph";
    if (!name.empty()) out += " id=\"" + escaped(name) + '"';
    out += graph.directed() ? " edgedefault=\"directed\">\n" : " edgedefault=\"undirected\">\n";
    for (const Node node : graph.nodes_by_id()) {
        poll_cancel();
        out += "    <node id=\"" + escaped(graph.id(node)) + '"' +
               nodes.ending(graph.optional_label(node), node);
    }
    for (const NumberedEdge& edge : properties.edges_by_id()) {
        poll_cancel();
        out += "    <edge source=\"" + escaped(graph.id(edge.source)) + "\" target=\"" +
               escaped(graph.id(edge.target)) + '"' +
               edges.ending(graph.optional_edge_label(edge.label), edge.number);
    }
    out += "  </graph>\n</graphml>\n";
    return {std::move(out)};
}

}  // namespace gm::formats
