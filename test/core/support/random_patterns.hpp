// Seeded patterns, and graphs with properties to match them in.
#pragma once

#include "base/random.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::test {

// With labels A to C and p to q, properties x and y of 0 to 2, loops, parallel edges, and at times direction.
// A quarter of the edges' ends are at the hubs, if there are any.
Graph random_property_graph(Random& random, uint32_t nodes, uint32_t most_edges_per_node = 5,
                            uint32_t hubs = 0);
// Its nodes are n0, n1 and so on, and its own conditions are of every kind over those labels and properties.
pattern::Pattern random_pattern(Random& random, uint32_t nodes);
// Likewise, but with few own conditions, so that its shape is symmetric. It has named edges, joint conditions
// and paths, also within an EXISTS.
pattern::Pattern random_joint_pattern(Random& random, uint32_t nodes);

}  // namespace gm::test
