// Index scans and bitmap scans. The index gives candidates, and the executor rechecks each.
//
// A scan without ORDER BY reads a window of one segment at a time, so that under a LIMIT it reads only the
// start of the index.
//
// For ORDER BY graph <-> query it reads in *rounds*. The first finds the few rows with the least bounds on
// their distance, and each later one many times as many, for as long as the executor asks. A bound is nearly
// always the distance itself. The executor computes the true one for each row that it fetches, and holds a
// row back while a later one might be nearer. So a pending row can simply have the bound 0.
#pragma once

#include "pg/bridge/postgres.hpp"

extern "C" {
#include "access/amapi.h"
}

namespace gm::pg {

// This applies only if the filter is quicker on a part of a segment. Otherwise a window is a whole segment.
inline constexpr uint64_t kRowsInFirstWindow = 8192;

void add_scan_callbacks(IndexAmRoutine* routine);

}  // namespace gm::pg
