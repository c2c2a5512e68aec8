// The path index, which SIGMA uses too.
#pragma once

#include "pg/index/kind.hpp"

namespace gm::pg {

extern const IndexKind kPathIndex;

}  // namespace gm::pg
