// Checks an operator class for amvalidate().
#pragma once

#include <span>

#include "pg/index/kind.hpp"

namespace gm::pg {

// Tells the check which kinds of index there are. The list must last as long as the library.
void set_index_kinds(std::span<const IndexKind* const> kinds);

// Reports each fault as an INFO, as PostgreSQL's own access methods do, and returns whether there is none.
bool validate_operator_class(Oid operator_class);

}  // namespace gm::pg
