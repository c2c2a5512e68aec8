// Bounds on the gain that take time in step with the graphs' sizes, and so serve where the exact search's
// cannot be had or is not worth its cost.
#pragma once

#include "alignment/label_objective.hpp"

namespace gm::alignment {

// From the counts of each node label and each edge label.
Gain bound_by_counts(const LabelObjective& objective);

// From the best assignment of *stars*: nodes with the labels of their edges, where each end of an edge gains
// half. It is much the tighter, unless many stars have no equal in the other graph. With groups it is
// kMostGain.
Gain bound_by_stars(const LabelObjective& objective);

}  // namespace gm::alignment
