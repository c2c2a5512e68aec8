// HTML's names and numbers for characters, which GML and Pajek use in their strings.
#pragma once

#include <string>
#include <string_view>

namespace gm::formats {

// An ampersand that starts no entity stays.
std::string without_entities(std::string_view text);

}  // namespace gm::formats
