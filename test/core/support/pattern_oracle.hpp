// A pattern's matches by brute force on its syntax tree, which shares no code with the matcher.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "query/query.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::test {

struct PatternRules {
    bool directed = true;
    bool induced = false;
    std::vector<GroupMember> groups;
};

struct PatternMatch {
    std::string subgraph;  // a name for what the mapping covers
    // Each way to choose partners for the named edges, by their numbers in the target.
    std::set<std::vector<uint32_t>> choices;
};

// Each mapping, by the pattern's own numbers.
std::map<Mapping, PatternMatch> pattern_mappings(const pattern::Pattern& pattern, const Graph& target,
                                                 const PatternRules& rules);

}  // namespace gm::test
