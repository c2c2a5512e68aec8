// What the stages of the matcher share: the query against the present target, and the count of steps.
#pragma once

#include <cstdint>
#include <memory>

#include "base/step_budget.hpp"
#include "exact/conditions/bound_pattern.hpp"
#include "exact/matcher.hpp"
#include "query/pairing.hpp"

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

class Problem : public Pairing {
public:
    Problem(const Query& query, const MatchParameters& parameters);

    // `shared` is null, or the target's properties.
    void start(const Graph& target, LazyProperties* shared);

    const MatchParameters& parameters() const { return parameters_; }
    bool induced() const { return parameters_.induced; }
    // Whether the query has two nodes whose images must not be adjacent. An induced clique has none.
    bool keeps_apart() const { return keeps_apart_; }
    bool loops_matter() const { return loops_matter_; }
    // Null if the query is a plain graph.
    BoundPattern* pattern() const { return pattern_.get(); }

    // False if any two adjacent nodes of the query fit any two of the target.
    bool links_matter() const { return links_matter_; }
    // False if what fits two nodes of the target can depend on more than their bundle.
    bool bundles_decide() const {
        return pattern_ == nullptr || !links_matter_ || !target().has_properties();
    }
    // The neighbours are references into the adjacency lists of a query node and of its image.
    bool link_fits(const Node& query_neighbour, Node image, const Node& target_neighbour) const {
        if (!links_matter_) return true;
        const Bundle ours = query().link(query_neighbour);
        if (pattern_ != nullptr) return pattern_->edges().fits(ours, image, &target_neighbour);
        return bundle_fits(ours, target().link(target_neighbour));
    }
    // The same for any target node `other`, which need not be adjacent.
    bool joins(const Node& query_neighbour, Node image, Node other) const {
        const std::span<const Node> all = target().neighbours(image);
        const Node* at = Graph::first_not_below(all, other);
        return at != all.data() + all.size() && *at == other && link_fits(query_neighbour, image, *at);
    }
    // All that can be told of two nodes alone, but for the labels of a plain graph.
    bool node_fits(Node node, Node image) const {
        return target().degree(image) >= query().degree(node) &&
               (!details_matter_ || details_fit(node, image));
    }

    // All the target's nodes that a query label may take, ascending, if a pattern's condition has listed
    // them.
    std::optional<std::span<const Node>> shortlist(Label query_label) const {
        return pattern_ != nullptr ? pattern_->shortlist(query_label) : std::nullopt;
    }
    // The least range that holds all the target's nodes that a query label matches.
    NodeRange range_of(Label query_label) const {
        const std::span<const Label> labels = target_labels(query_label);
        if (labels.empty()) return {0, 0};
        return {target().nodes_with(labels.front()).first, target().nodes_with(labels.back()).last};
    }

    // Each search reports its work here, which also polls for a cancel.
    void spend(uint64_t steps) { steps_.spend(steps); }
    uint64_t steps() const { return steps_.used(); }
    uint64_t steps_left() const { return steps_.left(); }
    bool out_of_steps() const { return steps_.exhausted(); }
    bool has_budget() const { return parameters_.step_budget != kUnlimited; }

private:
    bool bundle_fits(Bundle ours, Bundle theirs) const {
        return fits(ours, theirs) && (!induced() || query_edges(ours) == target_edges(theirs));
    }
    bool details_fit(Node node, Node image) const {
        if (pattern_ == nullptr) return bundle_fits(query().loops(node), target().loops(image));
        return (!loops_matter_ || pattern_->edges().fits(query().loops(node), image, nullptr)) &&
               pattern_->holds(query().label(node), image);
    }

    std::unique_ptr<BoundPattern> pattern_;
    MatchParameters parameters_;
    bool keeps_apart_;
    bool links_matter_ = false;
    bool loops_matter_ = false;
    bool details_matter_ = false;  // loops or conditions
    StepBudget steps_;
};

}  // namespace gm::exact
