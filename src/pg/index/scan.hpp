// Bitmap scans for `graph @> query`, and their cost.
#pragma once

#include "pg/bridge/postgres.hpp"

extern "C" {
#include "access/amapi.h"
}

namespace gm::pg {

void add_scan_callbacks(IndexAmRoutine* routine);

}  // namespace gm::pg
