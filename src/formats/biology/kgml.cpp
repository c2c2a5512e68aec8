// KEGG's pathway maps. An entry is a node. A relation is an arc, a reaction leads from its substrates
// through its enzyme to its products, and a group is labelled by its members and joined to each.
#include <map>
#include <set>

#include "formats/readers.hpp"
#include "formats/text/xml.hpp"

namespace gm::formats {
namespace {

using pugi::xml_node;

constexpr std::string_view kUnnamed = "undefined";

// Keeps a complex of two genes apart from an entry that stands for either. kegg_genes knows it too.
constexpr std::string_view kComplexMark = "complex:";

std::string_view value_of(xml_node element, const char* attribute) {
    return element.attribute(attribute).value();
}

PropertyValue text_unless_empty(std::string_view text) {
    return text.empty() ? PropertyValue() : PropertyValue::of_text(text);
}

// What KEGG draws. For a gene it lists aliases too, as in "MAPK1, ERK, ERK2...".
std::string_view symbol_of(xml_node entry) {
    std::string_view drawn;
    for_each_child(entry, "graphics", [&](xml_node graphics) {
        if (drawn.empty()) drawn = trim(value_of(graphics, "name"));
    });
    if (drawn.starts_with("TITLE:")) take_until(drawn, ':');
    if (value_of(entry, "type") != "map") drawn = drawn.substr(0, drawn.find(", "));
    if (drawn.ends_with("...")) drawn.remove_suffix(3);
    return drawn;
}

class Pathway {
public:
    Pathway(const XmlDocument& document, Reading& reading)
        : document_(document),
          reading_(reading),
          properties_(reading.properties),
          keep_maps_(reading.options.flag("maps").value_or(false)),
          label_edges_(reading.options.flag("edge_labels").value_or(false)),
          by_symbol_(reading.options.text("label") == "symbol") {
        if (!by_symbol_ && reading.options.text("label").value_or("name") != "name")
            reading.options.reject("label", "name or symbol");
    }

    const GraphBuilder& read(xml_node pathway) {
        for_each_child(pathway, "entry",
                       [&](xml_node entry) { entries_.emplace(value_of(entry, "id"), entry); });
        for_each_child(pathway, "entry", [&](xml_node entry) { add_entry(entry); });
        for_each_child(pathway, "entry", [&](xml_node entry) {
            for_each_child(entry, "component", [&](xml_node member) {
                join(node_of(entry, "id"), node_of(member, "id"), "component", true, {});
            });
        });
        for_each_child(pathway, "relation", [&](xml_node relation) { add_relation(relation); });
        for_each_child(pathway, "reaction", [&](xml_node reaction) { add_reaction(reaction); });
        if (strangers_ > 0) {
            reading_.notify("left out " + counted(strangers_, "reference") +
                            " to entries that are not declared, the first to " + first_stranger_);
        }
        return graph_;
    }

private:
    struct Names {
        std::string label, symbol;
    };

    // KEGG names every complex "undefined". Its members' genes tell it from others, in an order that does not
    // depend on the file's. A complex without members gets a label that matches no other.
    Names names_of_complex(xml_node complex) const {
        std::set<std::string_view> genes, symbols, seen;
        for (std::vector<xml_node> open{complex}; !open.empty();) {
            const xml_node entry = open.back();
            open.pop_back();
            for_each_child(entry, "component", [&](xml_node component) {
                const auto member = entries_.find(value_of(component, "id"));
                if (member != entries_.end() && seen.insert(member->first).second)
                    open.push_back(member->second);
            });
            std::string_view names = trim(value_of(entry, "name"));
            if (names == kUnnamed || entry == complex) continue;
            symbols.insert(unless_empty(symbol_of(entry)).value_or(names));
            for (; !names.empty(); poll_cancel()) genes.insert(take_word(names));
        }
        if (genes.empty()) {
            return {
                std::string(value_of(complex.parent(), "name")) + '#' + std::string(value_of(complex, "id")),
                ""};
        }
        const std::string mark(kComplexMark);
        return {mark + joined({genes.begin(), genes.end()}, " " + mark),
                joined({symbols.begin(), symbols.end()}, "/")};
    }

    void add_entry(xml_node entry) {
        const std::string_view id = document_.required(entry, "id");
        const std::string_view name = trim(document_.required(entry, "name"));
        if (value_of(entry, "type") == "map" && !keep_maps_) return;
        if (graph_.find_node(id) != kNoNode)
            document_.fail(entry, "entry " + in_quotes(id) + " is declared twice");
        const bool is_complex = name == kUnnamed || (name.empty() && value_of(entry, "type") == "group");
        const auto [label, symbol] =
            is_complex ? names_of_complex(entry) : Names{std::string(name), std::string(symbol_of(entry))};
        const Node node = graph_.add_node(id, by_symbol_ && !symbol.empty() ? symbol : label);
        properties_.offer_for_node(graph_, node, "name", text_unless_empty(symbol));
        properties_.offer_for_node(graph_, node, "type", text_unless_empty(value_of(entry, "type")));
        by_name_.emplace(name, node);
        for (std::string_view reactions = value_of(entry, "reaction"); !reactions.empty();) {
            by_name_.emplace(take_word(reactions), node);
        }
    }

    void add_relation(xml_node relation) {
        if (value_of(relation, "type") == "maplink" && !keep_maps_) return;
        std::vector<std::string_view> kinds;
        for_each_child(relation, "subtype",
                       [&](xml_node subtype) { kinds.push_back(value_of(subtype, "name")); });
        if (kinds.empty()) kinds.push_back(value_of(relation, "type"));
        cancellable_sort(kinds);
        const Node source = node_of(relation, "entry1");
        join(source, node_of(relation, "entry2"), joined(kinds), false, relation);
    }

    void add_reaction(xml_node reaction) {
        const bool reversible = value_of(reaction, "type") == "reversible";
        for (const Node enzyme : nodes_for(reaction)) {
            for_each_child(reaction, "substrate", [&](xml_node compound) {
                for (const Node node : nodes_for(compound))
                    join(node, enzyme, "substrate", reversible, reaction);
            });
            for_each_child(reaction, "product", [&](xml_node compound) {
                for (const Node node : nodes_for(compound))
                    join(enzyme, node, "product", reversible, reaction);
            });
        }
    }

    // Before KGML 0.7.1, reactions and their compounds had names but no ids.
    std::vector<Node> nodes_for(xml_node element) {
        if (element.attribute("id")) return {node_of(element, "id")};
        std::vector<Node> nodes;
        const auto [first, last] = by_name_.equal_range(document_.required(element, "name"));
        for (auto entry = first; entry != last; ++entry) nodes.push_back(entry->second);
        return nodes;
    }

    // kNoNode for an entry that was left out, or that the file lacks, as some of KEGG's own do.
    Node node_of(xml_node element, const char* attribute) {
        const std::string_view id = document_.required(element, attribute);
        const Node node = graph_.find_node(id);
        if (node == kNoNode && !entries_.contains(id) && strangers_++ == 0) {
            first_stranger_ = in_quotes(id) + " at line " +
                              std::to_string(line_at(reading_.text, document_.offset(element)));
        }
        return node;
    }

    void join(Node source, Node target, std::string_view kind, bool two_way, xml_node origin) {
        if (source == kNoNode || target == kNoNode) return;
        const OptionalText label = label_edges_ ? kind : OptionalText();
        const uint32_t edge =
            two_way ? graph_.add_two_way_edge(source, target, label) : graph_.add_edge(source, target, label);
        properties_.offer_for_edge(graph_, edge, "subtype", text_unless_empty(kind));
        properties_.offer_for_edge(graph_, edge, "type", text_unless_empty(value_of(origin, "type")));
        properties_.offer_for_edge(graph_, edge, "reaction", text_unless_empty(value_of(origin, "name")));
    }

    const XmlDocument& document_;
    Reading& reading_;
    PropertyChoice& properties_;
    const bool keep_maps_, label_edges_, by_symbol_;
    GraphBuilder graph_;
    std::map<std::string_view, xml_node> entries_;  // by id
    size_t strangers_ = 0;
    std::string first_stranger_;
    std::multimap<std::string_view, Node> by_name_;
};

}  // namespace

bool is_kgml(std::string_view text) {
    return xml_root_name(text) == "pathway";
}

void read_kgml(Reading& reading) {
    const XmlDocument document(reading.text, "pathway");
    for_each_child(document.top(), "pathway", [&](xml_node pathway) {
        std::string_view name = value_of(pathway, "name");
        if (name.starts_with("path:")) take_until(name, ':');
        for (const char* field : {"title", "org", "number"})
            reading.add_field(field, value_of(pathway, field));
        reading.emit(name, Pathway(document, reading).read(pathway), true);
    });
}

}  // namespace gm::formats
