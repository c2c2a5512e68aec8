// What is reported of an alignment of two structures.
#pragma once

#include "protein/superposition.hpp"

namespace gm::protein {

struct Comparison {
    double tm_query = 0, tm_target = 0;  // by the length of each, and each under its own best superposition
    double rmsd = 0;                     // under least squares
    uint32_t aligned = 0;
    double identity = 0;  // the share of the pairs that have the same amino acid, where X is like none
    Transform motion;     // of the target, for tm_query
};

// There must be a pair. `halvings` is as for PairedPoints::best_fit().
Comparison compare(const Structure& query, const Structure& target, const Alignment& pairs, int halvings);

}  // namespace gm::protein
