#include "draw/route.hpp"

#include <map>
#include <tuple>

#include "base/cancel.hpp"

namespace gm::draw {
namespace {

constexpr double kClearance = 1;  // between an edge's end and its node

std::vector<SceneEdge> with_opposite_arcs_joined(std::vector<SceneEdge> parallel) {
    const auto look = [](const SceneEdge& edge) { return std::tie(edge.label, edge.role); };
    cancellable_sort(parallel, [&](const SceneEdge& a, const SceneEdge& b) {
        return std::pair(look(a), a.from) < std::pair(look(b), b.from);
    });
    std::vector<SceneEdge> joined;
    for (SceneEdge& edge : parallel) {
        if (!joined.empty() && look(joined.back()) == look(edge)) {
            joined.back().both_ways = true;
        } else {
            joined.push_back(std::move(edge));
        }
    }
    return joined;
}

// The middle of the widest gap among some directions.
double freest_angle(std::vector<double> angles) {
    if (angles.empty()) return -kFullTurn / 4;
    std::ranges::sort(angles);
    angles.push_back(angles.front() + kFullTurn);
    size_t widest = 0;
    for (size_t i = 1; i + 1 < angles.size(); ++i) {
        if (angles[i + 1] - angles[i] > angles[widest + 1] - angles[widest]) widest = i;
    }
    return (angles[widest] + angles[widest + 1]) / 2;
}

// Loops nest, and crowd together if there are many.
Curve loop(Point centre, Capsule shape, double angle, size_t number, size_t count) {
    const Point out = Point::at_angle(angle);
    const double growth = number * std::min(28.0, 84.0 / count);
    const Point tip = centre + out * (shape.reach(out) * 1.4 + 28 + growth);
    const Point aside = out.normal() * (34 + growth * 1.4);
    return {{centre, tip - aside, tip + aside, centre}};
}

Curve bow(Point from, Point to, size_t number, size_t count) {
    const Point across = (to - from).unit().normal();
    // Level labels need more room side by side than one above the other.
    const double spacing = std::min(30 + 24 * std::abs(across.x), 160.0 / count);
    const double aside = (number - (count - 1) / 2.0) * spacing;
    if (aside == 0) return {{from, to}};
    return {{from, (from + to) * 0.5 + across * aside, to}};
}

}  // namespace

// By blossoming: de Casteljau's steps, with the two ends mixed in each proportion.
Curve Curve::part(double from, double to) const {
    Curve result;
    const size_t degree = controls.size() - 1;
    for (size_t control = 0; control <= degree; ++control) {
        std::vector<Point> points = controls;
        for (size_t step = 0; step < degree; ++step) {
            const double t = step < control ? to : from;
            for (size_t i = 0; i + step < degree; ++i) points[i] += (points[i + 1] - points[i]) * t;
        }
        result.controls.push_back(points[0]);
    }
    return result;
}

Curve Curve::leaving(Point centre, Capsule shape) const {
    double inside = 0;
    // The far end of a loop is inside too.
    double outside = shape.contains(controls.back() - centre) ? 0.5 : 1;
    for (int halving = 0; halving < 14; ++halving) {
        const double middle = (inside + outside) / 2;
        (shape.contains(at(middle) - centre) ? inside : outside) = middle;
    }
    return part(outside, 1);
}

std::vector<Route> route_edges(const Scene& scene, std::span<const Point> places) {
    std::vector<Capsule> shapes(places.size());
    for (const SceneNode& node : scene.nodes)
        shapes[node.site] = {node.shape.radius + kClearance, node.shape.stretch};
    std::map<std::pair<Site, Site>, std::vector<SceneEdge>> bundles;
    std::vector<std::vector<double>> angles(places.size());
    for (const SceneEdge& edge : scene.edges) {
        poll_cancel();
        bundles[std::minmax(edge.from, edge.to)].push_back(edge);
        if (edge.from == edge.to) continue;
        angles[edge.from].push_back((places[edge.to] - places[edge.from]).angle());
        angles[edge.to].push_back((places[edge.from] - places[edge.to]).angle());
    }

    std::vector<Route> routes;
    for (auto& [ends, bundle] : bundles) {
        const auto [a, b] = ends;
        const std::vector<SceneEdge> edges = with_opposite_arcs_joined(std::move(bundle));
        const double angle = a == b ? freest_angle(angles[a]) : 0;
        for (size_t i = 0; i < edges.size(); ++i) {
            poll_cancel();
            const Curve whole = a == b ? loop(places[a], shapes[a], angle, i, edges.size())
                                       : bow(places[a], places[b], i, edges.size());
            const Curve back = whole.leaving(places[a], shapes[a]).reversed().leaving(places[b], shapes[b]);
            routes.push_back({edges[i], edges[i].from == a ? back.reversed() : back});
        }
    }
    return routes;
}

}  // namespace gm::draw
