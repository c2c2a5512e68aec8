// Asks the heap whether a pending row is worth indexing.
#pragma once

#include "pg/index/pending.hpp"

namespace gm::pg {

// Leaves out the rows that no snapshot can see, here or on a standby: those whose insert was rolled back, and
// those that the heap has already pruned. A row that is merely deleted stays, as a standby may still see it.
std::vector<PendingRow> without_dead_rows(Relation index, std::vector<PendingRow> rows);

}  // namespace gm::pg
