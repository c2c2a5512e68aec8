#include "base/error.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/utf8.hpp"

namespace gm {

Error::Error(const char* code, std::string message, std::string hint, std::string detail)
    : code(code), message(std::move(message)), hint(std::move(hint)), detail(std::move(detail)) {}

std::string in_quotes(std::string_view text) {
    constexpr size_t kLongest = 80;
    std::string out = "\"";
    while (!text.empty() && out.size() <= kLongest) {
        const size_t length = utf8_character_length(text);
        out += length == 0 ? "?" : text.substr(0, length);
        text.remove_prefix(length == 0 ? 1 : length);
    }
    return out + (text.empty() ? "\"" : "...\"");
}

std::string number_text(double value) {
    if (std::isnan(value)) return "NaN";
    if (std::isinf(value)) return value > 0 ? "Infinity" : "-Infinity";
    if (std::abs(value) < 1e15 && value == std::trunc(value)) return std::to_string(std::llround(value));
    std::array<char, 32> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

std::string counted(size_t count, const std::string& noun) {
    return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

void require_argument(bool holds, std::string_view name, std::string_view rule, double value) {
    if (holds) return;
    throw Error(sqlstate::kInvalidParameter,
                std::string(name) + " must be " + std::string(rule) + ", not " + number_text(value),
                "Pass a value for " + std::string(name) + " that is " + std::string(rule) + ".");
}

}  // namespace gm
