// What the stages of the matcher share: the query against the present target, and the count of steps.
#pragma once

#include <cstdint>
#include <memory>

#include "base/step_budget.hpp"
#include "exact/matcher.hpp"
#include "exact/problem/compatibility.hpp"

namespace gm::exact {

// Counts stop at kUnlimited instead of wrapping round.
inline uint64_t saturating_add(uint64_t a, uint64_t b) {
    return __builtin_add_overflow(a, b, &a) ? kUnlimited : a;
}
inline uint64_t saturating_multiply(uint64_t a, uint64_t b) {
    return __builtin_mul_overflow(a, b, &a) ? kUnlimited : a;
}
// The ways to give `nodes` nodes distinct partners out of `choices`.
inline uint64_t arrangements(uint32_t choices, uint32_t nodes) {
    if (nodes > choices) return 0;
    uint64_t ways = 1;
    for (uint32_t i = 0; i < nodes && ways != kUnlimited; ++i) ways = saturating_multiply(ways, choices - i);
    return ways;
}

class Problem {
public:
    Problem(std::unique_ptr<Compatibility> compatibility, const MatchParameters& parameters);

    // `shared` is null, or the target's properties.
    void start(const Graph& target, LazyProperties* shared);

    const MatchParameters& parameters() const { return parameters_; }
    bool induced() const { return parameters_.induced; }
    // Whether the query has two nodes whose images must not be adjacent. An induced clique has none.
    bool keeps_apart() const { return keeps_apart_; }

    // The query in the form that applies to the target.
    const Graph& query() const { return *query_; }
    const Graph& target() const { return *target_; }
    const LabelPairing& labels() const { return labels_; }

    // The questions of the inner loops are below, where the traits spare most of them a virtual call.
    Compatibility& compatibility() const { return *compatibility_; }
    const Compatibility::Traits& traits() const { return traits_; }
    bool links_matter() const { return traits_.links_matter; }

    // The neighbours are references into the adjacency lists of a query node and of its image.
    bool link_fits(const Node& query_neighbour, Node image, const Node& target_neighbour) const {
        return !traits_.links_matter ||
               compatibility_->link_fits(query().link(query_neighbour), image, target_neighbour);
    }
    // The same for any target node `other`, which need not be adjacent.
    bool joins(const Node& query_neighbour, Node image, Node other) const {
        const std::span<const Node> all = target().neighbours(image);
        const Node* at = Graph::first_not_below(all, other);
        return at != all.data() + all.size() && *at == other && link_fits(query_neighbour, image, *at);
    }
    // All that can be told of two nodes alone, but for whether their labels pair.
    bool node_fits(Node node, Node image) const {
        return target().degree(image) >= query().degree(node) &&
               (!traits_.nodes_matter ||
                (traits_.label_matters != nullptr && traits_.label_matters[query().label(node)] == 0) ||
                compatibility_->node_fits(node, image));
    }

    bool has_joint_tests() const { return !joint_tests_.empty(); }
    // Those that have the node in their scope.
    std::span<const uint32_t> joint_tests_of(Node node) const {
        return has_joint_tests() ? joint_tests_[node] : std::span<const uint32_t>();
    }

    std::optional<std::span<const Node>> shortlist(Label query_label) const {
        return traits_.has_shortlists ? compatibility_->shortlist(query_label) : std::nullopt;
    }
    // The least range that holds all the target's nodes that a query label matches.
    NodeRange range_of(Label query_label) const {
        const std::span<const Label> labels = labels_.target_labels(query_label);
        if (labels.empty()) return {0, labels_.takes_all(query_label) ? target().node_count() : 0};
        return {target().nodes_with(labels.front()).first, target().nodes_with(labels.back()).last};
    }

    // Each search reports its work here, which also polls for a cancel.
    void spend(uint64_t steps) { steps_.spend(steps); }
    uint64_t steps() const { return steps_.used(); }
    uint64_t steps_left() const { return steps_.left(); }
    bool out_of_steps() const { return steps_.exhausted(); }
    bool has_budget() const { return parameters_.step_budget != kUnlimited; }

private:
    std::unique_ptr<Compatibility> compatibility_;
    const LabelPairing& labels_;
    MatchParameters parameters_;
    bool keeps_apart_;
    std::vector<std::vector<uint32_t>> joint_tests_;  // by node, or empty if there are none

    const Graph* query_;
    const Graph* target_ = nullptr;
    Compatibility::Traits traits_;
    StepBudget steps_;
};

}  // namespace gm::exact
