// From scenes and places to SVG elements.
#pragma once

#include <span>
#include <string>

#include "draw/canvas.hpp"
#include "draw/scene.hpp"

namespace gm::draw {

// Drops the edge labels that would crowd the picture, and returns a note that says so, or nothing.
std::string thin_edge_labels(std::span<Scene> scenes);

bool is_dense(std::span<const Scene> scenes);

Canvas paint(Scene scene, std::span<const Point> places, bool dense);

// Adds a line of small print below all else, unless it is empty.
void add_note(Canvas& canvas, const std::string& note);

void add_footer(Canvas& canvas, const Canvas& footer, double lettering);

}  // namespace gm::draw
