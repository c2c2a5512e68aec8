// A plan's links as bit sets of steps, for the small search.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "base/bit_set.hpp"
#include "sigma/plan/plan.hpp"

namespace gm::sigma {

using StepSet = BitSet<1>;

struct SmallPlan {
    // Each step has a demand, so this limits the steps too.
    static constexpr uint32_t kMostDemands = 64;
    // So that the deletions of one demand fit in a byte.
    static constexpr uint32_t kMostEdges = 192;

    struct Demand {
        Label label;
        Bundle bundle;
        uint32_t leaves;
        StepSet steps{};
        StepSet children{};
    };
    struct Step : sigma::Step {
        StepSet neighbours{};
        StepSet dependants{};  // the earlier steps that are out of order if it goes first
        std::array<uint8_t, kMostDemands> demand_to{};  // by neighbour
    };

    // Nothing if the query is too large, or has loops or parallel edges.
    static std::optional<SmallPlan> of(const Graph& query, const Plan& plan);

    std::vector<Step> steps;
    std::vector<Demand> demands;
};

}  // namespace gm::sigma
