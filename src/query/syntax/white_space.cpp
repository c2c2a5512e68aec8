// Cypher's comments, and its white space beyond ASCII, such as the no-break space of text that was copied
// from a web page. They are turned into plain spaces before the text is read, one for each character, so that
// errors keep their positions.
#include <array>

#include "base/utf8.hpp"
#include "query/syntax/tokens.hpp"

namespace gm::pattern {
namespace {

// In UTF-8, the characters' order is that of their bytes.
bool is_wide_space(std::string_view character) {
    static constexpr std::array<std::string_view, 8> kOthers{"\u00a0", "\u1680", "\u180e", "\u2028",
                                                             "\u2029", "\u202f", "\u205f", "\u3000"};
    return (character >= "\u2000" && character <= "\u200a") || (character >= "\x1c" && character <= "\x1f") ||
           std::ranges::find(kOthers, character) != kOthers.end();
}

// The offset after the comment that starts here, or `at` if none does. One that is never closed is none.
size_t end_of_comment(std::string_view text, size_t at, size_t last_closing) {
    if (text.substr(at, 2) == "//") return std::min(text.find_first_of("\r\n", at), text.size());
    const bool is_closed = last_closing != std::string_view::npos && last_closing >= at + 2;
    return text.substr(at, 2) == "/*" && is_closed ? text.find("*/", at + 2) + 2 : at;
}

std::string with_plain_spaces(std::string_view text) {
    const size_t last_closing = text.rfind("*/");
    std::string plain;
    plain.reserve(text.size());
    for (size_t at = 0, comment_end = 0; at < text.size();) {
        if (at >= comment_end) comment_end = end_of_comment(text, at, last_closing);
        const bool is_quote = at >= comment_end && (text[at] == '"' || text[at] == '\'' || text[at] == '`');
        const size_t length = is_quote ? end_of_quoted(text, at) - at
                                       : std::max<size_t>(1, utf8_character_length(text.substr(at)));
        const std::string_view piece = text.substr(at, length);
        plain += at < comment_end || is_wide_space(piece) ? " " : piece;
        at += length;
    }
    return plain;
}

// Nothing if the text is wrong when it is read that way.
std::optional<Pattern> with_spaces_as_letters(std::string_view text, const Parameters& parameters,
                                              NumberReader* numbers) {
    try {
        return parse_printed(text, parameters, numbers);
    } catch (const Error&) {
        return std::nullopt;
    }
}

}  // namespace

// A name is printed without backticks even if it has a no-break space, and a dump must read back. So such a
// space is a letter in a text that is just as we print it, and in one that makes no sense otherwise.
Pattern parse_pattern(std::string_view text, const Parameters& parameters, NumberReader* numbers) {
    require_short(text.size());
    const auto is_usual = [](char c) { return c != '/' && c >= ' ' && c <= '~'; };
    if (std::ranges::all_of(text, is_usual)) return parse_printed(text, parameters, numbers);
    const std::string plain = with_plain_spaces(text);
    if (plain == text) return parse_printed(text, parameters, numbers);

    std::optional<Pattern> printed = with_spaces_as_letters(text, parameters, numbers);
    if (printed && print_pattern(*printed) == text) return std::move(*printed);
    try {
        return parse_printed(plain, parameters, numbers);
    } catch (const Error&) {
        if (!printed) throw;
        return std::move(*printed);
    }
}

}  // namespace gm::pattern
