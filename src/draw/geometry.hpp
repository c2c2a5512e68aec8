// Shapes on the page, in pixels. As in SVG, y grows downwards.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace gm::draw {

inline constexpr double kFullTurn = 2 * std::numbers::pi;

struct Point {
    double x = 0;
    double y = 0;

    static Point at_angle(double radians) { return {std::cos(radians), std::sin(radians)}; }

    Point operator+(Point other) const { return {x + other.x, y + other.y}; }
    Point operator-(Point other) const { return {x - other.x, y - other.y}; }
    Point operator*(double factor) const { return {x * factor, y * factor}; }
    Point& operator+=(Point other) { return *this = *this + other; }
    Point& operator-=(Point other) { return *this = *this - other; }

    double dot(Point other) const { return x * other.x + y * other.y; }
    double length() const { return std::sqrt(dot(*this)); }
    double angle() const { return std::atan2(y, x); }
    Point normal() const { return {-y, x}; }
    // Some direction, even for a point at the origin.
    Point unit() const { return length() > 1e-9 ? *this * (1 / length()) : Point{0.6, 0.8}; }
    Point rotated(double radians) const { return *this * std::cos(radians) + normal() * std::sin(radians); }
};

// Empty at first.
struct Box {
    static constexpr double kFar = std::numeric_limits<double>::infinity();

    Point low{kFar, kFar};
    Point high{-kFar, -kFar};

    static Box around(Point centre, Point half) { return {centre - half, centre + half}; }

    bool empty() const { return high.x < low.x; }
    double width() const { return std::max(0.0, high.x - low.x); }
    double height() const { return std::max(0.0, high.y - low.y); }
    void include(const Box& other) {
        low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y)};
        high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y)};
    }
    double overlap(const Box& other) const {
        const Box common{{std::max(low.x, other.low.x), std::max(low.y, other.low.y)},
                         {std::min(high.x, other.high.x), std::min(high.y, other.high.y)}};
        return common.width() * common.height();
    }
};

// The outline of a node: all points within `radius` of a level line that reaches `stretch` to either side.
struct Capsule {
    double radius = 0;
    double stretch = 0;

    Point half() const { return {radius + stretch, radius}; }
    // From the nearest point of that line to a point that is `offset` from the centre.
    Point from_spine(Point offset) const {
        return {offset.x - std::clamp(offset.x, -stretch, stretch), offset.y};
    }
    bool contains(Point offset) const { return from_spine(offset).length() < radius; }
    // Roughly where a ray from the centre along a unit vector crosses the outline.
    double exit(Point direction) const { return std::min(reach(direction), radius / std::abs(direction.y)); }
    // How far the outline reaches along a unit vector.
    double reach(Point direction) const { return radius + stretch * std::abs(direction.x); }
};

}  // namespace gm::draw
