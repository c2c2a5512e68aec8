// Whether two graphs are the same but for their ids. Labels, edge labels and direction count.
#pragma once

#include <array>
#include <cstdint>

#include "graph/graph.hpp"

namespace gm::similarity {

// Equal for isomorphic graphs, and different for all that colour refinement can tell apart. It cannot tell a
// hexagon from two triangles. Users store it, so its value can never change.
std::array<uint64_t, 2> invariant(const Graph& graph);

bool isomorphic(const Graph& a, const Graph& b);

}  // namespace gm::similarity
