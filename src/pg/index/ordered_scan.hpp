// ORDER BY graph <-> query, as an index scan that goes on for as long as the executor asks.
//
// The first call works out a bound on every row's distance, which is cheap, and the rows then leave a heap in
// order. A bound is nearly always the distance itself. The executor computes the true one for each row that
// it fetches, and holds a row back while a later one might be nearer. So a pending row can simply have the
// bound 0.
#pragma once

#include "pg/bridge/postgres.hpp"

extern "C" {
#include "access/amapi.h"
}

namespace gm::pg {

// Forgets the rows of the last pass.
void reset_ordered_scan(IndexScanDesc scan);
bool next_in_order(IndexScanDesc scan, ScanDirection direction);

// For a path without conditions.
void cost_ordered_scan(PlannerInfo* root, IndexPath* path, double loop_count, Cost* startup_cost,
                       Cost* total_cost, Selectivity* selectivity, double* correlation, double* pages);

// The access method's abilities are those of all its operator classes together. This tells the planner each
// index's own.
void install_planner_hook();

}  // namespace gm::pg
