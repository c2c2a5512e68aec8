// How a reader tells the user of a guess that it made, or of something that it left out.
#pragma once

#include <functional>
#include <string_view>

namespace gm::formats {

using Notify = std::function<void(std::string_view message, std::string_view hint)>;

}  // namespace gm::formats
