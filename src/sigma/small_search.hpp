// BudgetSearch for a small query and a small target, in bit sets. Where that search jumps back over steps
// that are not to blame, this one looks further ahead.
#pragma once

#include <array>

#include "sigma/completion.hpp"
#include "sigma/piece_memo.hpp"
#include "sigma/small_forecast.hpp"
#include "sigma/small_plan.hpp"

namespace gm::sigma {

template <size_t Words>
class SmallSearch {
public:
    using Set = NodeSet<Words>;

    // As in GeneralSearch.
    uint32_t prepare(const Plan& plan, const SmallPlan& small, const Pairing& pairing, uint32_t limit);
    bool find(uint32_t budget, Completion& completion);

private:
    struct State {
        Set used;
        StepSet open;  // neither placed nor dropped
        StepSet placed;
        StepSet overtaken;
        StepSet lonely;    // placed, but with no leaf and no edge kept so far
        int32_t slack;     // the budget less the bound
        uint32_t missing;  // the edges between steps that are lost
        StepSet hidden;    // in a trial of a piece alone, the steps outside it
        std::array<uint8_t, SmallPlan::kMostFans> credits;
    };

    // These call one another, once for each step and each cut edge at most.
    bool extend(const State& state);
    bool attach(const State& state, uint32_t number, StepSet ties);
    bool cut(const State& state, uint32_t anchor, uint32_t number);
    bool start_piece(const State& state, uint32_t number);
    bool start_at(const State& state, uint32_t number, Set nodes);
    bool drop(const State& state, uint32_t number);
    bool place(const State& state, uint32_t number, Node node, StepSet ties);

    Set choices(const State& state, uint32_t number) const;
    Set reach(uint32_t anchor, uint32_t number) const;
    uint32_t prepaid(const State& state, uint32_t number) const;
    uint32_t lack(const SmallPlan::Fan& fan, StepSet waiting, Set free) const;
    uint32_t grant_credit(State& state, uint32_t number, Node node) const;
    void crowd(State& state, Node node, Node taken) const;
    Set free_for(const State& state, const SmallPlan::Fan& fan, Node node) const;
    static void pay(State& state, uint32_t fan, uint32_t due);

    const SmallPlan* plan_ = nullptr;
    Completion* completion_ = nullptr;
    uint32_t target_nodes_ = 0;
    uint32_t bound_ = 0;
    uint32_t budget_ = 0;
    SmallForecast<Words> forecast_;
    PieceMemo<Words> memo_;
    Placement placement_;
    std::array<StepSet, SmallPlan::kMostFans> cuts_{};  // by step: the neighbours that it is cut from
};

extern template class SmallSearch<1>;
extern template class SmallSearch<2>;
extern template class SmallSearch<4>;

}  // namespace gm::sigma
