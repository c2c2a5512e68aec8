// The checks that the executor would make, for the code that reads tables and indexes without it.
#pragma once

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

// Whether the caller may select the column, or with 0 all columns, with no row-level security in the way.
bool may_read_every_row(Oid table, AttrNumber column);

// Raises an error unless the caller owns the relation.
void require_ownership(Oid relation);

}  // namespace gm::pg
