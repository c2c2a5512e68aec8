#include "formats/attributed.hpp"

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
    for (size_t rank = 0; rank < names_.size() && rank <= best_; ++rank) {
        if (chosen_ ? name == names_[rank] : equal_ignoring_case(name, names_[rank])) return rank;
    }
    return std::nullopt;
}

void LabelChoice::declare(std::string_view name) {
    declared_ |= rank_of(name) == 0;
}

void LabelChoice::keep(size_t rank, OptionalText value) {
    if (!value) return;
    if (value->size() > kMaxPieceBytes) {
        throw Error(sqlstate::kLimitExceeded,
                    "label " + in_quotes(*value) + " is longer than the limit of 16 MB",
                    "Choose another attribute with the option \"" + std::string(option_) + "\".");
    }
    if (rank < best_) best_from_ = values_.size() - 1;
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

AttributedGraph::AttributedGraph(Reading& reading)
    : reading_(reading),
      node_labels_(reading.options, "label", {"label", "name", "shared name", "shared_name", kDrawnLabel}),
      // Cytoscape's label of an edge names both its ends, so its interaction comes first.
      edge_labels_(reading.options, "edge_label", {"interaction", "label", kDrawnLabel}) {}

Node AttributedGraph::mention(std::string_view id) {
    if (id.size() > kMaxPieceBytes) {
        throw Error(sqlstate::kLimitExceeded,
                    "node id " + in_quotes(id) + " is longer than the limit of 16 MB");
    }
    const Node node = graph_.add_node(id);
    is_declared_.resize(graph_.node_count());
    return node;
}

LabelChoice& AttributedGraph::add_node(std::string_view id, size_t offset) {
    const Node node = mention(id);
    if (is_declared_[node]) {
        throw Malformed(line_at(reading_.text, offset), "node " + in_quotes(id) + " is declared twice",
                        "Give different nodes different ids.");
    }
    is_declared_[node] = true;
    declared_.push_back(node);
    node_labels_.start_element();
    return node_labels_;
}

LabelChoice& AttributedGraph::add_edge(std::string_view source, std::string_view target, size_t offset,
                                       std::optional<bool> directed) {
    links_.push_back({mention(source), mention(target), static_cast<uint32_t>(offset), directed});
    has_arc_ |= directed == true;
    edge_labels_.start_element();
    return edge_labels_;
}

void AttributedGraph::label_nodes() {
    if (reading_.options.text("label") != "id") node_labels_.require_found();
    if (node_labels_.found() && !declared_.empty()) {
        for (size_t i = 0; i < declared_.size(); ++i) {
            poll_cancel();
            graph_.set_label(declared_[i], node_labels_.label(i));
        }
        return;
    }
    for (Node node = 0; node < graph_.node_count(); ++node) {
        poll_cancel();
        graph_.set_label(node, graph_.id(node));
    }
}

void AttributedGraph::emit(std::string_view name, bool directed) {
    label_nodes();
    edge_labels_.require_found();
    const bool mixed = has_arc_ && !directed;
    for (size_t i = 0; i < links_.size(); ++i) {
        const Link& link = links_[i];
        // A file may list edges alone. But if it lists nodes, a stranger is more likely a slip.
        for (const Node end : {link.source, link.target}) {
            if (is_declared_[end] || declared_.empty()) continue;
            throw Malformed(line_at(reading_.text, link.offset),
                            "an edge names node " + in_quotes(graph_.id(end)) + ", which is not declared",
                            "Add the node, or remove the edge.");
        }
        if (link.directed.value_or(!mixed)) {
            graph_.add_edge(link.source, link.target, edge_labels_.label(i));
        } else {
            graph_.add_two_way_edge(link.source, link.target, edge_labels_.label(i));
        }
    }
    reading_.emit(name, graph_, directed || mixed);
}

}  // namespace gm::formats
