#include "formats/networks/attributed.hpp"

#include "base/cancel.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {

LabelChoice::LabelChoice(const Options& options, std::string_view option, std::vector<std::string_view> usual)
    : option_(option),
      chosen_(options.text(option).has_value()),
      names_(chosen_ ? std::vector{*options.text(option)} : std::move(usual)),
      best_(names_.size()) {}

std::optional<size_t> LabelChoice::rank_of(std::string_view name) {
    constexpr size_t kMostNamesInHint = 30;
    poll_cancel();
    if (chosen_ && seen_names_.size() < kMostNamesInHint) seen_names_.intern(in_quotes(name));
    if (sign_attribute_.empty() && is_one_of(name, {"directed", "is_directed", "direction", "sign", "effect",
                                                    "polarity", "is_stimulation", "is_inhibition"})) {
        sign_attribute_ = name;
    }
    for (size_t rank = 0; rank < names_.size() && rank <= best_; ++rank) {
        if (has_rank(name, rank)) return rank;
    }
    return std::nullopt;
}

void LabelChoice::declare(std::string_view name) {
    declared_ |= rank_of(name) == 0;
    if (!declared_ || !trusts_declaration_ || best_ == 0) return;
    best_ = 0;
    best_from_ = values_.size();
}

void LabelChoice::keep(size_t rank, OptionalText value) {
    if (!value) return;
    if (value->size() > kMaxPieceBytes) {
        throw Error(sqlstate::kLimitExceeded,
                    "label " + in_quotes(*value) + " is longer than the limit of 16 MB",
                    "Choose another attribute with the option \"" + std::string(option_) + "\".");
    }
    if (rank < best_ || best_from_ == values_.size()) best_from_ = values_.size() - 1;
    best_ = rank;
    values_.back() = texts_.intern(*value);
}

OptionalText LabelChoice::label(size_t element) const {
    return element < best_from_ || values_[element] == kNone ? OptionalText() : texts_[values_[element]];
}

void LabelChoice::require_found() const {
    if (!chosen_ || found() || values_.empty()) return;
    std::vector<std::string_view> seen(seen_names_.size());
    for (uint32_t i = 0; i < seen.size(); ++i) seen[i] = seen_names_[i];
    throw Error(sqlstate::kInvalidParameter,
                "option " + in_quotes(option_) + " names the attribute " + in_quotes(names_[0]) +
                    ", which is not there",
                seen.empty() ? "Leave the option out." : "The attributes are " + joined(seen) + ".");
}

void Attributes::offer(std::string_view name, std::string_view text, std::string_view type) {
    labels.offer(name, [&] { return unless_empty(text); });
    offer_property(name, [&] { return typed_value(name, type, text); });
}

void Attributes::offer_kind(std::string_view name, std::string_view text) {
    if (labels.is_chosen() || text.empty()) return;
    kind_attribute_ = name;
    labels.offer(kKindLabel, [&] { return text; });
}

std::string_view Attributes::unused_kind() {
    const bool is_used =
        kind_attribute_.empty() || labels.is_label(kKindLabel) || choice_.wants(kind_attribute_);
    return is_used ? std::string_view() : kind_attribute_;
}

void Attributes::offer_property_only(std::string_view name, const std::optional<PropertyValue>& value) {
    if (!choice_.wants(name)) return;
    value ? never_labels_.add(labels.latest_element(), name, *value) : choice_.leave_out(name);
}

void Attributes::hand_over(GivenProperties& to, const std::function<uint32_t(uint32_t)>& number) {
    for (const GivenProperties* given : {&never_labels_, &offered_}) {
        for (const GivenProperties::Cell& cell : given->cells) {
            poll_cancel();
            const std::string_view name = given->names[cell.name];
            if (given == &offered_ && labels.is_label(name) && !choice_.lists(name)) continue;
            to.add(number(cell.element), name, given->value(cell.kind, cell.word));
        }
    }
    const bool has_weights = to.names.find("weight") != StringTable::kAbsent || choice_.lists("weight");
    if (has_unit_weights_ && has_weights && choice_.wants("weight")) {
        for (uint32_t element = 0; element < labels.element_count(); ++element)
            to.add(number(element), "weight", PropertyValue::of_integer(1));
    }
    to.keep_first_values();
}

void add_fields(Reading& reading, Tree::Value object) {
    if (!reading.wants_fields || object.kind() != Tree::Kind::Object) return;
    object.for_each([&](Tree::Value member) {
        if (member.is_scalar() && !member.is_null()) reading.add_field(member.key(), member.text());
    });
}

std::optional<PropertyValue> Attributes::value_of(Tree::Value member, std::string& text) {
    if (!member.is_scalar()) return std::nullopt;
    if (member.is_null()) return PropertyValue();
    text = member.text();
    if (member.kind() == Tree::Kind::String) return PropertyValue::of_text(text);
    return text == "true" || text == "false" ? PropertyValue::of_boolean(text == "true")
                                             : choice_.number_or_text(member.key(), text);
}

AttributedGraph::AttributedGraph(Reading& reading)
    : reading_(reading),
      nodes_(reading, "label", {"label", "name", "shared name", "shared_name", kDrawnLabel, kKindLabel}),
      // Cytoscape's label of an edge names both its ends, so its interaction comes first.
      edges_(reading, "edge_label", {"interaction", "label", kDrawnLabel, "edge label", kKindLabel}) {
    // Without this, a graph that we wrote with the property "name" and no labels would come back with its
    // names as labels.
    if (reading.properties.wants_any()) nodes_.labels.trust_declaration();
}

Node AttributedGraph::mention(std::string_view id) {
    if (id.size() > kMaxPieceBytes) {
        throw Error(sqlstate::kLimitExceeded,
                    "node id " + in_quotes(id) + " is longer than the limit of 16 MB");
    }
    const Node node = graph_.add_node(id);
    is_declared_.resize(graph_.node_count());
    return node;
}

Attributes& AttributedGraph::add_node(std::string_view id, size_t offset) {
    const Node node = mention(id);
    if (is_declared_[node]) {
        throw Malformed(line_at(reading_.text, offset), "node " + in_quotes(id) + " is declared twice",
                        "Give different nodes different ids.");
    }
    is_declared_[node] = true;
    declared_.push_back(node);
    nodes_.labels.start_element();
    return nodes_;
}

Attributes& AttributedGraph::add_edge(std::string_view source, std::string_view target, size_t offset,
                                      std::optional<bool> directed) {
    links_.push_back({mention(source), mention(target), static_cast<uint32_t>(offset), directed});
    has_arc_ |= directed == true;
    edges_.labels.start_element();
    return edges_;
}

void AttributedGraph::label_nodes() {
    if (reading_.options.text("label") != "id") nodes_.labels.require_found();
    if (nodes_.labels.found() && !declared_.empty()) {
        for (size_t i = 0; i < declared_.size(); ++i) {
            poll_cancel();
            graph_.set_label(declared_[i], nodes_.labels.label(i));
        }
        return;
    }
    if (graph_.node_count() > 0 && !reading_.options.text("label") &&
        reading_.options.flag("node_labels").value_or(true)) {
        reading_.notify_once("the nodes have no labels, so each is labelled by its id",
                             R"(The option "node_labels": false leaves them unlabelled, and "label" names )"
                             R"(the attribute to use, which may be "id".)");
    }
    for (Node node = 0; node < graph_.node_count(); ++node) {
        poll_cancel();
        graph_.set_label(node, graph_.id(node));
    }
}

void AttributedGraph::notify_of_unused() {
    for (Attributes* attributes : {&nodes_, &edges_}) {
        if (const std::string_view kind = attributes->unused_kind(); !kind.empty()) {
            reading_.notify_once(
                "attribute " + in_quotes(kind) + " is not used, since another gives the labels",
                R"(See the options "label", "edge_label" and "properties".)");
        }
    }
    const std::string& name = edges_.labels.sign_attribute();
    if (name.empty() || edges_.labels.is_label(name) || reading_.properties.wants(name)) return;
    reading_.notify_once(
        "attribute " + in_quotes(name) + " may give the edges a direction or a sign, which is not used",
        R"(See the options "directed", "edge_label" and "properties".)");
}

void AttributedGraph::emit(std::string_view name, bool directed) {
    label_nodes();
    edges_.labels.require_found();
    notify_of_unused();
    const bool mixed = has_arc_ && !directed;
    for (size_t i = 0; i < links_.size(); ++i) {
        const Link& link = links_[i];
        // A file may list edges alone. But if it lists nodes, an edge to an unlisted node is probably a
        // mistake.
        for (const Node end : {link.source, link.target}) {
            if (is_declared_[end] || declared_.empty()) continue;
            throw Malformed(line_at(reading_.text, link.offset),
                            "an edge names node " + in_quotes(graph_.id(end)) + ", which is not declared",
                            "Add the node, or remove the edge.");
        }
        if (link.directed.value_or(!mixed)) {
            graph_.add_edge(link.source, link.target, edges_.labels.label(i));
        } else {
            graph_.add_two_way_edge(link.source, link.target, edges_.labels.label(i));
        }
    }
    nodes_.hand_over(graph_.node_properties(), [&](uint32_t element) { return declared_[element]; });
    edges_.hand_over(graph_.edge_properties(), std::identity());
    reading_.emit(name, graph_, directed || mixed);
}

}  // namespace gm::formats
