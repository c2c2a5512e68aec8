// The NH-Index, as the access method knows it.
#pragma once

#include "pg/index/kind.hpp"

namespace gm::pg {

extern const IndexKind kNeighbourhoodIndex;

}  // namespace gm::pg
