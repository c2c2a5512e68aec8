// The largest subgraph that is induced in both graphs, by McSplit (McCreesh, Prosser and Trimble).
//
// The general search cannot serve here, as an edge that only one graph has forbids two pairs together, and
// gains only ever reward them.
//
// The free nodes of both graphs are kept in *classes*. Two nodes are in one class if their labels may match
// and they have the same edges to the pairs so far, and only then can they be partners. A class with 3 nodes
// of a and 5 of b adds at most 3 pairs, and the sum over the classes is the bound. A new pair splits each
// class by the edges to it.
#pragma once

#include "alignment/label_objective.hpp"

namespace gm::alignment {

// The objective says which labels may pair, and gains 1 for an edge. The solution's gain is its number of
// pairs. It starts from the induced part of `start`.
Solution most_induced_nodes(const LabelObjective& objective, const Mapping& start, bool connected,
                            int64_t max_steps);

}  // namespace gm::alignment
