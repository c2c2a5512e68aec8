#include "sigma/small/small_plan.hpp"

namespace gm::sigma {

std::optional<SmallPlan> SmallPlan::of(const Graph& query, const Plan& plan) {
    if (query.has_loops() || query.has_parallel_edges() || plan.demands.size() > kMostDemands ||
        query.edge_count() > kMostEdges)
        return std::nullopt;
    SmallPlan small;
    for (const sigma::Demand& demand : plan.demands)
        small.demands.push_back({demand.label, demand.bundle, demand.leaves});
    for (uint32_t number = 0; number < plan.steps.size(); ++number) {
        Step& step = small.steps.emplace_back(Step{plan.steps[number]});
        for (const Link& link : plan.links_of(number)) {
            step.neighbours.add(link.step);
            step.demand_to[link.step] = link.demand;
            small.demands[link.demand].steps.add(link.step);
            if (plan.steps[link.step].parent == number) small.demands[link.demand].children.add(link.step);
            for (uint32_t above = link.step; above < number; above = plan.steps[above].parent)
                step.dependants.add(above);
        }
    }
    return small;
}

}  // namespace gm::sigma
