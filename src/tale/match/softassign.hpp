// Graduated assignment (Gold and Rangarajan's softassign), for two like networks whose labels say little.
//
// Growth commits to each pair as it goes, so one cluster that it lays on a look-alike stays there. This
// commits to nothing until the end. Every query node is spread over all its possible partners, in *shares*
// that add up to 1. A round has three steps:
//
//  1. A pair's *support* is the sum of the shares between their neighbours: the edges that it can
//     expect to keep.
//  2. Its new share is 2^(weight x support).
//  3. The shares are *balanced*, by scaling rows and columns in turn (Sinkhorn), so that no node is
//     overbooked.
//
// The weight rises from round to round, and the shares sharpen. For a star against a star, the hubs have the
// most support from the start and pair off first, and the leaves then share out what is left.
#pragma once

#include <vector>

#include "tale/match/workspace.hpp"

namespace gm::tale {

// Whether it is likely to improve on a grown match that keeps so many nodes and edges.
bool softassign_may_pay(const Workspace& work, uint32_t nodes, uint32_t edges);

// A one-to-one mapping onto target nodes that are not taken. It heeds neither direction nor edge labels.
Mapping softassign(const Workspace& work);

}  // namespace gm::tale
