// GEXF, the format of Gephi. Nodes that are nested in others are flattened.
#include <map>

#include "formats/networks/attributed.hpp"
#include "formats/readers.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/xml.hpp"

namespace gm::formats {
namespace {

using pugi::xml_node;

// The attributes that a graph declares for its nodes or for its edges.
class GexfColumns {
public:
    GexfColumns(xml_node graph, std::string_view kind) {
        for_each_child(graph, "attributes", [&](xml_node list) {
            if (list.attribute("class").as_string("node") != kind) return;
            for_each_child(list, "attribute", [&](xml_node column) {
                columns_.emplace(column.attribute("id").value(), column);
                for_each_child(column, "default", [&](xml_node value) { defaults_.push_back(value); });
            });
        });
    }

    void offer(xml_node element, Attributes& attributes) const {
        for (const xml_node value : defaults_) {
            attributes.labels.offer(title_of(value.parent()),
                                    [&] { return unless_empty(value.child_value()); });
        }
        for_each_child(element, "attvalues", [&](xml_node values) {
            for_each_child(values, "attvalue", [&](xml_node value) {
                // GEXF 1.0 has "id" where later versions have "for".
                const std::string_view id = value.attribute("for").as_string(value.attribute("id").value());
                const auto found = columns_.find(id);
                const xml_node column = found != columns_.end() ? found->second : xml_node();
                attributes.offer(column ? title_of(column) : id, value.attribute("value").value(),
                                 column.attribute("type").value());
            });
        });
        for (const xml_node value : defaults_) {
            attributes.offer_property(title_of(value.parent()), [&] {
                return attributes.typed_value(title_of(value.parent()),
                                              value.parent().attribute("type").value(), value.child_value());
            });
        }
        for (const char* name : {"label", "kind", "weight", "start", "end", "pid"}) {
            if (const pugi::xml_attribute given = element.attribute(name))
                attributes.offer(name, given.value(),
                                 is_one_of(name, {"weight", "start", "end"}) ? "double" : "");
        }
    }

private:
    static std::string_view title_of(xml_node column) {
        return column.attribute("title").as_string(column.attribute("id").value());
    }

    std::map<std::string_view, xml_node> columns_;
    std::vector<xml_node> defaults_;
};

class GexfGraph {
public:
    GexfGraph(Reading& reading, const XmlDocument& document, xml_node element)
        : reading_(reading),
          document_(document),
          element_(element),
          graph_(reading),
          node_columns_(element, "node"),
          edge_columns_(element, "edge") {}

    void read() {
        if (is_one_of(element_.attribute("mode").value(), {"dynamic"})) reading_.notify_once(kTimeIsIgnored);
        graph_.assume_unit_weights();
        add_members(element_, 1);
        graph_.emit(element_.attribute("name").value());
    }

private:
    void add_members(xml_node parent, size_t depth) {
        if (depth > kMaxNesting) too_deep(line_at(reading_.text, document_.offset(parent)));
        for_each_child(parent, "nodes", [&](xml_node nodes) {
            for_each_child(nodes, "node", [&](xml_node node) {
                node_columns_.offer(node,
                                    graph_.add_node(document_.required(node, "id"), document_.offset(node)));
                if (depth > 1 || node.attribute("pid") || node.child("parents"))
                    reading_.notify_once(kGroupsAreFlattened);
                add_members(node, depth + 1);
            });
        });
        for_each_child(parent, "edges", [&](xml_node edges) {
            for_each_child(edges, "edge", [&](xml_node edge) { add_edge(edge); });
        });
    }

    void add_edge(xml_node edge) {
        const std::string_view type =
            edge.attribute("type").as_string(element_.attribute("defaultedgetype").as_string("undirected"));
        if (!is_one_of(type, {"directed", "undirected", "mutual"}))
            document_.fail(edge, "unknown edge type " + in_quotes(type));
        const std::string_view source = document_.required(edge, "source");
        Attributes& attributes =
            graph_.add_edge_or_arc(source, document_.required(edge, "target"), document_.offset(edge),
                                   is_one_of(type, {"directed"}));
        edge_columns_.offer(edge, attributes);
        // The kind is what tells parallel edges apart, so it must be kept in one way or the other.
        if (edge.attribute("kind") && !reading_.properties.wants("kind"))
            attributes.offer_kind("kind", edge.attribute("kind").value());
    }

    Reading& reading_;
    const XmlDocument& document_;
    const xml_node element_;
    AttributedGraph graph_;
    const GexfColumns node_columns_, edge_columns_;
};

}  // namespace

bool is_gexf(std::string_view text) {
    return xml_root_name(text) == "gexf";
}

void read_gexf(Reading& reading) {
    const XmlDocument document(reading.text, "gexf");
    for_each_child(document.top(), "gexf", [&](xml_node root) {
        for_each_child(root, "graph", [&](xml_node graph) {
            for (const xml_node fact : root.child("meta").children()) {
                poll_cancel();
                reading.add_field(local_name(fact), trim(fact.child_value()));
            }
            GexfGraph(reading, document, graph).read();
        });
    });
}

}  // namespace gm::formats
