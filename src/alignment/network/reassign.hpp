// Finds partners for many nodes at once, as a plain assignment (algorithms/min_cost_matching.hpp).
//
// The members of a protein family all score well with the same few nodes, so a better mapping may need a long
// chain of them to move on. Annealing seldom finds such a chain, and an assignment always does.
#pragma once

#include "alignment/heuristic/working_mapping.hpp"
#include "alignment/network/network_objective.hpp"
#include "base/step_budget.hpp"

namespace gm::alignment {

// In both, `nodes` are those without a seed.

// A start for annealing. Each pair counts as if it kept a few of the edges that it could, which draws hubs to
// hubs. Annealing would hardly move a hub, as it loses until its neighbours have followed. The nodes that the
// budget does not last for get no partner.
Mapping first_assignment(const NetworkObjective& objective, const Terrain& terrain, std::vector<Node> nodes,
                         Random& random, StepBudget& budget);

// Takes some of the nodes, no two of them adjacent, and gives them the best partners that are free or their
// own. What one gains then does not depend on the others. It changes nothing if the budget runs out.
void reassign(const NetworkObjective& objective, const Terrain& terrain, std::vector<Node> nodes,
              Random& random, Solution& solution, StepBudget& budget);

}  // namespace gm::alignment
