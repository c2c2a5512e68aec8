#include "graph/numbers.hpp"

#include <algorithm>
#include <array>
#include <cfloat>
#include <charconv>
#include <cmath>

#include "base/error.hpp"

namespace gm {
namespace {

constexpr std::string_view kDecimalDigits = "0123456789";

// A number as its sign, its digits without the zeros around them, and the place of its point among those
// digits. -0.0120 is {true, "12", -1}.
struct Decimal {
    explicit Decimal(std::string_view text) : negative(text.starts_with('-')) {
        if (negative || text.starts_with('+')) text.remove_prefix(1);
        if (const size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
            const size_t start = mark + (text.substr(mark + 1).starts_with('+') ? 2 : 1);
            int32_t exponent = 0;
            std::from_chars(text.data() + start, text.data() + text.size(), exponent);
            point = exponent;
            text = text.substr(0, mark);
        }
        const size_t whole = std::min(text.find('.'), text.size());
        (digits = text).erase(whole, 1);
        const size_t zeros = std::min(digits.find_first_not_of('0'), digits.size());
        point += static_cast<int64_t>(whole) - static_cast<int64_t>(zeros);
        digits.erase(0, zeros);
        digits.erase(digits.find_last_not_of('0') + 1);
    }

    int sign() const { return digits.empty() ? 0 : negative ? -1 : 1; }

    bool negative;
    std::string digits;
    int64_t point = 0;
};

// Of text that starts with a number: whether nothing but a point and zeros follows its whole part.
bool has_no_fraction(std::string_view rest) {
    return rest.empty() || (rest[0] == '.' && rest.find_first_not_of('0', 1) == std::string_view::npos);
}

bool prints_as(const PropertyValue& number, std::string_view text) {
    // A double keeps any 15 digits, unless it is so near to zero that it has fewer bits.
    if (text.size() <= DBL_DIG && text.find_first_of("eE") == std::string_view::npos) return true;
    if (std::is_eq(compare_spelled(plain_text(number), text))) return true;
    // Programs also print a double with more digits than it needs, as 0.10000000000000001, and then nothing
    // is lost. But at the size of 64-bit ids and of large sums of money, the writer meant every digit, so
    // dropping some would be a loss.
    constexpr double kLeastMeant = 1e12, kMostMeant = 1e20;
    constexpr size_t kMostDigits = 800;
    const double size = std::abs(number.real());
    const size_t digits = Decimal(text).digits.size();
    if ((size >= kLeastMeant && size < kMostMeant) || digits > kMostDigits) return false;
    std::array<char, 2 * kMostDigits> printed;
    const auto result = std::to_chars(printed.begin(), printed.end(), number.real(),
                                      std::chars_format::scientific, static_cast<int>(digits) - 1);
    return std::is_eq(compare_spelled({printed.data(), result.ptr}, text));
}

}  // namespace

std::optional<PropertyValue> number_value(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    const char* end = text.data() + text.size();
    int64_t integer = 0;
    const auto whole = std::from_chars(text.data(), end, integer);
    // A double would round a long integer that is only written with a point, as in 9007199254740993.00.
    const bool is_whole = whole.ec != std::errc::invalid_argument && has_no_fraction({whole.ptr, end});
    if (is_whole && whole.ec == std::errc()) return PropertyValue::of_integer(integer);
    double real = 0;
    const auto any = std::from_chars(text.data(), end, real);
    if (any.ec != std::errc() || any.ptr != end || !std::isfinite(real)) return std::nullopt;
    const PropertyValue number = PropertyValue::of_real(real);
    return is_whole && !prints_as(number, text) ? PropertyValue::of_text({text.data(), whole.ptr}) : number;
}

bool is_long_number(std::string_view text) {
    constexpr size_t kFewestDigits = 19;
    if (text.size() < kFewestDigits || text.size() > DBL_MAX_10_EXP + 2) return false;
    const std::string_view digits = text.substr(text[0] == '-' ? 1 : 0);
    int64_t integer = 0;
    return digits[0] != '0' && digits.find_first_not_of(kDecimalDigits) == std::string_view::npos &&
           std::from_chars(text.data(), text.data() + text.size(), integer).ec != std::errc();
}

std::strong_ordering compare_spelled(std::string_view a, std::string_view b) {
    const Decimal ours(a), theirs(b);
    if (ours.sign() != theirs.sign() || ours.sign() == 0) return ours.sign() <=> theirs.sign();
    const Decimal& left = ours.negative ? theirs : ours;
    const Decimal& right = ours.negative ? ours : theirs;
    return left.point != right.point ? left.point <=> right.point : left.digits <=> right.digits;
}

std::string number_as_id(std::string_view text) {
    if (text.find_first_of(".eE-") == std::string_view::npos || !number_value(text)) return std::string(text);
    Decimal number(text);
    if (number.sign() == 0) return "0";
    std::string& digits = number.digits;
    if (number.point <= 0) {
        digits.insert(0, "0." + std::string(-number.point, '0'));
    } else if (static_cast<size_t>(number.point) < digits.size()) {
        digits.insert(number.point, 1, '.');
    } else {
        digits.resize(number.point, '0');
    }
    return (number.negative ? "-" : "") + digits;
}

std::optional<PropertyValue> NumberReader::read(std::string_view text, std::string_view property) {
    const std::optional<PropertyValue> value = number_value(text);
    if (!value) return value;
    const auto subject = [&] { return property.empty() ? "a number" : "property " + in_quotes(property); };
    if (value->is_text()) {
        if (as_text_.empty())
            as_text_ = "kept " + subject() + " as text, since " + in_quotes(text) + " does not fit 64 bits";
    } else if (rounded_.empty() && !prints_as(*value, text)) {
        rounded_ = "rounded " + subject() + " from " + in_quotes(text) + " to " + plain_text(*value);
    }
    return value;
}

void NumberReader::report(const Report& notify) const {
    if (!as_text_.empty())
        notify(as_text_, "Every digit is kept, and the same number in a pattern matches it.");
    if (!rounded_.empty())
        notify(rounded_, "A number is a bigint or a float8. Give it as text to keep every digit.");
}

}  // namespace gm
