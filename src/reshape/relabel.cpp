#include "reshape/relabel.hpp"

#include "base/cancel.hpp"
#include "graph/builder.hpp"
#include "graph/properties.hpp"
#include "graph/scanner.hpp"

namespace gm::reshape {
namespace {

// Makes the new labels of the nodes, or of the edges.
class LabelFolder {
public:
    LabelFolder(std::span<const Column> columns, std::span<const std::string_view> keys, bool keep_labels)
        : has_keys_(!keys.empty()), keep_labels_(keep_labels) {
        for (const Column& column : columns) {
            poll_cancel();
            if (std::ranges::find(keys, column.name()) != keys.end()) folded_.push_back(&column);
        }
    }

    // The result lasts until the next call.
    OptionalText label(uint32_t element, OptionalText old) {
        if (!keep_labels_) old.reset();
        text_.clear();
        for (const Column* column : folded_) {
            const PropertyValue value = (*column)[element];
            if (value.is_missing()) continue;
            text_ += (text_.empty() ? "{" : ", ") + name_text(column->name()) + ": " + literal_text(value);
        }
        if (!text_.empty()) return text_ = (old ? name_text(*old) + ' ' : "") + text_ + '}';
        if (has_keys_ && old && old->find('{') != std::string_view::npos) return text_ = name_text(*old);
        return old;
    }

private:
    bool has_keys_, keep_labels_;
    std::vector<const Column*> folded_;
    std::string text_;
};

}  // namespace

Graph relabelled(const Graph& graph, std::span<const std::string_view> node_keys,
                 std::span<const std::string_view> edge_keys, bool keep_labels) {
    const Properties properties(graph);
    GraphBuilder builder;
    LabelFolder of_nodes(properties.node_columns(), node_keys, keep_labels);
    for (Node node = 0; node < graph.node_count(); ++node) {
        builder.add_node(graph.id(node), of_nodes.label(node, graph.optional_label(node)));
        builder.node_properties().copy(node, properties.node_columns(), node);
    }
    LabelFolder of_edges(properties.edge_columns(), edge_keys, keep_labels);
    for (const NumberedEdge& edge : properties.edges()) {
        const OptionalText label = of_edges.label(edge.number, graph.optional_edge_label(edge.label));
        const uint32_t copy = builder.add_edge(edge.source, edge.target, label);
        builder.edge_properties().copy(copy, properties.edge_columns(), edge.number);
    }
    return builder.build(graph.directed());
}

}  // namespace gm::reshape
