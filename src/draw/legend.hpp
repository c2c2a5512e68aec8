// The key to a picture of a match.
#pragma once

#include <span>

#include "draw/canvas.hpp"
#include "draw/scene.hpp"

namespace gm::draw {

// An entry for each kind of node and edge that the scenes have, in rows no wider than `width`.
Canvas legend(std::span<const Scene> scenes, bool dense, double width);

}  // namespace gm::draw
