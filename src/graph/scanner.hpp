// The words of Cypher that graphs and patterns share: names, literals and maps of properties.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/cancel.hpp"
#include "graph/numbers.hpp"

namespace gm {

// Bytes past ASCII belong to letters of other scripts.
inline bool is_name_byte(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           static_cast<uint8_t>(c) >= 0x80;
}

// Every call skips white space first. Errors are 22P02, and give the position in characters from 1.
class Scanner {
public:
    // `type` is the SQL type that errors name, and `hint` goes with those of fail().
    Scanner(std::string_view text, const char* type, const char* hint)
        : text_(text), type_(type), hint_(hint) {}

    bool at_end() {
        poll_cancel();
        while (at_ < text_.size() && (text_[at_] == ' ' || (text_[at_] >= '\t' && text_[at_] <= '\r'))) ++at_;
        return at_ == text_.size();
    }
    char peek() { return at_end() ? '\0' : text_[at_]; }
    bool accept(char c) {
        if (at_end() || text_[at_] != c) return false;
        ++at_;
        return true;
    }
    void expect(char c);
    // A whole word in either case, given in lower case.
    bool accept_word(std::string_view word);

    // Letters, digits and _, or anything in backticks. Nothing if neither follows.
    std::optional<std::string> name();
    // 'text' or "text" with backslash escapes, a number, true, false, or null, which is missing.
    // Nothing if none of them follows.
    std::optional<Literal> literal();

    // If "{" follows, reads {name: value, ...}. read_value(name) must consume each value.
    template <class ReadValue>
    void map(ReadValue read_value) {
        if (!accept('{') || accept('}')) return;
        do {
            std::optional<std::string> key = name();
            if (!key) fail("a property's name");
            expect(':');
            read_value(std::move(*key));
        } while (accept(','));
        if (!accept('}')) fail("\",\" or \"}\"");
    }
    std::vector<std::pair<std::string, Literal>> literal_map();

    // It knows which of the literals so far could not be kept as numbers.
    const NumberReader& numbers() const { return numbers_; }

    size_t offset() const { return at_; }
    void seek(size_t offset) { at_ = offset; }
    std::string_view rest() const { return text_.substr(at_); }

    // "invalid input syntax for type T at position N: "
    std::string prefix(size_t offset) const;
    [[noreturn]] void fail(const std::string& expected) const;

private:
    std::string rest_of_quoted_name();
    std::string rest_of_text(char quote);
    void unescape(std::string& text);
    uint32_t hex_digits();
    std::optional<Literal> number();

    std::string_view text_;
    const char* type_;
    const char* hint_;
    size_t at_ = 0;
    NumberReader numbers_;
};

// As Scanner reads them.
std::string name_text(std::string_view name);
std::string literal_text(const PropertyValue& value);

}  // namespace gm
