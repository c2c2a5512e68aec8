// What a search's arguments `directed` and `groups` do to a pattern, and to each EXISTS within it.
#pragma once

#include <vector>

#include "query/query.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::pattern {

void drop_arrows(Pattern& pattern);

// A lone node for each label that the pattern asks of a node. Groups bear on those alone.
Graph named_labels(const Pattern& pattern);
// Each test of a node's label comes to accept the labels that share a group with it.
void widen_labels(Pattern& pattern, const std::vector<GroupMember>& groups);

}  // namespace gm::pattern
