// Two graphs side by side, with partners in the same places.
#pragma once

#include <array>
#include <string>

#include "draw/draw.hpp"
#include "draw/excerpt.hpp"

namespace gm::draw {

// The nodes of both panels. Partners have the first sites.
struct Cast {
    Excerpt query;
    Excerpt target;
    Site partners = 0;
    Site sites = 0;
};

// "3 nodes, 2 edges"
std::string size_text(const Graph& graph);

// The whole document, with a heading for each panel and a legend.
std::string draw_panels(const Cast& cast, std::array<Scene, 2> scenes, const Titles& titles,
                        const std::array<std::string, 2>& summaries);

}  // namespace gm::draw
