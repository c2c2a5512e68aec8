// The one rule by which a number is read, in a graph's text, a pattern, jsonb and every file.
//
// A whole number that fits 64 bits is exact. Any other number is a double, provided that the double prints as
// the same number. If it does not, a whole number becomes text, because it is usually an id or a hash whose
// last digits tell it from the next. A fraction is rounded. The user is told of both.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "graph/property_value.hpp"

namespace gm {

// The value that all of `text` spells in decimal, with or without sign, point and exponent. Nothing if it
// spells no number, or one beyond the range of a double. If the value is text, it borrows from `text`.
std::optional<PropertyValue> number_value(std::string_view text);

// Whether the text is a whole number, in plain digits, that does not fit 64 bits.
bool is_long_number(std::string_view text);

// Compares two numbers in decimal by their exact values. Both must be valid.
std::strong_ordering compare_spelled(std::string_view a, std::string_view b);

// The id that a number in JSON stands for: its plain digits, so that 20, 20.0 and 2e1 are one node.
// Text that spells no number comes back as it is.
std::string number_as_id(std::string_view text);

// Reads numbers by number_value(), and remembers the first that became text and the first that was rounded.
class NumberReader {
public:
    using Report = std::function<void(std::string_view message, std::string_view hint)>;

    // `property` is the name that a notice gives, if there is one.
    std::optional<PropertyValue> read(std::string_view text, std::string_view property = {});
    void report(const Report& notify) const;

private:
    std::string as_text_, rounded_;
};

}  // namespace gm
