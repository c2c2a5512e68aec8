// What an element's own condition implies of its label or id, whatever else it says.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "query/syntax/pattern.hpp"

namespace gm::pattern {

// Ascending and distinct. Nothing stands for any text, or none.
using Texts = std::optional<std::vector<std::string>>;

// Where the condition is true, the label is one of these. So "n:C AND n.x = 1 OR n:N" gives C and N.
Texts implied_labels(const Condition& condition);
Texts implied_ids(const Condition& condition);

}  // namespace gm::pattern
