// Graph edit distance: the least cost of the edits that turn one graph into another.
#pragma once

#include "alignment/edit/script.hpp"
#include "alignment/solve.hpp"

namespace gm::alignment {

struct Diff {
    double distance;  // of these edits
    double lower_bound;
    bool optimal;
    Mapping mapping;
    std::vector<Edit> edits;
};

// `seeds` is empty, or has the pairs that the mapping must hold.
Diff diff(const GraphPair& pair, const Costs& costs, Mapping seeds, int64_t max_steps);

// These two are exact. They raise an error if that would take a search that does not fit in memory.
double edit_distance(const GraphPair& pair, const Costs& costs);
// With unit costs.
bool within_edits(const GraphPair& pair, int64_t max_edits);

}  // namespace gm::alignment
