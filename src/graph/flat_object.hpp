// Properties from an object as PostgreSQL prints jsonb, or as Python prints a dict.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "graph/numbers.hpp"

namespace gm {

// Nothing stands for a value that no property can have: an array, an object, a number out of range.
using MemberVisitor = std::function<void(std::string_view name, const std::optional<PropertyValue>& value)>;

// Returns whether the text is one whole object. `numbers` learns of those that could not be kept exactly.
bool for_each_member(std::string_view object, NumberReader& numbers, const MemberVisitor& visit);

}  // namespace gm
