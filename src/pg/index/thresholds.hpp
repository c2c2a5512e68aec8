// Lets an index serve `graph <-> q < 0.3`.
//
// The planner sees a comparison of two numbers there, which no operator class can claim. So where a table has
// an index that could serve it, the comparison is replaced by the call of graph_within() that means the same.
// That function's support function then gives the planner an index condition and an estimate.
#pragma once

#include "pg/bridge/postgres.hpp"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace gm::pg {

// To be called while the planner collects the relation's indexes, before it has given the relation its
// conditions. The index must have features.
void expose_thresholds(PlannerInfo* root, RelOptInfo* relation, const IndexOptInfo* index);

}  // namespace gm::pg
