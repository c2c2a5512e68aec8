// A query against one target: the single definition of which nodes and which edges match.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "graph/graph.hpp"
#include "query/query.hpp"

namespace gm {

// One object serves many targets in turn without allocating. Each thread needs its own.
class Pairing {
public:
    explicit Pairing(const Query& query);

    // The target must outlive its use here.
    void bind(const Graph& target);

    bool direction_counts() const { return direction_counts_; }

    // The query in the form that applies to this target: without direction, unless direction counts.
    // Node and label numbers are the same in both forms. Bundle numbers and edge counts are not.
    const Graph& query() const { return *form_; }
    const Query& whole_query() const { return *query_; }
    const Graph& target() const { return *target_; }

    // The target's labels that a query label matches, ascending. For kNoLabel: all, kNoLabel included.
    std::span<const Label> target_labels(Label query_label) const { return target_labels_[query_label]; }

    bool labels_match(Label query_label, Label target_label) const {
        if (query_label == kNoLabel) return true;
        const std::span<const Label> labels = target_labels(query_label);
        return labels.size() == 1 ? labels[0] == target_label
                                  : std::binary_search(labels.begin(), labels.end(), target_label);
    }
    bool nodes_match(Node query_node, Node target_node) const {
        return labels_match(form_->label(query_node), target_->label(target_node));
    }
    // 0 for equal labels or none in the query, the least cost of a shared group, or else infinity.
    double mismatch_cost(Label query_label, Label target_label) const;

    // Whether any two adjacent nodes of the query fit any two of the target. Loops still need checking.
    bool adjacency_suffices() const { return adjacency_suffices_; }

    // The most edges of the query's bundle that can each have their own edge in the target's bundle.
    // Both bundles must be seen from partner nodes.
    uint32_t shared_edges(Bundle query_bundle, Bundle target_bundle) const {
        if (query_bundle == kNoEdges || target_bundle == kNoEdges) return 0;
        if (adjacency_suffices_ && query_bundle == 1 && !form_->has_loops()) return 1;
        return count_shared(query_bundle, target_bundle);
    }
    uint32_t query_edges(Bundle query_bundle) const { return form_->strands(query_bundle).size(); }
    // Where direction does not count, opposite arcs with one label are one edge.
    uint32_t target_edges(Bundle target_bundle) const;
    bool fits(Bundle query_bundle, Bundle target_bundle) const {
        return shared_edges(query_bundle, target_bundle) == query_edges(query_bundle);
    }

    // The edges of query() that a mapping keeps, and those that it does not.
    uint32_t kept_edge_count(const Mapping& mapping) const;
    std::vector<Edge> missing_edges(const Mapping& mapping) const;

protected:
    // The first half of bind(), for a skeleton, whose labels the caller then pairs.
    void bind_without_labels(const Graph& target);
    void pair_labels(Label query_label, Label target_label) {
        if (target_labels_[query_label].empty()) bound_labels_.push_back(query_label);
        target_labels_[query_label].push_back(target_label);
    }

private:
    template <class Missing>
    uint32_t assign_strands(Bundle query_bundle, Bundle target_bundle, Missing missing) const;
    template <class Visit>
    void for_each_bundle(const Mapping& mapping, Visit visit) const;
    uint32_t count_shared(Bundle query_bundle, Bundle target_bundle) const;

    const Query* query_;
    const Graph* form_;
    const Graph* target_ = nullptr;
    bool direction_counts_ = false;
    bool adjacency_suffices_ = false;
    std::vector<std::vector<Label>> target_labels_;
    std::vector<Label> bound_labels_;       // those whose lists are not empty
    std::vector<Label> target_edge_label_;  // for each of the query's
    mutable std::vector<uint32_t> shared_;  // a cache by pair of bundles, when there are few
};

}  // namespace gm
