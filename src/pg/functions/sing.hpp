// What other functions use of SING's: the path index.
#pragma once

#include "pg/index/kind.hpp"

namespace gm::pg {

extern const IndexKind kPathIndex;

}  // namespace gm::pg
