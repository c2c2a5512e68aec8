// SAGA's operator class.
#pragma once

#include "pg/index/kind.hpp"

namespace gm::pg {

extern const IndexKind kFragmentIndex;

}  // namespace gm::pg
