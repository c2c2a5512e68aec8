// Keeps an index in shape: few pending rows, few segments, few dead rows, little free space.
// The caller holds the maintenance lock.
#pragma once

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

// Turns the full pending lists into a segment; with `all`, the one that is still filling too.
void flush_pending(Relation index, bool all);

// Merges small segments of like size. For VACUUM, it also rewrites those with many dead rows.
void merge_segments(Relation index, bool for_vacuum);

// Moves segments to the front of the file and cuts off the rest, if that is worth it and nobody is in the
// way.
void shrink(Relation index);

}  // namespace gm::pg
