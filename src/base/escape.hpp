// Users' text inside XML and JSON, where it must stay text.
#pragma once

#include <string>
#include <string_view>

namespace gm {

// XML 1.0 has no way to write most control characters, U+FFFE or U+FFFF.
bool xml_can_hold(std::string_view text);

// For an element's content or an attribute in double quotes. What XML cannot hold becomes U+FFFD.
std::string xml_escaped(std::string_view text);

// A JSON string, with its quotes.
std::string json_quoted(std::string_view text);

}  // namespace gm
