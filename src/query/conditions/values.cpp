#include "query/conditions/values.hpp"

#include <cmath>
#include <cstring>

#include "graph/numbers.hpp"

namespace gm::pattern {
namespace {

bool satisfies(std::partial_ordering order, Comparison comparison) {
    if (comparison == Comparison::Less) return std::is_lt(order);
    if (comparison == Comparison::LessOrEqual) return std::is_lteq(order);
    return comparison == Comparison::Greater ? std::is_gt(order) : std::is_gteq(order);
}

PropertyValue of_reals(double a, Operator with, double b) {
    double result = 0;
    switch (with) {
        case Operator::Add:
            result = a + b;
            break;
        case Operator::Subtract:
            result = a - b;
            break;
        case Operator::Multiply:
            result = a * b;
            break;
        case Operator::Divide:
            result = a / b;
            break;
        case Operator::Modulo:
            result = std::fmod(a, b);
            break;
        case Operator::Power:
            result = std::pow(a, b);
            break;
    }
    return std::isfinite(result) ? PropertyValue::of_real(result) : PropertyValue();
}

// By squaring. Returns whether it overflows.
bool power_overflows(int64_t base, int64_t exponent, int64_t& result) {
    for (result = 1; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1 && __builtin_mul_overflow(result, base, &result)) return true;
        if (exponent > 1 && __builtin_mul_overflow(base, base, &base)) return true;
    }
    return false;
}

PropertyValue of_integers(int64_t a, Operator with, int64_t b) {
    const auto inexact = [&] { return of_reals(static_cast<double>(a), with, static_cast<double>(b)); };
    int64_t result = 0;
    bool overflows = false;
    switch (with) {
        case Operator::Add:
            overflows = __builtin_add_overflow(a, b, &result);
            break;
        case Operator::Subtract:
            overflows = __builtin_sub_overflow(a, b, &result);
            break;
        case Operator::Multiply:
            overflows = __builtin_mul_overflow(a, b, &result);
            break;
        // The processor traps where the least integer is divided by -1.
        case Operator::Divide:
            if (b == -1) return of_integers(0, Operator::Subtract, a);
            if (b == 0 || a % b != 0) return inexact();
            result = a / b;
            break;
        case Operator::Modulo:
            if (b == 0) return {};
            result = b == -1 ? 0 : a % b;
            break;
        case Operator::Power:
            if (b < 0) return inexact();
            overflows = power_overflows(a, b, result);
            break;
    }
    return overflows ? PropertyValue() : PropertyValue::of_integer(result);
}

}  // namespace

std::optional<bool> compared(const PropertyValue& a, Comparison comparison, const PropertyValue& b) {
    if (a.is_missing() || b.is_missing()) return std::nullopt;
    if (comparison <= Comparison::NotEqual) return (a == b) == (comparison == Comparison::Equal);
    if (comparison >= Comparison::StartsWith) {
        if (!a.is_text() || !b.is_text()) return std::nullopt;
        if (comparison == Comparison::StartsWith) return a.text().starts_with(b.text());
        if (comparison == Comparison::EndsWith) return a.text().ends_with(b.text());
        // Unlike find(), this takes linear time on any text.
        return b.text().empty() ||
               memmem(a.text().data(), a.text().size(), b.text().data(), b.text().size()) != nullptr;
    }
    const bool are_long_numbers = is_long_number(a.text()) && is_long_number(b.text());
    const std::partial_ordering order =
        are_long_numbers ? compare_spelled(a.text(), b.text()) : compare(a, b);
    if (order == std::partial_ordering::unordered) return std::nullopt;
    return satisfies(order, comparison);
}

PropertyValue id_as_value(std::string_view id) {
    if (const std::optional<uint32_t> small = numeric_id(id)) return PropertyValue::of_integer(*small);
    const std::optional<PropertyValue> number = number_value(id);
    return number && plain_text(*number) == id ? *number : PropertyValue::of_text(id);
}

std::optional<bool> compared_with_id(const PropertyValue& a, bool a_is_id, Comparison comparison,
                                     const PropertyValue& b, bool b_is_id) {
    const bool both = a_is_id && b_is_id;
    if (comparison >= Comparison::StartsWith || (both && comparison <= Comparison::NotEqual))
        return compared(a, comparison, b);
    const PropertyValue left = a_is_id && (both || b.is_number()) ? id_as_value(a.text()) : a;
    const PropertyValue right = b_is_id && (both || a.is_number()) ? id_as_value(b.text()) : b;
    if (both && left.is_text() != right.is_text())
        return satisfies(left.is_text() <=> right.is_text(), comparison);
    return compared(left, comparison, right);
}

bool joins_as_text(const PropertyValue& a, const PropertyValue& b) {
    const auto is_words = [](const PropertyValue& value) {
        return value.is_text() && !is_long_number(value.text());
    };
    return (a.is_text() || a.is_number()) && (b.is_text() || b.is_number()) && (is_words(a) || is_words(b));
}

PropertyValue calculated(const PropertyValue& a, Operator with, const PropertyValue& b) {
    if (!a.is_number() || !b.is_number()) return {};
    const bool are_integers = a.kind() == PropertyValue::Kind::Integer && b.kind() == a.kind();
    return are_integers ? of_integers(a.integer(), with, b.integer()) : of_reals(a.real(), with, b.real());
}

}  // namespace gm::pattern
