// Keeps an index in shape: few pending rows, few segments, few dead rows, little free space.
// The caller holds the maintenance lock.
#pragma once

#include "pg/bridge/postgres.hpp"

extern "C" {
#include "storage/itemptr.h"
}

namespace gm::pg {

// Turns every pending list into a segment, less its dead rows. No row can make that fail.
void flush_for_vacuum(Relation index);

// The same for the full lists, on behalf of the insert of a row, and leaves room for another list. A list
// with a graph much larger than that row's is left to VACUUM. Only the row itself can make this fail.
void flush_for_insert(Relation index, ItemPointerData tid, size_t graph_bytes);

// Merges small segments of like size. For VACUUM, it also rewrites those with many dead rows.
// What does not fit in memory stays as it is.
void merge_segments(Relation index, bool for_vacuum);

// Moves segments to the front of the file and cuts off the rest, if that is worth it and nobody is in the
// way.
void shrink(Relation index);

}  // namespace gm::pg
