// Opens an index for the functions that look inside it.
#pragma once

#include <functional>

#include "pg/index/kind.hpp"

namespace gm::pg {

// Visits a graphmatch index, or each leaf of a partitioned one. An index reveals all of its table's graphs,
// so the caller must be allowed to read every one of them.
void inspect_index(Oid index, const std::function<void(Relation table, Relation index)>& visit);

// All that the index holds of the rows that the caller's snapshot sees, pending ones too, but not
// those that were set aside.
StringSource visible_rows_as_segment(Relation table, Relation index);

}  // namespace gm::pg
