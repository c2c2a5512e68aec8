// A query of any kind against one target: which form of its graph applies, and which of the target's labels
// each of its own may take.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "query/query_graph.hpp"

namespace gm {

// One object serves many targets in turn without allocating. Each thread needs its own.
class LabelPairing {
public:
    explicit LabelPairing(const QueryGraph& query)
        : whole_(&query),
          form_(&query.undirected()),
          target_labels_(query.graph().label_count()),
          takes_all_(target_labels_.size()) {}

    // Turns to a target, which must outlive its use here. No label is paired so far.
    void start(const Graph& target);
    // A query label must be given its target labels in ascending order.
    void pair(Label query_label, Label target_label) {
        if (target_labels_[query_label].empty()) paired_labels_.push_back(query_label);
        target_labels_[query_label].push_back(target_label);
    }

    // Gives kNoLabel all of the target's labels, kNoLabel included.
    void pair_no_label();
    // Lets a query label take any of the target's without listing them, for where they are very many.
    void pair_with_all(Label query_label) {
        paired_labels_.push_back(query_label);
        takes_all_[query_label] = 1;
    }
    bool takes_all(Label query_label) const { return takes_all_[query_label] != 0; }

    bool direction_counts() const { return direction_counts_; }

    // The query in the form that applies to this target: without direction, unless direction counts.
    // Node and label numbers are the same in both forms. Bundle numbers and edge counts are not.
    const Graph& query() const { return *form_; }
    const Graph& target() const { return *target_; }

    // The target's labels that a query label matches, ascending. Empty if it takes_all().
    std::span<const Label> target_labels(Label query_label) const { return target_labels_[query_label]; }

    bool labels_match(Label query_label, Label target_label) const {
        if (query_label == kNoLabel) return true;
        const std::span<const Label> labels = target_labels(query_label);
        return labels.size() == 1
                   ? labels[0] == target_label
                   : takes_all(query_label) || std::binary_search(labels.begin(), labels.end(), target_label);
    }
    bool nodes_match(Node query_node, Node target_node) const {
        return labels_match(form_->label(query_node), target_->label(target_node));
    }

private:
    const QueryGraph* whole_;
    const Graph* form_;
    const Graph* target_ = nullptr;
    bool direction_counts_ = false;
    std::vector<std::vector<Label>> target_labels_;
    std::vector<uint8_t> takes_all_;
    std::vector<Label> paired_labels_;  // those that take any
};

}  // namespace gm
