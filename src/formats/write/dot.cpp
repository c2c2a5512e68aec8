// Graphviz's DOT. Its parser undoes only the escape of a quote; the others are undone when a label is drawn.

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "formats/write/write.hpp"

namespace gm::formats {
namespace {

// Graphviz's scanner fails on a token of 16 kB, so a long string is written as "a" + "b".
constexpr size_t kLongestPiece = 4096;

[[noreturn]] void refuse_in_dot(std::string_view text, const std::string& why) {
    cannot_hold("dot", "the name " + in_quotes(text), why + " Use graphml or json.");
}

std::string quoted(std::string_view text) {
    std::string out = "\"";
    bool escaping = false;  // after an odd number of backslashes
    size_t piece = 0;
    for (const char c : text) {
        poll_cancel();
        if (escaping && c == '"') refuse_in_dot(text, "DOT cannot write a backslash before a quote.");
        const bool starts_character = (static_cast<uint8_t>(c) & 0xC0U) != 0x80;
        if (++piece > kLongestPiece && !escaping && starts_character) {
            out += "\" + \"";
            piece = 0;
        }
        if (c == '"') out += '\\';
        out += c;
        escaping = c == '\\' && !escaping;
    }
    if (escaping) refuse_in_dot(text, "DOT cannot end a name with a backslash.");
    out += '"';
    return out;
}

std::string quoted_name(std::string_view name) {
    if (name.starts_with('%')) refuse_in_dot(name, "Graphviz replaces names that start with %.");
    if (name.find('\n') != std::string_view::npos) refuse_in_dot(name, "Graphviz may drop its line breaks.");
    return quoted(name);
}

// Whether the text after an ampersand could make it an entity, such as &lt; or &#60;.
bool completes_entity(std::string_view rest) {
    constexpr size_t kLongestEntity = 12;
    return rest.starts_with('#') || rest.substr(0, kLongestEntity).find(';') != std::string_view::npos;
}

std::string quoted_value(std::string_view text) {
    std::string escaped;
    for (size_t at = 0; at < text.size(); ++at) {
        poll_cancel();
        const char c = text[at];
        if (c == '\\' || c == '\n') {
            escaped += c == '\n' ? "\\n" : "\\\\";
        } else if (c == '&' && completes_entity(text.substr(at + 1))) {
            escaped += "&amp;";
        } else {
            escaped += c;
        }
    }
    return quoted(escaped);
}

std::string attribute_list(OptionalText label, const Columns& columns, uint32_t element) {
    std::string list = label ? "label=" + quoted_value(*label) : "";
    columns.for_each_value(element, [&](const Column& column, const PropertyValue& value) {
        // Graphviz takes edges with one key for one edge.
        if (column.name() == "label" || column.name() == "key")
            cannot_hold("dot", "a property named " + in_quotes(column.name()), "Use json.");
        list +=
            (list.empty() ? "" : ", ") + quoted_name(column.name()) + '=' + quoted_value(plain_text(value));
    });
    return list.empty() ? list : " [" + list + ']';
}

}  // namespace

Written write_dot(const Graph& graph, std::string_view name) {
    const Properties properties(graph);
    std::string out = graph.directed() ? "digraph " : "graph ";
    if (!name.empty()) out += quoted_name(name) + ' ';
    out += "{\n";
    for (const Node node : graph.nodes_by_id()) {
        poll_cancel();
        out += "  " + quoted_name(graph.id(node)) +
               attribute_list(graph.optional_label(node), properties.node_columns(), node) + ";\n";
    }
    for (const NumberedEdge& edge : properties.edges_by_id()) {
        poll_cancel();
        out += "  " + quoted(graph.id(edge.source)) + (graph.directed() ? " -> " : " -- ") +
               quoted(graph.id(edge.target)) +
               attribute_list(graph.optional_edge_label(edge.label), properties.edge_columns(), edge.number) +
               ";\n";
    }
    out += "}\n";
    return {std::move(out)};
}

}  // namespace gm::formats
