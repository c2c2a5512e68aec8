// The checks that the executor would make, for the code that reads tables and indexes without it.
#pragma once

#include <initializer_list>

#include "pg/bridge/postgres.hpp"

namespace gm::pg {

// Whether the caller may select the column, or with 0 all columns.
bool may_select(Oid table, AttrNumber column);
// Whether row-level security applies to the caller.
bool has_policies(Oid table);
// The first, and not the second.
bool may_read_every_row(Oid table, AttrNumber column);

// Tells extensions that audit or restrict reads, such as pgaudit and sepgsql, that these columns are about to
// be read without the executor. They may raise an error. Column 0 stands for all.
void announce_read(Oid table, std::initializer_list<AttrNumber> columns);

// Call it inside guarded().
bool may_execute(Oid function);

bool owns(Oid relation);

// Raises an error unless the caller owns the relation.
void require_ownership(Oid relation);

}  // namespace gm::pg
