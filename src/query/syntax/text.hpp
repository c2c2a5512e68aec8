// The text of a pattern, in Cypher's syntax. docs/patterns.md has the grammar.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <variant>

#include "base/error.hpp"
#include "graph/numbers.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::pattern {

// Parentheses, negations and EXISTS within one another. Everything that walks a pattern recurses this deep.
inline constexpr unsigned kMostNesting = 64;
// Nodes, edges and tests together, and the bytes of the text. Both are far above any pattern that is written
// by hand, and keep a pattern's tree within the default memory limit.
inline constexpr size_t kMostParts = 100000;
inline constexpr size_t kMostTextBytes = size_t{2} << 20U;

// Raises an error past that limit.
void require_short(size_t text_bytes);

// What each $name stands for: a value, or a list for IN.
using Parameters = std::map<std::string, std::variant<Literal, std::vector<Literal>>, std::less<>>;

// For what a user wrote. An error gives its position, counted in characters from 1.
// `numbers`, if given, learns of those that were rounded or became text.
Pattern parse_pattern(std::string_view text, const Parameters& parameters = {},
                      NumberReader* numbers = nullptr);
// For text that we printed, of a pattern or a graph. It has no comments, and its white space is ASCII.
Pattern parse_printed(std::string_view text, const Parameters& parameters = {},
                      NumberReader* numbers = nullptr);

// Reads back to a pattern with the same meaning and the same text. An anonymous node or edge gets a name if
// the text has to refer to it.
std::string print_pattern(const Pattern& pattern);

// Own conditions with the same key have the same meaning. It may be of any length.
std::string condition_key(const Condition& condition);

// The stored and binary form of a graphquery: a version byte, and the text that print_pattern() gives. It
// raises an error unless that reads back, so it checks the limits of a pattern that a program has built.
std::string encode_pattern(const Pattern& pattern);
// The text in those bytes. It raises an error with this code if they are of an unknown version.
std::string_view encoded_text(std::string_view bytes, const char* code = sqlstate::kDamagedValue);

inline Pattern decode_pattern(std::string_view bytes) {
    return parse_printed(encoded_text(bytes));
}

}  // namespace gm::pattern
