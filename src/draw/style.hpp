// How each kind of node and edge looks.
#pragma once

#include <string>
#include <string_view>

#include "draw/canvas.hpp"
#include "draw/scene.hpp"

namespace gm::draw {

inline constexpr std::string_view kInk = "#1f2429";
inline constexpr std::string_view kPaleInk = "#66707a";
inline constexpr double kEdgeFontSize = 9;

struct NodeStyle {
    std::string_view name;  // the class in the SVG
    std::string_view fill;  // empty for the node's own colour
    Stroke outline;
    Font font;
};

struct EdgeStyle {
    std::string_view name;
    Stroke stroke;
};

NodeStyle style_of(NodeRole role);
// Lines are lighter in a dense picture, where they would hide the nodes.
EdgeStyle style_of(EdgeRole role, bool dense);

// How much to enlarge headings and notes, so that they can be read when a wide picture is fitted to a page.
inline double lettering_for(double picture_width) {
    return std::max(1.0, std::floor(picture_width / 120) / 10);
}

// A light colour along a spectrum from 0 to 1.
std::string spectrum_colour(double place);

// Colours the nodes by label: as chemists do if it looks like a molecule, or else by frequency.
void colour_by_label(Scene& scene);

}  // namespace gm::draw
