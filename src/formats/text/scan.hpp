// Small tools for taking text apart, and the error that readers raise.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/utf8.hpp"

namespace gm::formats {

// A fault in the file. read_graphs() adds the name of the format.
class Malformed : public Error {
public:
    Malformed(size_t line, const std::string& cause, std::string hint = {},
              const char* code = sqlstate::kBadText)
        : Error(code, "line " + std::to_string(line) + ": " + cause, std::move(hint)), line(line) {}

    std::string_view cause() const { return std::string_view(message).substr(message.find(": ") + 2); }

    size_t line;
};

[[noreturn]] void piece_too_long(size_t line, std::string_view piece);
[[noreturn]] void too_deep(size_t line);

constexpr bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}
constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
constexpr bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}
constexpr bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}
constexpr bool is_letter(char c) {
    return is_upper(c) || is_lower(c);
}
constexpr char to_lower(char c) {
    return is_upper(c) ? static_cast<char>(c - 'A' + 'a') : c;
}
constexpr char to_upper(char c) {
    return is_lower(c) ? static_cast<char>(c - 'a' + 'A') : c;
}

std::string_view trim_start(std::string_view text);
std::string_view trim(std::string_view text);

inline std::optional<std::string_view> unless_empty(std::string_view text) {
    return text.empty() ? std::nullopt : std::optional(text);
}

// Removes the first word from `text` and returns it. It is empty if there is none.
std::string_view take_word(std::string_view& text);
// Removes all up to and including the first `separator`, or else all, and returns what came before it.
std::string_view take_until(std::string_view& text, char separator);
// The trimmed text in the columns `first` to `last` of a fixed-width line, counted from 1.
std::string_view columns(std::string_view line, size_t first, size_t last);

bool equal_ignoring_case(std::string_view a, std::string_view b);
bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices);  // in any case

std::optional<uint32_t> parse_count(std::string_view text);
std::optional<double> parse_number(std::string_view text);  // finite

constexpr bool is_character(uint32_t code_point) {
    return code_point > 0 && code_point <= 0x10FFFF && (code_point < 0xD800 || code_point > 0xDFFF);
}
std::string joined(const std::vector<std::string_view>& parts, std::string_view separator = ", ");

// These do what the members of std::string would, but can be cancelled.
size_t find_in_large(std::string_view text, std::string_view wanted, size_t from = 0);
void append_large(std::string& out, std::string_view text);

size_t line_at(std::string_view text, size_t offset);

// The lines of a decoded text, in which each ends with a bare line feed.
class Lines {
public:
    explicit Lines(std::string_view text) : rest_(text) {}

    bool next();
    bool next_filled();                             // skips blank lines
    bool next_uncommented(std::string_view marks);  // and those that start with one of the marks

    std::string_view raw() const { return line_; }
    std::string_view text() const { return trim(line_); }
    std::string_view rest() const { return rest_; }
    size_t number() const { return number_; }

    // The next line that is not blank, trimmed. The error at the end of the file names what is missing.
    std::string_view expect(std::string_view what);
    uint32_t count_in(std::string_view field, std::string_view what) const;
    [[noreturn]] void fail(const std::string& cause, std::string hint = {}) const;

private:
    std::string_view rest_;
    std::string_view line_;
    size_t number_ = 0;
};

}  // namespace gm::formats
