// Seeded patterns and graphs with properties, and brute force that shares no code with the matcher.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/random.hpp"
#include "query/query.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::test {

// With labels A to C and p to q, properties x and y of 0 to 2, loops, parallel edges, and at times direction.
Graph random_property_graph(Random& random, uint32_t nodes, uint32_t most_edges_per_node = 5);
// Its nodes are n0, n1 and so on, and its conditions are of every kind over those labels and properties.
pattern::Pattern random_pattern(Random& random, uint32_t nodes);

struct PatternRules {
    bool directed = true;
    bool induced = false;
    std::vector<GroupMember> groups;
};

// Each mapping, by the pattern's own numbers, with a name for the subgraph that it covers.
std::map<Mapping, std::string> pattern_mappings(const pattern::Pattern& pattern, const Graph& target,
                                                const PatternRules& rules);

}  // namespace gm::test
