// A graph whose nodes and edges have named attributes, as in GraphML, GML and JSON. One attribute of the
// nodes and one of the edges become the labels, and which they are is known only at the end.
#pragma once

#include <deque>
#include <string_view>
#include <vector>

#include "formats/reading.hpp"

namespace gm::formats {

// The attribute under which readers give the text that an editor draws. It is the last resort for a label.
inline constexpr std::string_view kDrawnLabel = "graphics.label";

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

    bool found() const { return best_ < names_.size() || declared_; }
    OptionalText label(size_t element) const;
    // Raises an error if the user chose an attribute that no element has.
    void require_found() const;

private:
    static constexpr uint32_t kNone = UINT32_MAX;

    std::optional<size_t> rank_of(std::string_view name);
    void keep(size_t rank, OptionalText value);

    std::string_view option_;
    const bool chosen_;
    std::vector<std::string_view> names_;  // the best first
    size_t best_;
    size_t best_from_ = 0;  // the values of earlier elements are those of worse attributes
    bool declared_ = false;
    std::deque<uint32_t> values_;
    StringTable texts_;
    StringTable seen_names_;
};

class AttributedGraph {
public:
    explicit AttributedGraph(Reading& reading);

    // `offset` is the element's place in the text, for errors. Each returns the taker of its attributes.
    LabelChoice& add_node(std::string_view id, size_t offset);
    // Edges may come before their nodes. `directed` overrules the graph's direction for this edge.
    LabelChoice& add_edge(std::string_view source, std::string_view target, size_t offset,
                          std::optional<bool> directed = std::nullopt);

    LabelChoice& node_labels() { return node_labels_; }
    LabelChoice& edge_labels() { return edge_labels_; }

    void emit(std::string_view name, bool directed);

private:
    struct Link {
        Node source, target;
        uint32_t offset;
        std::optional<bool> directed;
    };

    Node mention(std::string_view id);
    void label_nodes();

    Reading& reading_;
    GraphBuilder graph_;
    std::deque<Node> declared_;
    std::vector<bool> is_declared_;
    std::deque<Link> links_;
    bool has_arc_ = false;
    LabelChoice node_labels_;
    LabelChoice edge_labels_;
};

}  // namespace gm::formats
