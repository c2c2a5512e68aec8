// Graduated assignment (Gold and Rangarajan's softassign), for two like networks whose labels say little.
//
// Growth commits to each pair as it goes, so one cluster that it lays on a look-alike stays there. This
// commits to nothing until the end. Every node of a is spread over all its possible partners, in *shares*
// that add up to 1. A round has three steps:
//
//  1. A pair's *support* is its own gain, plus the sum of the shares between their neighbours: the edges
//     that it can expect to keep.
//  2. Its new share is 2^(weight x support).
//  3. The shares are *balanced*, by scaling rows and columns in turn (Sinkhorn), so that no node is
//     overbooked.
//
// The weight rises from round to round, and the shares sharpen. For a star against a star, the hubs have the
// most support from the start and pair off first, and the leaves then share out what is left.
#pragma once

#include <span>
#include <vector>

#include "alignment/objective.hpp"

namespace gm::alignment {

// The supports of all pairs are two products of matrices, if two edges gain the product of a *strength* of
// each. A sum over several such layers can tell directions or labels apart.
struct EdgeLayer {
    std::vector<float> ours, theirs;  // by Graph::entry(). A typical edge has 1, as all do if it is empty.
};

// A mapping that holds the seeds and no barred pair. Without layers, any two edges gain alike. Neither graph
// may be empty. It takes time and memory for each pair of nodes: about a second and 20 MB for a million.
Mapping softassign(const Objective& objective, std::span<const EdgeLayer> layers = {});

}  // namespace gm::alignment
