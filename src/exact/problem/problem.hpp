// What the stages of the matcher share: the query against the present target, and the count of steps.
#pragma once

#include <cstdint>

#include "base/cancel.hpp"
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

class Problem : public Pairing {
public:
    Problem(const Query& query, const MatchParameters& parameters)
        : Pairing(query), induced_(parameters.induced), budget_(parameters.step_budget) {}

    void start(const Graph& target) {
        bind(target);
        links_matter_ = !adjacency_suffices() || (induced_ && target.has_parallel_edges());
        loops_matter_ = query().has_loops() || (induced_ && target.has_loops());
        steps_ = 0;
    }

    bool induced() const { return induced_; }

    // False if any two adjacent nodes of the query fit any two of the target.
    bool links_matter() const { return links_matter_; }
    // Each argument is a reference into an adjacency list.
    bool link_fits(const Node& query_neighbour, const Node& target_neighbour) const {
        return !links_matter_ || bundle_fits(query().link(query_neighbour), target().link(target_neighbour));
    }
    bool bundle_fits(Bundle ours, Bundle theirs) const {
        return fits(ours, theirs) && (!induced_ || query_edges(ours) == target_edges(theirs));
    }
    // All that can be told of two nodes alone, but for their labels.
    bool node_fits(Node node, Node image) const {
        return target().degree(image) >= query().degree(node) &&
               (!loops_matter_ || bundle_fits(query().loops(node), target().loops(image)));
    }

    // The least range that holds all the target's nodes that a query label matches.
    NodeRange range_of(Label query_label) const {
        const std::span<const Label> labels = target_labels(query_label);
        if (labels.empty()) return {0, 0};
        return {target().nodes_with(labels.front()).first, target().nodes_with(labels.back()).last};
    }

    // Each search reports its work here, which also polls for a cancel.
    void spend(uint64_t steps) {
        poll_cancel();
        steps_ += steps;
    }
    uint64_t steps() const { return steps_; }
    uint64_t steps_left() const { return budget_ - std::min(steps_, budget_); }
    bool out_of_steps() const { return steps_ > budget_; }

private:
    bool induced_;
    bool links_matter_ = false;
    bool loops_matter_ = false;
    uint64_t budget_;
    uint64_t steps_ = 0;
};

}  // namespace gm::exact
