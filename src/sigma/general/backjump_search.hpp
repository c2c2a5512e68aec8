// Stage 3 of SIGMA's search for any query and target, with a stack of its own in place of recursion.
// match/matcher.hpp defines the terms and has an example. A step is *open* until it is placed or dropped.
// There are four moves:
//
//   attach           put a step next to its first anchor's partner
//   cut              or else delete that edge, so that the step goes to its next anchor, or waits for one
//   start_component  when no step has an anchor, put the first open one anywhere
//   drop             or else leave it without a partner
//
// The slack. The bound starts as the sum of the steps' least deficits, and no deletion may count twice. So
// when a step is placed, only the *excess* of its deficit over its least is taken from the slack, and each of
// its demands notes how many of its deletions are now *counted*. When an edge of that demand is later cut, or
// a child goes to a place with an excess, charge() uses up those before it touches the slack.
//
// Steps out of order. The tree bound assumes that a step is placed before its later neighbours. After a cut,
// a later one may come first: with the steps a, b, c in a triangle, cutting a-b leaves b waiting while c is
// attached to a. The step and its open ancestors are then *out of order*: their least deficits go back to the
// slack, and their whole deficits are charged when they are placed.
//
// Backjumping. A failure has a conflict set, the steps whose places caused it. The search goes back to the
// latest decision that is in the set or that cost something, since no other can help.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "base/step_budget.hpp"
#include "sigma/general/tree_bound.hpp"
#include "sigma/plan/leaf_assignment.hpp"

namespace gm::sigma {

class BackjumpSearch {
public:
    // Returns a lower bound on the deletions. If that is above `limit`, find() must not be called.
    uint32_t prepare(const Plan& plan, const Pairing& pairing, std::span<const LabelDomain> domains,
                     uint32_t limit);

    // Whether there is a mapping, which `leaves` then has; or nothing if `most_tries` did not tell.
    std::optional<bool> find(uint32_t budget, LeafAssignment& leaves, uint64_t most_tries);
    // By step: how often that search failed at it, or at a link to it.
    std::span<const uint64_t> dead_ends() const { return dead_ends_; }

private:
    struct Cost {
        int64_t slack;     // the budget less the bound
        uint32_t missing;  // the loops and the edges between steps that are lost
    };
    // All are uint32_t, so that the trail can restore them.
    struct Progress {
        uint32_t settled;  // placed or dropped
        uint32_t out_of_order;
        uint32_t anchors;     // its links to placed steps that are not cut
        uint32_t live_edges;  // its leaves, and its loops and links that are not lost
    };
    // One decision.
    struct Frame {
        uint32_t step;         // kNone when all are settled
        uint32_t anchor_link;  // the link to keep or cut; kNone for a new component
        Cost cost;
        size_t trail_size;
        std::span<const Node> near;  // with an anchor: the nodes that are left to try
        uint32_t level;              // without one: the excess that is being tried,
        uint32_t next_rank;          // how far that has got,
        int64_t most_excess;         // and the most that is still worth it
        uint32_t excess;             // of the step, at its present place
        bool costly;                 // the present choice has an excess or loses an edge
        bool exhausted;              // the last choice, to cut or to drop, has been made
        bool extended;               // some choice has led to a further frame
        ConflictSet conflicts;
    };

    void reset();
    void open(uint32_t from, Cost cost);
    uint32_t next_step(uint32_t from) const;
    void withdraw_bounds_above(Frame& frame);
    bool attach(Frame& frame);
    bool cut(Frame& frame);
    bool start_component(Frame& frame);
    bool drop(Frame& frame);
    bool is_choice(Frame& frame, Node node);
    bool place(Frame& frame, Node node, uint32_t rank);
    uint32_t count_deficit(Frame& frame, Node node, uint32_t rank);
    void count_dead_end(const Frame& frame);
    bool back_up();

    uint32_t shared_edges(const Link& link, Node node) const;
    uint32_t share_of_bound(uint32_t step) const;
    bool is_anchor(uint32_t link) const;
    void charge(Cost& cost, uint32_t demand, uint32_t due);
    void set(uint32_t& place, uint32_t value) { trail_.emplace_back(&place, std::exchange(place, value)); }
    void undo_to(size_t trail_size);

    const Plan* plan_ = nullptr;
    const Pairing* pairing_ = nullptr;
    std::span<const LabelDomain> domains_;
    uint32_t bound_ = 0;
    StepBudget tries_;
    std::vector<uint64_t> dead_ends_;
    TreeBound tree_bound_;
    Placement placement_;
    std::vector<Frame> frames_;
    std::vector<Progress> progress_;  // by step
    std::vector<uint32_t> counted_;   // by demand: deletions that the bound has and no edge has used
    std::vector<uint32_t> is_cut_;    // by link, on the side of the step that waits
    std::vector<uint32_t> waiting_;   // by demand of the step in hand
    ConflictSet takers_;              // of the neighbours that the demand in hand could have used
    std::vector<std::pair<uint32_t*, uint32_t>> trail_;  // the old values, to undo changes
};

}  // namespace gm::sigma
