// SIGMA's search in bit sets, for molecules and other targets of up to 256 nodes, where it is several times
// as fast as the general one. The moves and the slack are those of general/backjump_search.hpp, which is the
// one to read first.
//
// A set of steps is one machine word and a set of target nodes one to four, so the state is small enough to
// copy at each move, and little needs undoing. It does not backjump. It looks further ahead instead: placing
// a step also recounts the deficits of the placed steps around it, and a later component is first tried alone
// (start_cache.hpp).
#pragma once

#include <array>

#include "sigma/plan/leaf_assignment.hpp"
#include "sigma/small/small_plan.hpp"
#include "sigma/small/small_tree_bound.hpp"
#include "sigma/small/start_cache.hpp"

namespace gm::sigma {

template <size_t Words>
class SmallSearch {
public:
    using Set = BitSet<Words>;

    // As in GeneralSearch.
    uint32_t prepare(const Plan& plan, const SmallPlan& small, const Pairing& pairing, uint32_t limit);
    bool find(uint32_t budget, LeafAssignment& leaves, Mapping& mapping);

private:
    struct State {
        Set used;
        StepSet open;  // neither placed nor dropped
        StepSet placed;
        StepSet out_of_order;
        StepSet edgeless;  // placed, but with no leaf and no edge kept so far
        int32_t slack;     // the budget less the bound
        uint32_t missing;  // the edges between steps that are lost
        StepSet ignored;   // while the open steps are tried alone: all the others
        std::array<uint8_t, SmallPlan::kMostDemands> counted;  // by demand
    };

    // These call one another, once for each step and each cut edge at most.
    bool extend(const State& state);
    bool attach(const State& state, uint32_t number, StepSet anchors);
    bool cut(const State& state, uint32_t anchor, uint32_t number);
    bool start_component(const State& state, uint32_t number);
    bool start_at(const State& state, uint32_t number, Set nodes);
    bool drop(const State& state, uint32_t number);
    bool place(const State& state, uint32_t number, Node node, StepSet anchors);

    Set choices(const State& state, uint32_t number) const;
    Set reach(uint32_t anchor, uint32_t number) const;
    uint32_t share_of_bound(const State& state, uint32_t number) const;
    uint32_t lack(const SmallPlan::Demand& demand, StepSet waiting, Set free) const;
    uint32_t count_deficit(State& state, uint32_t number, Node node) const;
    void recount_deficit(State& state, Node node, Node taken) const;
    Set free_for(const State& state, const SmallPlan::Demand& demand, Node node) const;
    static void charge(State& state, uint32_t demand, uint32_t due);

    const SmallPlan* plan_ = nullptr;
    LeafAssignment* leaves_ = nullptr;
    uint32_t target_nodes_ = 0;
    uint32_t bound_ = 0;
    uint32_t budget_ = 0;
    SmallTreeBound<Words> tree_bound_;
    StartCache<Words> starts_;
    Placement placement_;
    std::array<StepSet, SmallPlan::kMostDemands> cuts_{};  // by step: the neighbours that it is cut from
};

extern template class SmallSearch<1>;
extern template class SmallSearch<2>;
extern template class SmallSearch<4>;

}  // namespace gm::sigma
