// The body of tale_build_index() and its kin.
#pragma once

#include "pg/index/kind.hpp"

namespace gm::pg {

// Returns the collection's index of this kind, creating it if there is none, or anew if its option differs.
// It does the same for each of the caller's tables that inherit from the collection.
Datum build_index(FunctionCallInfo fcinfo, const IndexKind& kind);

}  // namespace gm::pg
