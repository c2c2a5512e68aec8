// All text inside the core is UTF-8 without NUL, whatever the database's encoding.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace gm {

// The bytes in the first character of `text`, or 0 if it is NUL, malformed or missing.
size_t utf8_character_length(std::string_view text);

// The length of the longest prefix that is valid.
size_t valid_utf8_prefix(std::string_view text);

inline bool is_valid_utf8(std::string_view text) {
    return valid_utf8_prefix(text) == text.size();
}

void append_utf8(std::string& out, uint32_t code_point);

}  // namespace gm
