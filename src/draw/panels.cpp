#include "draw/panels.hpp"

#include <numeric>

#include "base/error.hpp"
#include "draw/layout.hpp"
#include "draw/legend.hpp"
#include "draw/paint.hpp"
#include "draw/style.hpp"

namespace gm::draw {
namespace {

constexpr size_t kLongestTitle = 60;
constexpr double kPadding = 18;

// A spectrum from top to bottom, so that the eye finds a region by its colour and a node by its place.
void colour_partners(std::span<Scene> scenes, Site partners, const std::vector<Point>& places) {
    std::vector<Site> order(partners);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](Site site) { return places[site].y + places[site].x / 4; });
    for (Site rank = 0; rank < partners; ++rank) {
        for (Scene& scene : scenes)
            scene.nodes[order[rank]].colour = spectrum_colour(rank / std::max(1.0, partners - 1.0));
    }
}

Canvas heading(std::string_view title, const std::string& summary, const Excerpt& shown) {
    Canvas canvas;
    canvas.text({0, 0}, cut_short(title, kLongestTitle),
                {.size = 15, .colour = kInk, .centred = false, .bold = true});
    const std::string rest =
        shown.left_out() > 0 ? "; " + counted(shown.left_out(), "node") + " not shown" : "";
    canvas.text({0, 18}, summary + rest, {11, kPaleInk, false});
    return canvas;
}

// Two frames of one size, with the drawings at one offset.
Canvas side_by_side(const std::array<Canvas, 2>& drawings, const std::array<Canvas, 2>& headings,
                    double lettering) {
    Box extent = drawings[0].bounds();
    extent.include(drawings[1].bounds());
    if (extent.empty()) extent = {{}, {}};
    const double heading_width =
        std::max(headings[0].bounds().width(), headings[1].bounds().width()) * lettering;
    const Point size{std::max(extent.width() + 2 * kPadding, heading_width + kPadding),
                     extent.height() + 2 * kPadding};

    Canvas canvas;
    for (size_t side = 0; side < 2; ++side) {
        const Point corner{side * (size.x + 12 * lettering), 0};
        canvas.open_group(side == 0 ? "query" : "target");
        canvas.paste(headings[side], corner + Point{0, -32 * lettering}, lettering);
        canvas.rectangle({corner, corner + size}, "none", {"#d0d5da"});
        canvas.paste(drawings[side], corner + (size - extent.low - extent.high) * 0.5);
        canvas.close_group();
    }
    return canvas;
}

}  // namespace

std::string size_text(const Graph& graph) {
    return counted(graph.node_count(), "node") + ", " + counted(graph.edge_count(), "edge");
}

std::string draw_panels(const Cast& cast, std::array<Scene, 2> scenes, const Titles& titles,
                        const std::array<std::string, 2>& summaries) {
    const std::string label_note = thin_edge_labels(scenes);
    const std::vector<Point> places = lay_out(scenes, cast.sites);
    colour_partners(scenes, cast.partners, places);

    const bool dense = is_dense(scenes);
    const std::array<Canvas, 2> drawings = {paint(scenes[0], places, dense), paint(scenes[1], places, dense)};
    const double lettering =
        lettering_for(2 * std::max(drawings[0].bounds().width(), drawings[1].bounds().width()));
    Canvas canvas = side_by_side(
        drawings,
        {heading(titles.query, summaries[0], cast.query), heading(titles.target, summaries[1], cast.target)},
        lettering);
    Canvas footer = legend(scenes, dense, canvas.bounds().width() / lettering);
    add_note(footer, label_note);
    add_footer(canvas, footer, lettering);
    return canvas.document();
}

}  // namespace gm::draw
