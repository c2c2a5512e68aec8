// What the general search learns between its restarts. A *core* is a set of the query's edges that does not
// fit the target even alone, so every match deletes one of them.
//
// Backtracking cannot narrow a node's places while any edge might yet be deleted, so in a large query it
// finds the same flaw again under each placement of the rest. The exact matcher can, and a core states the
// flaw once. The steps are those of MaxSAT's implicit hitting sets:
//
// 1. Choose a *hitting set*, at most the budget of edges with one in each known core. If there is none, the
//    budget is ruled out.
// 2. Ask the exact matcher for the query without those edges. If that fits, it is the match.
// 3. Otherwise it is a new core. *Shrink* it, by leaving out edges without which it still does not fit.
//
// Take a large query with the triangles a-b-c and a-b-d, of which the target has neither, and a budget of 1.
// The whole query shrinks to the core {ab, bc, ca}. Without bc it does not fit either, and shrinks to
// {ab, bd, da}. Only ab hits both, so one more exact search settles the budget.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/step_budget.hpp"
#include "query/pairing.hpp"

namespace gm::sigma {

// For one query, target and budget. The budget must be less than the query's edges.
class Cores {
public:
    // Shrinking tries first to do without the edges whose ends have the least `priorities`.
    Cores(const Pairing& pairing, bool keep_isolated, uint32_t budget, std::span<const double> priorities);

    // Goes on for about that many more of the exact matcher's steps. Returns whether there is a mapping,
    // which it then writes; or nothing if it cannot tell yet.
    std::optional<bool> advance(uint64_t steps, Mapping& mapping);

private:
    using EdgeSet = std::vector<uint32_t>;  // places in edges_
    enum class Choice : uint8_t { Open, Deleted, Kept };

    std::optional<bool> extend_hitting_set(uint32_t budget);
    void start_shrinking(EdgeSet edges);
    void shrink();
    std::optional<bool> fits(const EdgeSet& edges, uint64_t most_steps, Mapping* mapping);

    const Pairing& pairing_;
    uint32_t budget_;
    std::vector<Edge> edges_;     // by ascending priority
    std::vector<Node> required_;  // the nodes that need a partner even without edges
    StepBudget steps_{0};

    std::vector<EdgeSet> cores_;
    std::vector<uint32_t> core_counts_;  // by edge: the cores that it is in
    std::vector<Choice> choices_;        // by edge: the hitting set in hand

    // The core that is being shrunk. Its first `needed_` edges stay, and the next `stride_` are tried next.
    EdgeSet shrinking_;
    size_t needed_ = 0;
    size_t stride_ = 0;
    uint64_t steps_to_refute_ = 0;  // what it took before it was shrunk
};

}  // namespace gm::sigma
