// The curves of edges, from outline to outline.
#pragma once

#include <span>
#include <vector>

#include "draw/scene.hpp"

namespace gm::draw {

// A Bezier curve of two to four control points.
struct Curve {
    std::vector<Point> controls;

    Point at(double t) const { return part(t, 1).controls.front(); }
    Curve part(double from, double to) const;
    Curve reversed() const { return {{controls.rbegin(), controls.rend()}}; }
    // Without its start, for as long as that lies within a shape.
    Curve leaving(Point centre, Capsule shape) const;
};

struct Route {
    SceneEdge edge;
    Curve curve;
};

// Parallel edges bow apart, loops face away from their node's other edges, and opposite arcs that look alike
// become one with two heads.
std::vector<Route> route_edges(const Scene& scene, std::span<const Point> places);

}  // namespace gm::draw
