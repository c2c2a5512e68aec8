// Gives a node or an edge of a new graph the properties of one in an old graph.
#pragma once

#include "graph/properties.hpp"
#include "graph/property_encoder.hpp"

namespace gm::reshape {

inline void copy_properties(std::span<const Column> columns, uint32_t original, GivenProperties& to,
                            uint32_t copy) {
    for (const Column& column : columns) to.add(copy, column.name(), column[original]);
}

}  // namespace gm::reshape
