// What the path index can use of a pattern: its *outline*, a graph in which each node and edge has the labels
// that its condition implies, or none. A graph that matches the pattern contains the outline.
#pragma once

#include <vector>

#include "query/query.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::pattern {

// A graph that matches contains one outline of each list. The first list is the pattern's own outline, and
// the others come from conditions that need an EXISTS, or one of several.
std::vector<std::vector<Query>> required_outlines(const Pattern& pattern);

}  // namespace gm::pattern
