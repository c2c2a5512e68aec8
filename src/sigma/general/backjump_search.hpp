// Looks for a mapping that loses at most a given number of edges, in one search for all deletion sets.
//
// The first step that is tied to a placed neighbour either goes next to that neighbour's partner, or has the
// edge cut and waits until another neighbour reaches it, such as round a ring. Only when no step is tied does
// the first open one start a new remainder anywhere, or get dropped.
//
// The bound starts at the forecast. A step's deficit is thereby paid in advance, so its demands get it as
// counted, and a later step raises the bound only by what it costs them beyond that. A step that is
// out_of_order by a later neighbour loses its forecast, and so do the open steps above it.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "sigma/general/tree_bound.hpp"
#include "sigma/plan/leaf_assignment.hpp"

namespace gm::sigma {

class BackjumpSearch {
public:
    // Returns a lower bound on the deletions. If that is above `limit`, find() must not be called.
    uint32_t prepare(const Plan& plan, const Pairing& pairing, std::span<const LabelDomain> domains,
                     uint32_t limit);

    // Whether there is a mapping, which the leaves then has; or nothing if `most_tries` tries did not tell.
    std::optional<bool> find(uint32_t budget, LeafAssignment& leaves, uint64_t most_tries);
    // By step: how often that search failed at it, or at a link to it.
    std::span<const uint64_t> dead_ends() const { return dead_ends_; }

private:
    struct Cost {
        int64_t slack;     // the budget less the bound
        uint32_t missing;  // the loops and the edges between steps that are lost
    };
    struct Progress {
        uint32_t settled;  // placed or dropped
        uint32_t out_of_order;
        uint32_t anchors;     // its links to placed steps that are not cut
        uint32_t live_edges;  // its leaves, and its loops and links that are not lost
    };
    // One decision.
    struct Frame {
        uint32_t step;         // kNone when all are settled
        uint32_t anchor_link;  // the link to keep or cut; kNone for a new remainder
        Cost cost;
        size_t trail_size;
        std::span<const Node> near;  // the nodes that are left to try with a anchor_link
        uint32_t level;              // without one: the forecast excess that is being tried,
        uint32_t next_rank;          // how far that has got,
        int64_t most_excess;         // and the most that is still worth it
        uint32_t excess;             // of the step's deficit over its forecast, at its present place
        bool costly;                 // the present choice has an excess or loses an edge
        bool exhausted;
        bool extended;  // some choice has led to a further frame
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
    uint64_t tries_ = 0;
    std::vector<uint64_t> dead_ends_;
    TreeBound tree_bound_;
    Placement placement_;
    std::vector<Frame> frames_;
    std::vector<Progress> progress_;  // by step
    std::vector<uint32_t> counted_;   // by demand
    std::vector<uint32_t> is_cut_;    // by link, on the side of the step that waits
    std::vector<uint32_t> waiting_;   // by demand of the step in hand
    ConflictSet takers_;              // of the neighbours that the demand in hand could have used
    std::vector<std::pair<uint32_t*, uint32_t>> trail_;
};

}  // namespace gm::sigma
