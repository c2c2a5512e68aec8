// Global alignment of two networks, in time and memory that follow their edges and scores.
//
// It tries up to three starts: growth, an assignment by the scores, and graduated assignment if the networks
// are small enough. It anneals the best of them once slowly, and then several times briefly. Heat mends some
// places and spoils others, so only the parts that came out better are kept (heuristic/crossover.hpp).
#pragma once

#include "alignment/network/network_objective.hpp"

namespace gm::alignment {

// Every node of the smaller graph gets a partner. `effort` scales the steps, and `seed` sets the random
// choices.
Mapping align_networks(const NetworkObjective& objective, double effort, uint64_t seed);

}  // namespace gm::alignment
