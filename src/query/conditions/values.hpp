// What the comparisons and the arithmetic of a condition give.
#pragma once

#include <optional>
#include <string_view>

#include "query/syntax/pattern.hpp"

namespace gm::pattern {

// Nothing if it is unknown. As in Cypher, values of different types are unequal, and have no order.
std::optional<bool> compared(const PropertyValue& a, Comparison comparison, const PropertyValue& b);

// An id is text, but was often a number in the table that it came from. It stands for a number if it is just
// how that number is printed, so 7 does and 007 does not. Otherwise it stays text.
PropertyValue id_as_value(std::string_view id);
// Where one side or both are ids. An id meets a number as a number. Two ids always have an order: numbers
// come first.
std::optional<bool> compared_with_id(const PropertyValue& a, bool a_is_id, Comparison comparison,
                                     const PropertyValue& b, bool b_is_id);

// Whether + joins the two. As in Cypher, it joins a text with another or with a number. A whole number that
// is text only for its length counts as a number.
bool joins_as_text(const PropertyValue& a, const PropertyValue& b);

// Missing unless both are numbers, and if the result overflows or has no value, as that of 1 / 0. Integers
// give exact results. A stored 7.0 is the integer 7, so a division never drops its remainder.
PropertyValue calculated(const PropertyValue& a, Operator with, const PropertyValue& b);

}  // namespace gm::pattern
