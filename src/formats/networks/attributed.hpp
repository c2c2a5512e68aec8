// A graph whose nodes and edges have named attributes, as in GraphML, GEXF and JSON. One attribute of the
// nodes and one of the edges become the labels, and which they are is known only at the end. The others
// may become properties.
#pragma once

#include <deque>
#include <functional>
#include <string_view>
#include <vector>

#include "formats/reading.hpp"
#include "formats/text/tree.hpp"

namespace gm::formats {

// The attribute under which readers give the text that an editor draws. It is the last resort for a label.
inline constexpr std::string_view kDrawnLabel = "graphics.label";

// The attribute under which they give what a format of its own accord calls an element's kind, as GEXF's
// "kind" and TinkerPop's "labelV". It is the label if nothing else is.
inline constexpr std::string_view kKindLabel = "element.kind";

// Notices that several readers give.
inline constexpr std::string_view kTimeIsIgnored =
    "the graph changes over time, and is read with all that it ever holds";
inline constexpr std::string_view kGroupsAreFlattened =
    "a group and its members are read as ordinary nodes, with no edge between them";

// Chooses the label attribute for one kind of element, and keeps each element's value of it.
class LabelChoice {
public:
    LabelChoice(const Options& options, std::string_view option, std::vector<std::string_view> usual);

    void start_element() { values_.push_back(kNone); }
    // Gives the latest element an attribute. `value` is called only if it may be the label.
    template <class GetValue>
    void offer(std::string_view name, GetValue value) {
        if (const std::optional<size_t> rank = rank_of(name)) keep(*rank, value());
    }
    // The file has this attribute, even if no element has a value for it.
    void declare(std::string_view name);
    // The best attribute is the label as soon as it is declared, even if no element has a value for it.
    void trust_declaration() { trusts_declaration_ = true; }

    bool is_chosen() const { return chosen_; }  // by the user
    bool is_label(std::string_view name) const { return best_ < names_.size() && has_rank(name, best_); }
    uint32_t element_count() const { return values_.size(); }
    uint32_t latest_element() const { return values_.size() - 1; }
    bool found() const { return best_ < names_.size() || declared_; }
    OptionalText label(size_t element) const;
    // The first attribute whose name speaks of a direction or a sign, or empty.
    const std::string& sign_attribute() const { return sign_attribute_; }
    // Raises an error if the user chose an attribute that no element has.
    void require_found() const;

private:
    static constexpr uint32_t kNone = UINT32_MAX;

    bool has_rank(std::string_view name, size_t rank) const {
        return chosen_ ? name == names_[rank] : equal_ignoring_case(name, names_[rank]);
    }
    std::optional<size_t> rank_of(std::string_view name);
    void keep(size_t rank, OptionalText value);

    std::string_view option_;
    const bool chosen_;
    std::vector<std::string_view> names_;  // the best first
    size_t best_;
    size_t best_from_ = 0;  // the values of earlier elements are those of worse attributes
    bool declared_ = false, trusts_declaration_ = false;
    std::deque<uint32_t> values_;
    StringTable texts_;
    StringTable seen_names_;
    std::string sign_attribute_;
};

// Takes the attributes of one kind of element.
class Attributes {
public:
    Attributes(Reading& reading, std::string_view label_option, std::vector<std::string_view> usual_labels)
        : labels(reading.options, label_option, std::move(usual_labels)), choice_(reading.properties) {}

    bool keeps_properties() const { return choice_.wants_any(); }
    // Gives the latest element a property, if it is wanted. Of two values, the first counts. value() gives
    // nothing for a list or an object.
    template <class GetValue>
    void offer_property(std::string_view name, GetValue value) {
        if (!choice_.wants(name)) return;
        const std::optional<PropertyValue> given = value();
        given ? offered_.add(labels.latest_element(), name, *given) : choice_.leave_out(name);
    }
    // Offers an attribute both as the label and as a property of the type that the file declares.
    void offer(std::string_view name, std::string_view text, std::string_view type = {});
    // Offers the value of the attribute `name` as the label of last resort.
    void offer_kind(std::string_view name, std::string_view text);
    // For one that was not offered as a label, and so cannot be the label whatever its name.
    void offer_property_only(std::string_view name, const std::optional<PropertyValue>& value);

    PropertyValue typed_value(std::string_view name, std::string_view type, std::string_view text) {
        return choice_.typed_value(name, type, text);
    }
    // The value of a member in JSON or GML, or nothing for a list or an object. Its text lies in `text`.
    std::optional<PropertyValue> value_of(Tree::Value member, std::string& text);
    // The attribute of offer_kind(), if it has become neither the label nor a property. Else empty.
    std::string_view unused_kind();
    // An edge without a weight weighs 1. That is stated only if some edge has one, or the user asks for it.
    void assume_unit_weights() { has_unit_weights_ = true; }

    // Moves the properties to a builder. number() takes an element to its number there.
    void hand_over(GivenProperties& to, const std::function<uint32_t(uint32_t)>& number);

    LabelChoice labels;

private:
    PropertyChoice& choice_;
    GivenProperties offered_, never_labels_;
    std::string kind_attribute_;
    bool has_unit_weights_ = false;
};

// Gives the next record the members of an object that are neither lists nor objects.
void add_fields(Reading& reading, Tree::Value object);

class AttributedGraph {
public:
    explicit AttributedGraph(Reading& reading);

    // `offset` is the element's place in the text, for errors. Each returns the taker of its attributes.
    Attributes& add_node(std::string_view id, size_t offset);
    // Edges may come before their nodes. `directed` overrules the graph's direction for this edge.
    Attributes& add_edge(std::string_view source, std::string_view target, size_t offset,
                         std::optional<bool> directed = std::nullopt);

    // For formats in which each edge has its say. The graph is directed if any is an arc.
    Attributes& add_edge_or_arc(std::string_view source, std::string_view target, size_t offset, bool arc) {
        return add_edge(source, target, offset, arc ? std::optional(true) : std::nullopt);
    }

    LabelChoice& node_labels() { return nodes_.labels; }
    LabelChoice& edge_labels() { return edges_.labels; }
    void assume_unit_weights() { edges_.assume_unit_weights(); }

    void emit(std::string_view name, bool directed = false);

private:
    struct Link {
        Node source, target;
        uint32_t offset;
        std::optional<bool> directed;
    };

    Node mention(std::string_view id);
    void label_nodes();
    void notify_of_unused();

    Reading& reading_;
    GraphBuilder graph_;
    std::deque<Node> declared_;
    std::vector<bool> is_declared_;
    std::deque<Link> links_;
    bool has_arc_ = false;
    Attributes nodes_, edges_;
};

}  // namespace gm::formats
