// Grows a mapping pair by pair, in time and memory that follow the edges. Annealing cannot find its way in a
// large graph from nothing, so this gives it a start.
//
// Each new pair offers pairs of its free neighbours, and the best offer is taken next. An offer is the better
// the more it gains, and the further the surroundings of its two nodes look alike (by their colours, as in
// algorithms/colour_refinement.hpp). Two nodes whose colour is unique in both graphs are an offer from the
// start. When no offer is left, growth starts anew from two free nodes of the rarest colour.
#pragma once

#include "alignment/heuristic/working_mapping.hpp"
#include "base/step_budget.hpp"

namespace gm::alignment {

std::vector<Node> all_nodes(const Graph& graph);
// The greatest first.
void sort_by_degree(std::vector<Node>& nodes, const Graph& graph);

// Keeps the pairs of `start`. Once the budget is spent, it pairs the remaining nodes by colour alone.
Mapping grow(const Terrain& terrain, Mapping start, StepBudget& budget);

}  // namespace gm::alignment
