// What a pattern may say, and its author is unlikely to mean.
#pragma once

#include "query/syntax/pattern.hpp"

namespace gm::pattern {

// Whether it asks some element for two labels at once, as (:Person:Admin) does. Cypher's nodes can have both.
bool asks_for_two_labels(const Pattern& pattern);

}  // namespace gm::pattern
