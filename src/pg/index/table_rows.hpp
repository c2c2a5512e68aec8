// The rows of a table as an index of it would see them.
#pragma once

#include <functional>

#include "pg/bridge/postgres.hpp"

extern "C" {
#include "storage/itemptr.h"
#include "utils/snapshot.h"
}

namespace gm::pg {

// Visits each row that the snapshot sees and the index's predicate admits. The TID is the one that an index
// holds, at the root of its HOT chain, and `is_null` tells of the indexed value.
using RowVisitor = std::function<void(ItemPointerData tid, bool is_null)>;
void for_each_indexable_row(Relation table, Relation index, Snapshot snapshot, RowVisitor visit);

}  // namespace gm::pg
