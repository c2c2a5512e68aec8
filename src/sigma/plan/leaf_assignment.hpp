// Places the nodes that the search leaves over: leaves, and nodes that have no edges or have lost them.
// No edge joins two of them, so this is an assignment problem, and no order of twin leaves is ever tried.
#pragma once

#include <span>
#include <vector>

#include "sigma/plan/label_domain.hpp"
#include "sigma/plan/placement.hpp"

namespace gm::sigma {

class LeafAssignment {
public:
    explicit LeafAssignment(bool keep_isolated) : keep_isolated_(keep_isolated) {}

    // Returns false if the target has too few nodes for those that need a partner, so that no budget helps.
    bool bind(const Plan& plan, const Pairing& pairing, std::span<const LabelDomain> domains);

    // For another order of the same steps.
    void follow(const Plan& plan) { plan_ = &plan; }

    // Whether all can be placed for at most `allowance` of the leaves' edges.
    bool fits(const Placement& placement, uint32_t allowance);

    // After a failure.
    const ConflictSet& conflicts() const { return conflicts_; }
    // After a success: the whole mapping. Some nodes that keep no edge may still have partners in it.
    void write(Mapping& mapping) const;

private:
    static constexpr int64_t kUnreached = INT64_MAX;

    struct Guest {
        Node node;
        Label label;
        uint32_t step;  // on whose place its choices depend, or kNone
        Node anchor;    // the partner of its neighbour, or kNoNode
        Bundle bundle;
        uint32_t edges;
        bool required;
        Node seat = kNoNode;
        uint32_t cost = 0;  // there
        // While making room for a newcomer: the least cost of getting it out of its seat, and who moves in.
        int64_t distance = kUnreached;
        uint32_t pushed_by = kNone;
        uint32_t pusher_cost = 0;
        bool queued = false;
    };
    // The last move of a chain, to a free seat or to none.
    struct Exit {
        int64_t distance = kUnreached;
        uint32_t guest = kNone;
        Node seat = kNoNode;
        uint32_t cost = 0;
    };

    bool seat_all(const Placement& placement, bool strictly, uint32_t allowance);
    bool has_required() const { return keep_isolated_ || !plan_->isolated.empty(); }
    bool admit(const Guest& guest, int64_t& allowance);
    bool take_free_seat(uint32_t number);
    Exit cheapest_chain(uint32_t newcomer);
    void consider_move(uint32_t number, Node seat, uint32_t cost, Exit& best);
    void move_along(Exit exit);
    uint32_t cost_at(const Guest& guest, const Node& neighbour) const;

    const bool keep_isolated_;
    const Plan* plan_ = nullptr;
    const Pairing* pairing_ = nullptr;
    std::span<const LabelDomain> domains_;
    const Placement* placement_ = nullptr;
    Placement all_dropped_;
    std::vector<Guest> guests_;
    std::vector<uint32_t> seated_;  // by target node: its guest, or kNone
    std::vector<uint32_t> queue_;
    ConflictSet conflicts_;
};

}  // namespace gm::sigma
