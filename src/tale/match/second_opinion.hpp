// Growth is greedy, and two kinds of pair often get a better mapping from the general solvers of
// src/alignment. TALE's score is their objective with a gain of 1 for each node and edge that is kept.
//
// Both use only the target nodes that are not taken.
#pragma once

#include "tale/match/workspace.hpp"

namespace gm::tale {

// Whether graduated assignment is likely to improve on a grown match that keeps so many nodes and edges.
bool softassign_may_pay(const Workspace& work, uint32_t nodes, uint32_t edges);
// It heeds neither direction nor edge labels.
Mapping softassign(const Workspace& work);

// For a very small pair, replaces the mapping if the exact search finds a better one.
void improve_if_small(const Workspace& work, Mapping& mapping);

}  // namespace gm::tale
