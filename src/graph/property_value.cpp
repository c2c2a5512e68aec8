#include "graph/property_value.hpp"

#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "base/escape.hpp"
#include "graph/numbers.hpp"

namespace gm {
namespace {

constexpr double kIntegerLimit = 0x1p63;

// A Real is never a whole number within the range of an Integer, so the two are never equal.
std::partial_ordering compare_mixed(int64_t integer, double real) {
    const bool less =
        real >= kIntegerLimit || (real > -kIntegerLimit && integer <= static_cast<int64_t>(std::floor(real)));
    return less ? std::partial_ordering::less : std::partial_ordering::greater;
}

}  // namespace

PropertyValue PropertyValue::of_real(double value) {
    if (!std::isfinite(value)) {
        throw Error(sqlstate::kOutOfRange, "a property cannot be " + number_text(value),
                    "Leave it out, or give it as text.");
    }
    if (value == std::floor(value) && value >= -kIntegerLimit && value < kIntegerLimit)
        return of_integer(static_cast<int64_t>(value));
    return {Kind::Real, std::bit_cast<int64_t>(value)};
}

double PropertyValue::real() const {
    return kind_ == Kind::Real ? std::bit_cast<double>(word_) : static_cast<double>(word_);
}

std::partial_ordering compare(const PropertyValue& a, const PropertyValue& b) {
    using Kind = PropertyValue::Kind;
    if (a.kind() != b.kind()) {
        if (!a.is_number() || !b.is_number()) {
            const auto is_numeric = [](const PropertyValue& value) {
                return value.is_number() || is_long_number(value.text());
            };
            if (!is_numeric(a) || !is_numeric(b)) return std::partial_ordering::unordered;
            return compare_spelled(plain_text(a), plain_text(b));
        }
        return a.kind() == Kind::Integer
                   ? compare_mixed(a.integer(), b.real())
                   : 0 <=> compare_mixed(b.integer(), a.real());  // NOLINT(modernize-use-nullptr)
    }
    if (a.is_missing()) return std::partial_ordering::unordered;
    if (a.is_text()) return a.text() <=> b.text();
    if (a.kind() == Kind::Real) return a.real() <=> b.real();
    return a.word() <=> b.word();
}

std::string plain_text(const PropertyValue& value) {
    switch (value.kind()) {
        case PropertyValue::Kind::Boolean:
            return value.boolean() ? "true" : "false";
        case PropertyValue::Kind::Integer:
            return std::to_string(value.integer());
        case PropertyValue::Kind::Real:
            return number_text(value.real());
        default:
            return std::string(value.text());
    }
}

std::string json_text(const PropertyValue& value) {
    if (value.is_missing()) return "null";
    return value.is_text() ? json_quoted(value.text()) : plain_text(value);
}

}  // namespace gm
