// GraphML. Each graph at the top is one of ours, and the graphs nested in it are flattened into it.
#include <map>
#include <set>

#include "formats/networks/attributed.hpp"
#include "formats/readers.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/xml.hpp"

namespace gm::formats {
namespace {

using pugi::xml_node;

// A comment or a CDATA section divides a text into several nodes.
std::string text_of(xml_node element) {
    std::string text;
    for (const xml_node child : element.children()) {
        poll_cancel();
        if (child.type() != pugi::node_element) append_large(text, child.value());
    }
    const bool indented = text.starts_with('\n') && text.size() > 1 && is_space(text.back());
    return indented ? std::string(trim(text)) : text;
}

// The first text that yEd draws. It lies a few levels down, as in ProxyAutoBoundsNode/Realizers/GroupNode.
std::string drawn_label(xml_node element, int levels = 5) {
    for (const xml_node child : element.children()) {
        poll_cancel();
        if (child.type() != pugi::node_element) continue;
        const std::string_view name = local_name(child);
        std::string text;
        if (name == "NodeLabel" || name == "EdgeLabel" || name == "Label.Text") text = trim(text_of(child));
        if (name == "Label") text = trim(child.attribute("Text").value());
        if (text.empty() && levels > 1) text = drawn_label(child, levels - 1);
        if (!text.empty()) return text;
    }
    return {};
}

bool has_elements(xml_node data) {
    return data.find_child([](xml_node child) { return child.type() == pugi::node_element; });
}

// The declarations for one kind of element. Exports repeat keys, declare them last, and use a node's key on
// an edge, so any key serves where none of the right kind has its id.
class Keys {
public:
    Keys(xml_node root, std::string_view kind) : root_(root) {
        for_each_child(root, "key", [&](xml_node key) {
            const std::string_view id = key.attribute("id").value();
            const std::string_view name = key.attribute("attr.name").as_string(key.attribute("id").value());
            const std::string_view owner = key.attribute("for").as_string("all");
            if (owner != kind && owner != "all") {
                keys_.emplace(id, Key{name, key});
                return;
            }
            keys_[id] = {name, key};
            if (owner == kind) declared_.push_back({name, key});
            for_each_child(key, "default", [&](xml_node value) { defaults_.emplace_back(name, value); });
        });
    }

    std::string_view name_of(xml_node data) const { return key_of(data).name; }

    void declare(LabelChoice& labels) const {
        for (const auto& [name, key] : declared_) {
            if (is_meant(key.attribute("id").value(), labels)) labels.declare(name);
        }
    }

    void offer_attributes(xml_node element, Attributes& attributes) const {
        LabelChoice& labels = attributes.labels;
        std::string text;
        for (const auto& [name, value] : defaults_) {
            labels.offer(name, [&, value = value] { return unless_empty(text = text_of(value)); });
        }
        for_each_child(element, "data", [&](xml_node data) {
            const bool nested = has_elements(data);
            if (nested) labels.offer(kDrawnLabel, [&] { return unless_empty(text = drawn_label(data)); });
            if (nested) return;
            if (const std::string_view id = data.attribute("key").value(); id == "labelV" || id == "labelE")
                attributes.offer_kind(name_of(data), text = text_of(data));
            labels.offer(name_of(data), [&] {
                const std::string_view id = data.attribute("key").value();
                text = text_of(data);
                return !text.empty() || is_meant(id, labels) || has_values(id) ? OptionalText(text)
                                                                               : std::nullopt;
            });
        });
        if (!attributes.keeps_properties()) return;
        const auto offer = [&](const Key& key, xml_node value) {
            if (has_elements(value)) return;
            attributes.offer_property(key.name, [&] {
                return attributes.typed_value(key.name, key.element.attribute("attr.type").value(),
                                              text = text_of(value));
            });
        };
        for_each_child(element, "data", [&](xml_node data) { offer(key_of(data), data); });
        for (const auto& [name, value] : defaults_) {
            if (value.first_child()) offer({name, value.parent()}, value);
        }
    }

private:
    struct Key {
        std::string_view name;
        xml_node element;
    };

    // Gephi and others declare a label whether or not anything has one. A key without values holds the labels
    // only if the user chose it, or under the ids that graph_write gives, where it means that there are none.
    static bool is_meant(std::string_view id, const LabelChoice& labels) {
        return labels.is_chosen() || id == "node_label" || id == "edge_label";
    }

    bool has_values(std::string_view id) const {
        if (!filled_) {
            filled_.emplace();
            root_.find_node([&](xml_node data) {
                poll_cancel();
                if (local_name(data) == "data" && !text_of(data).empty())
                    filled_->insert(data.attribute("key").value());
                return false;
            });
        }
        return filled_->contains(id);
    }

    Key key_of(xml_node data) const {
        const std::string_view id = data.attribute("key").value();
        const auto found = keys_.find(id);
        return found != keys_.end() ? found->second : Key{id, {}};
    }

    xml_node root_;
    mutable std::optional<std::set<std::string_view>> filled_;  // the ids of keys, found when first needed
    std::map<std::string_view, Key> keys_;
    std::vector<Key> declared_;
    std::vector<std::pair<std::string_view, xml_node>> defaults_;
};

class Walker {
public:
    Walker(Reading& reading, const XmlDocument& document, xml_node root)
        : reading_(reading),
          document_(document),
          graph_keys_(root, "graph"),
          node_keys_(root, "node"),
          edge_keys_(root, "edge") {}

    void read(xml_node element) {
        AttributedGraph graph(reading_);
        node_keys_.declare(graph.node_labels());
        edge_keys_.declare(graph.edge_labels());
        directed_ = default_direction(element).value_or(false);
        add_members(element, graph, directed_, 1);
        for_each_child(element, "data", [&](xml_node data) {
            if (reading_.wants_fields) reading_.add_field(graph_keys_.name_of(data), trim(text_of(data)));
        });
        graph.emit(name_of(element), directed_);
    }

private:
    void add_members(xml_node parent, AttributedGraph& graph, bool directed, size_t depth) {
        if (depth > kMaxNesting) too_deep(line_at(reading_.text, document_.offset(parent)));
        for (const xml_node child : parent.children()) {
            poll_cancel();
            const std::string_view kind = local_name(child);
            if (kind == "node") {
                node_keys_.offer_attributes(
                    child, graph.add_node(document_.required(child, "id"), document_.offset(child)));
            } else if (kind == "edge") {
                add_edge(child, graph, directed);
            } else if (kind == "hyperedge" || kind == "locator") {
                document_.fail(child, "the element " + in_quotes(kind) + " is not supported",
                               "A graph must be whole in the file, and each edge must have two ends.");
            }
            for_each_child(child, "graph", [&](xml_node nested) {
                add_members(nested, graph, default_direction(nested).value_or(directed), depth + 1);
            });
        }
    }

    void add_edge(xml_node edge, AttributedGraph& graph, bool directed) {
        const std::string_view source = document_.required(edge, "source");
        const std::string_view target = document_.required(edge, "target");
        directed = edge.attribute("directed").as_bool(directed);
        edge_keys_.offer_attributes(
            edge, graph.add_edge(source, target, document_.offset(edge),
                                 directed != directed_ ? std::optional(directed) : std::nullopt));
    }

    std::optional<bool> default_direction(xml_node graph) const {
        const std::string_view value = trim(graph.attribute("edgedefault").value());
        if (value.empty()) return std::nullopt;
        if (!is_one_of(value, {"directed", "undirected"}))
            document_.fail(graph, "unknown edgedefault " + in_quotes(value));
        return equal_ignoring_case(value, "directed");
    }

    // "G" is what most programs write for a graph without a name.
    std::string name_of(xml_node graph) const {
        std::string name;
        for_each_child(graph, "data", [&](xml_node data) {
            if (equal_ignoring_case(graph_keys_.name_of(data), "name")) name = trim(text_of(data));
        });
        const std::string_view id = graph.attribute("id").value();
        return name.empty() && id != "G" ? std::string(id) : name;
    }

    Reading& reading_;
    const XmlDocument& document_;
    const Keys graph_keys_, node_keys_, edge_keys_;
    bool directed_ = false;
};

}  // namespace

bool is_graphml(std::string_view text) {
    return xml_root_name(text) == "graphml";
}

void read_graphml(Reading& reading) {
    const XmlDocument document(reading.text, "graphml");
    for_each_child(document.top(), "graphml", [&](xml_node root) {
        Walker walker(reading, document, root);
        for_each_child(root, "graph", [&](xml_node graph) { walker.read(graph); });
    });
}

}  // namespace gm::formats
