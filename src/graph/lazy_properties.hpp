// What a search may ask of a graph beyond its topology: its properties, and its nodes by id. Each is made
// ready on first use, since a search that needs neither should not pay for them.
#pragma once

#include <optional>

#include "graph/properties.hpp"

namespace gm {

class LazyProperties {
public:
    void reset(const Graph& graph) {
        graph_ = &graph;
        is_open_ = false;
        ids_.reset();
        labels_searched_ = 0;
    }
    const Properties& get() {
        if (!is_open_) properties_.open(*graph_);
        is_open_ = true;
        return properties_;
    }

    // Graph::find_node() looks among the nodes of each label in turn. Where there are many labels, the ids
    // are hashed once that has taken as long as hashing them does.
    Node find_node(std::string_view id) {
        constexpr uint32_t kFewLabels = 16;
        labels_searched_ += graph_->label_count();
        if (graph_->label_count() <= kFewLabels || labels_searched_ <= graph_->node_count())
            return graph_->find_node(id);
        Graph::Digits digits;
        if (!ids_) {
            HashIndex ids;
            ids.assign(graph_->node_count(), [&](Node node) { return hash_text(graph_->id(node, digits)); });
            ids_ = std::move(ids);
        }
        static_assert(HashIndex::kAbsent == kNoNode);
        return ids_->find(hash_text(id), [&](Node node) { return graph_->id(node, digits) == id; });
    }

private:
    const Graph* graph_ = nullptr;
    bool is_open_ = false;
    Properties properties_;
    std::optional<HashIndex> ids_;
    uint64_t labels_searched_ = 0;
};

}  // namespace gm
