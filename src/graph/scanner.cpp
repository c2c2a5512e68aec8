#include "graph/scanner.hpp"

#include <algorithm>
#include <charconv>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "base/utf8.hpp"

namespace gm {
namespace {

constexpr std::string_view kEscapeLetters = "\\\"'nrtbf";
constexpr std::string_view kEscapedBytes = "\\\"'\n\r\t\b\f";

}  // namespace

void Scanner::expect(char c) {
    if (!accept(c)) fail(std::string("\"") + c + "\"");
}

bool Scanner::accept_word(std::string_view word) {
    if (at_end()) return false;
    const size_t end = at_ + word.size();
    const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; };
    if (!std::ranges::equal(text_.substr(at_, word.size()), word, {}, lower)) return false;
    if (end < text_.size() && is_name_byte(text_[end])) return false;
    at_ = end;
    return true;
}

std::optional<std::string> Scanner::name() {
    if (accept('`')) return rest_of_quoted_name();
    const size_t start = at_;
    while (at_ < text_.size() && is_name_byte(text_[at_])) ++at_;
    if (at_ == start) return std::nullopt;
    return std::string(text_.substr(start, at_ - start));
}

std::string Scanner::rest_of_quoted_name() {
    const size_t opening = at_ - 1;
    for (std::string name;; name += text_[at_++]) {
        poll_cancel();
        const size_t closing = text_.find('`', at_);
        if (closing == std::string_view::npos) {
            throw Error(sqlstate::kBadText, prefix(opening) + "the backtick is never closed",
                        "End the name with a backtick, and double any backtick inside it.");
        }
        name += text_.substr(at_, closing - at_);
        at_ = closing + 1;
        if (at_ == text_.size() || text_[at_] != '`') return name;
    }
}

std::optional<Literal> Scanner::literal() {
    for (const char quote : {'"', '\''}) {
        if (accept(quote)) return Literal(PropertyValue::of_text(rest_of_text(quote)));
    }
    if (accept_word("true")) return Literal(PropertyValue::of_boolean(true));
    if (accept_word("false")) return Literal(PropertyValue::of_boolean(false));
    if (accept_word("null")) return Literal();
    return number();
}

std::optional<Literal> Scanner::number() {
    size_t end = at_;
    const auto take = [&](std::string_view any) {
        const bool found = end < text_.size() && any.find(text_[end]) != std::string_view::npos;
        end += found ? 1 : 0;
        return found;
    };
    const auto digits = [&] {
        const size_t start = end;
        while (take("0123456789")) poll_cancel();
        return end - start;
    };
    take("+-");
    size_t count = digits();
    if (take(".")) count += digits();
    if (count == 0) return std::nullopt;
    if (take("eE")) {
        take("+-");
        if (digits() == 0) return std::nullopt;
    }
    if (end < text_.size() && is_name_byte(text_[end])) return std::nullopt;
    const std::string_view spelling = text_.substr(at_, end - at_);
    const std::optional<PropertyValue> value = numbers_.read(spelling);
    if (!value)
        throw Error(sqlstate::kOutOfRange,
                    prefix(at_) + "number " + in_quotes(spelling) + " is out of range");
    at_ = end;
    return Literal(*value);
}

std::string Scanner::rest_of_text(char quote) {
    const size_t opening = at_ - 1;
    for (std::string text; at_ < text_.size();) {
        poll_cancel();
        const char c = text_[at_++];
        if (c == quote) return text;
        if (c != '\\') {
            text += c;
        } else if (at_ < text_.size()) {
            unescape(text);
        }
    }
    throw Error(sqlstate::kBadText, prefix(opening) + "the quote is never closed",
                "End the text with a quote, and put a backslash before any quote or backslash inside it.");
}

void Scanner::unescape(std::string& text) {
    const size_t start = at_ - 1;
    const char letter = text_[at_++];
    if (const size_t known = kEscapeLetters.find(letter); known != std::string_view::npos) {
        text += kEscapedBytes[known];
        return;
    }
    uint32_t code = letter == 'u' ? hex_digits() : 0;
    if (code >> 10U == 0xD800U >> 10U && rest().starts_with("\\u")) {
        at_ += 2;
        const uint32_t low = hex_digits();
        code = low >> 10U == 0xDC00U >> 10U ? 0x10000 + ((code & 0x3FFU) << 10U) + (low & 0x3FFU) : 0;
    }
    if (code == 0 || (code >= 0xD800 && code <= 0xDFFF)) {
        throw Error(sqlstate::kBadText, prefix(start) + "invalid escape",
                    R"(The escapes are \\, \', \", \n, \r, \t, \b, \f and \u with four hexadecimal digits.)");
    }
    append_utf8(text, code);
}

// 0 unless there are four.
uint32_t Scanner::hex_digits() {
    const std::string_view digits = text_.substr(at_, 4);
    uint32_t code = 0;
    const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr;
    at_ += end - digits.data();
    return end - digits.data() == 4 ? code : 0;
}

std::vector<std::pair<std::string, Literal>> Scanner::literal_map() {
    std::vector<std::pair<std::string, Literal>> members;
    map([&](std::string key) {
        std::optional<Literal> value = literal();
        if (!value) fail("text in quotes, a number, true or false");
        members.emplace_back(std::move(key), std::move(*value));
    });
    return members;
}

std::string Scanner::prefix(size_t offset) const {
    const auto starts_character = [](char c) { return (static_cast<uint8_t>(c) & 0xC0U) != 0x80; };
    const auto position = 1 + std::count_if(text_.begin(), text_.begin() + offset, starts_character);
    return std::string("invalid input syntax for type ") + type_ + " at position " +
           std::to_string(position) + ": ";
}

void Scanner::fail(const std::string& expected) const {
    const std::string found = at_ == text_.size() ? "the end" : in_quotes(rest());
    throw Error(sqlstate::kBadText, prefix(at_) + "expected " + expected + ", found " + found, hint_);
}

std::string name_text(std::string_view name) {
    if (!name.empty() && std::ranges::all_of(name, is_name_byte)) return std::string(name);
    std::string out = "`";
    for (const char c : name) out.append(c == '`' ? 2 : 1, c);
    return out += '`';
}

// Double quotes, so that the text can stand inside an SQL string as it is.
std::string literal_text(const PropertyValue& value) {
    if (!value.is_text()) return json_text(value);
    std::string out = "\"";
    for (const char c : value.text()) {
        const size_t known = c == '\'' ? std::string_view::npos : kEscapedBytes.find(c);
        if (known != std::string_view::npos) out += '\\';
        out += known != std::string_view::npos ? kEscapeLetters[known] : c;
    }
    return out += '"';
}

}  // namespace gm
