// Bitmap scans for `graph @> query` and `graph @@ pattern`, and their cost. Ordered scans are in
// ordered_scan.hpp.
#pragma once

#include "pg/bridge/postgres.hpp"

extern "C" {
#include "access/amapi.h"
}

namespace gm::pg {

// The numbers of the operators in an operator class. validate.cpp has their signatures.
inline constexpr uint16 kContainsStrategy = 1;  // @>
inline constexpr uint16 kDistanceStrategy = 2;  // <->
inline constexpr uint16 kPatternStrategy = 3;   // @@
inline constexpr uint16 kLastStrategy = kPatternStrategy;

void add_scan_callbacks(IndexAmRoutine* routine);

// For the statistics views and EXPLAIN.
void count_index_scan(IndexScanDesc scan);

}  // namespace gm::pg
