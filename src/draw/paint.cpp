#include "draw/paint.hpp"

#include <map>

#include "base/cancel.hpp"
#include "draw/route.hpp"
#include "draw/stereo.hpp"
#include "draw/style.hpp"

namespace gm::draw {
namespace {

constexpr size_t kFewEdgeLabels = 8;     // in each scene; so many are always written
constexpr size_t kMostEdgeLabels = 150;  // in each scene

template <class Visit>
void for_each_edge_in_focus(std::span<Scene> scenes, Visit visit) {
    for (Scene& scene : scenes) {
        for (SceneEdge& edge : scene.edges) {
            poll_cancel();
            if (!is_background(edge.role)) visit(edge);
        }
    }
}

// Draws a head at the start of the curve, and returns the rest.
Curve paint_arrowhead(Canvas& canvas, const Curve& curve, const Stroke& stroke) {
    const double size = 5 + 2 * stroke.width;
    const Point tip = curve.controls.front();
    Curve rest = curve.leaving(tip, {size - 1, 0});
    const Point back = (rest.controls.front() - tip).unit() * size;
    canvas.triangle(tip, tip + back + back.normal() * 0.4, tip + back - back.normal() * 0.4, stroke.colour);
    return rest;
}

void paint_wedge(Canvas& canvas, Point tip, Point end, const Stroke& stroke, bool hashed) {
    constexpr int kHashes = 5;
    const Point aside = (end - tip).unit().normal() * 4.5;
    if (!hashed) return canvas.triangle(tip, end + aside, end - aside, stroke.colour);
    for (int hash = 1; hash <= kHashes; ++hash) {
        const double share = static_cast<double>(hash) / kHashes;
        const Point middle = tip + (end - tip) * (share - 0.5 / kHashes);
        canvas.curve(std::array{middle + aside * share, middle - aside * share},
                     {stroke.colour, stroke.width * 0.6});
    }
}

void paint_lines(Canvas& canvas, const Curve& curve, const Stroke& stroke, Lines lines) {
    constexpr double kGap = 4;
    const Point start = curve.controls.front();
    const Point end = curve.controls.back();
    if (lines == Lines::Wedge || lines == Lines::Hash)
        return paint_wedge(canvas, start, end, stroke, lines == Lines::Hash);
    if (lines == Lines::Crossed) {
        const Point aside = (end - start).unit().normal() * (kGap * 0.75);
        canvas.curve(std::array{start + aside, end - aside}, stroke);
        return canvas.curve(std::array{start - aside, end + aside}, stroke);
    }
    const auto paint_beside = [&](double distance, const Stroke& pen) {
        const Point shift = (end - start).unit().normal() * distance;
        auto controls = curve.controls;
        for (Point& control : controls) control = control + shift;
        canvas.curve(controls, pen);
    };
    if (lines == Lines::Single || lines == Lines::Triple) canvas.curve(curve.controls, stroke);
    if (lines == Lines::Single) return;
    const double distance = lines == Lines::Triple ? kGap : kGap / 2;
    paint_beside(distance, stroke);
    paint_beside(-distance,
                 lines == Lines::Aromatic ? Stroke{stroke.colour, stroke.width * 0.6, true} : stroke);
}

void paint_edge(Canvas& canvas, const Route& route, bool directed, bool dense) {
    const EdgeStyle style = style_of(route.edge.role, dense);
    canvas.open_group("edge " + std::string(style.name), route.edge.tooltip);
    Curve curve = route.curve;
    if (route.edge.both_ways) curve = paint_arrowhead(canvas, curve, style.stroke);
    if (directed) curve = paint_arrowhead(canvas, curve.reversed(), style.stroke).reversed();
    paint_lines(canvas, curve, style.stroke, route.edge.lines);
    canvas.close_group();
}

// On its edge, as near the middle as it can be without covering what is `taken`.
Box place_label(const Route& route, const std::vector<Box>& taken) {
    const Point half{text_width(route.edge.text, kEdgeFontSize) / 2 + 1.5, kEdgeFontSize * 0.55};
    Box best;
    double least = Box::kFar;
    for (const double t : {0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18}) {
        poll_cancel();
        const Box box = Box::around(route.curve.at(t), half);
        double covered = 0;
        for (const Box& other : taken) covered += box.overlap(other);
        if (covered < least) {
            least = covered;
            best = box;
        }
    }
    return best;
}

void paint_edge_labels(Canvas& canvas, const Scene& scene, const std::vector<Route>& routes,
                       std::span<const Point> places) {
    std::vector<Box> taken;
    for (const SceneNode& node : scene.nodes)
        taken.push_back(Box::around(places[node.site], node.shape.half()));
    for (const Route& route : routes) {
        if (scene.directed) taken.push_back(Box::around(route.curve.controls.back(), {6, 6}));
    }
    for (const Route& route : routes) {
        if (route.edge.text.empty()) continue;
        const Box box = place_label(route, taken);
        taken.push_back(box);
        canvas.open_group("edge-label", route.edge.tooltip);
        canvas.rectangle(box, "#fff", {});
        canvas.text((box.low + box.high) * 0.5, route.edge.text,
                    {kEdgeFontSize, style_of(route.edge.role, false).stroke.colour});
        canvas.close_group();
    }
}

void paint_node(Canvas& canvas, const SceneNode& node, Point place) {
    NodeStyle style = style_of(node.role);
    style.font.italic = !node.labelled;
    canvas.open_group("node " + std::string(style.name), node.tooltip);
    canvas.capsule(place, node.shape, style.fill.empty() ? node.colour : style.fill, style.outline);
    if (!node.text.empty()) canvas.text(place, node.text, style.font);
    canvas.close_group();
}

Point below(const Canvas& canvas, double gap) {
    const Box& bounds = canvas.bounds();
    return bounds.empty() ? Point() : Point{bounds.low.x, bounds.high.y + gap};
}

}  // namespace

std::string thin_edge_labels(std::span<Scene> scenes) {
    std::map<std::string, size_t> counts;
    size_t labelled = 0;
    for_each_edge_in_focus(scenes, [&](const SceneEdge& edge) {
        ++counts[edge.tooltip];
        labelled += !edge.text.empty();
    });
    if (labelled <= kFewEdgeLabels * scenes.size()) return {};

    // The commonest label is stated once, and left off its edges. That is not done if some edges have no
    // label, since they would then seem to have this one.
    const auto& commonest =
        *std::ranges::max_element(counts, {}, [](const auto& each) { return each.second; });
    const size_t implied = counts.contains("") || commonest.second * 3 < labelled ? 0 : commonest.second;
    if (labelled - implied > kMostEdgeLabels * scenes.size()) {
        for_each_edge_in_focus(scenes, [](SceneEdge& edge) { edge.text.clear(); });
        return "Edge labels are too many to write.";
    }
    if (implied == 0) return {};
    for_each_edge_in_focus(scenes, [&](SceneEdge& edge) {
        if (edge.tooltip == commonest.first) edge.text.clear();
    });
    const bool has_background = std::ranges::any_of(scenes, [](const Scene& scene) {
        return std::ranges::any_of(scene.edges, is_background, &SceneEdge::role);
    });
    return (has_background ? "Unmarked edges, faint ones aside: " : "Unmarked edges: ") +
           cut_short(commonest.first, 40);
}

bool is_dense(std::span<const Scene> scenes) {
    return std::ranges::any_of(
        scenes, [](const Scene& scene) { return scene.edges.size() > 40 + 2 * scene.nodes.size(); });
}

Canvas paint(Scene scene, std::span<const Point> places, bool dense) {
    show_configurations(scene, places);
    std::vector<Route> routes = route_edges(scene, places);
    std::ranges::stable_sort(routes, {}, [](const Route& route) {
        poll_cancel();
        return route.edge.role;
    });
    Canvas canvas;
    for (const Route& route : routes) paint_edge(canvas, route, scene.directed, dense);
    paint_edge_labels(canvas, scene, routes, places);
    for (const SceneNode& node : scene.nodes) paint_node(canvas, node, places[node.site]);
    return canvas;
}

void add_note(Canvas& canvas, const std::string& note) {
    if (note.empty()) return;
    canvas.open_group("note");
    canvas.text(below(canvas, 13), note, {11, kPaleInk, false});
    canvas.close_group();
}

void add_footer(Canvas& canvas, const Canvas& footer, double lettering) {
    if (!footer.bounds().empty()) canvas.paste(footer, below(canvas, 18 * lettering), lettering);
}

}  // namespace gm::draw
