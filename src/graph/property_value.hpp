// The value of a property: text, a number or a boolean.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace gm {

// It borrows its text. A whole number that fits 64 bits is always an Integer, so 2.0 and 2 are one value.
class PropertyValue {
public:
    enum class Kind : uint8_t { Missing, Boolean, Integer, Real, Text };

    PropertyValue() = default;
    static PropertyValue of_boolean(bool value) { return {Kind::Boolean, value ? 1 : 0}; }
    static PropertyValue of_integer(int64_t value) { return {Kind::Integer, value}; }
    static PropertyValue of_real(double value);  // raises an error unless it is finite
    static PropertyValue of_text(std::string_view text) { return {Kind::Text, 0, text}; }
    // From the kind() and word() of any value but a text.
    static PropertyValue of_word(Kind kind, int64_t word) { return {kind, word}; }

    Kind kind() const { return kind_; }
    bool is_missing() const { return kind_ == Kind::Missing; }
    bool is_boolean() const { return kind_ == Kind::Boolean; }
    bool is_number() const { return kind_ == Kind::Integer || kind_ == Kind::Real; }
    bool is_text() const { return kind_ == Kind::Text; }

    bool boolean() const { return word_ != 0; }
    int64_t integer() const { return word_; }
    double real() const;  // of any number
    std::string_view text() const { return text_; }
    int64_t word() const { return word_; }

    // The same value. Unlike in compare(), missing equals missing.
    bool operator==(const PropertyValue&) const = default;

private:
    PropertyValue(Kind kind, int64_t word, std::string_view text = {})
        : kind_(kind), word_(word), text_(text) {}

    Kind kind_ = Kind::Missing;
    int64_t word_ = 0;
    std::string_view text_;
};

// Numbers by their exact values, text by its bytes, false before true. Unordered if either is missing, or if
// they are of different types. A whole number that is text for its length does compare with numbers.
std::partial_ordering compare(const PropertyValue& a, const PropertyValue& b);

// A value that owns its text.
class Literal {
public:
    Literal() = default;
    explicit Literal(const PropertyValue& value)
        : bare_(value.is_text() ? PropertyValue::of_text({}) : value), text_(value.text()) {}

    PropertyValue value() const { return bare_.is_text() ? PropertyValue::of_text(text_) : bare_; }
    bool operator==(const Literal&) const = default;

private:
    PropertyValue bare_;
    std::string text_;
};

// A text as it is, true or false, or the shortest spelling that reads back as the number.
std::string plain_text(const PropertyValue& value);

std::string json_text(const PropertyValue& value);

}  // namespace gm
