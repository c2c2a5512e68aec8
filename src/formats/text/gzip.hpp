#pragma once

#include <string>
#include <string_view>

namespace gm::formats {

inline bool is_gzip(std::string_view bytes) {
    return bytes.starts_with("\x1F\x8B");
}

// Inflates every member, as bgzip and `cat a.gz b.gz` make several.
std::string gunzip(std::string_view bytes);

}  // namespace gm::formats
