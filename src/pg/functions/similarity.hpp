// The operator class that holds the features of whole graphs and nothing else.
#pragma once

#include "pg/index/kind.hpp"

namespace gm::pg {

extern const IndexKind kFeatureIndex;

}  // namespace gm::pg
