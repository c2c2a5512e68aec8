// Where the nodes go. Scenes are laid out together, so a site has one place in all of them.
#pragma once

#include <span>
#include <vector>

#include "draw/scene.hpp"

namespace gm::draw {

// A place for each site. Several scenes stand side by side, so their layout is tall rather than wide.
std::vector<Point> lay_out(std::span<const Scene> scenes, Site site_count);

}  // namespace gm::draw
