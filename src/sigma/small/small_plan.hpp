// A plan's links as bit sets of steps, for the small search.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "sigma/plan/plan.hpp"

namespace gm::sigma {

using StepSet = uint64_t;

inline StepSet step_bit(uint32_t step) {
    return StepSet{1} << step;
}

struct SmallPlan {
    // Each step has a demand, so this limits the steps too.
    static constexpr uint32_t kMostDemands = 64;
    // So that the deletions of one demand fit in a byte.
    static constexpr uint32_t kMostEdges = 192;

    struct Demand {
        Label label;
        Bundle bundle;
        uint32_t leaves;
        StepSet steps = 0;
        StepSet children = 0;
    };
    struct Step : sigma::Step {
        StepSet neighbours = 0;
        StepSet dependants = 0;  // the earlier steps that are out of order if it goes first
        std::array<uint8_t, kMostDemands> demand_to{};  // by neighbour
    };

    // Nothing if the query is too large, or has loops or parallel edges.
    static std::optional<SmallPlan> of(const Graph& query, const Plan& plan);

    std::vector<Step> steps;
    std::vector<Demand> demands;
};

}  // namespace gm::sigma
