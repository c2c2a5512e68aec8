// What the planner knows of an index: which scans it can do, and what they cost.
#pragma once

#include "pg/bridge/postgres.hpp"

extern "C" {
#include "access/amapi.h"
}

namespace gm::pg {

void estimate_scan_cost(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                        Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages);

// The access method's abilities are those of all its operator classes together. This tells the planner each
// index's own.
void install_planner_hook();

}  // namespace gm::pg
