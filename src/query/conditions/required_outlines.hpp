// What the path index can use of a pattern. In its outline (query/outline.hpp), each node and edge has the
// labels that its condition implies, or none.
#pragma once

#include <vector>

#include "query/outline.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::pattern {

// A graph that matches contains one outline of each list. The first list is the pattern's own outline, and
// the others come from conditions that need an EXISTS, or one of several.
std::vector<std::vector<Outline>> required_outlines(const Pattern& pattern);

}  // namespace gm::pattern
