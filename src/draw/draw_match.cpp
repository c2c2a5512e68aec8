#include <array>
#include <numeric>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "draw/comparison.hpp"
#include "draw/draw.hpp"
#include "draw/excerpt.hpp"
#include "draw/layout.hpp"
#include "draw/legend.hpp"
#include "draw/paint.hpp"
#include "draw/style.hpp"

namespace gm::draw {
namespace {

constexpr size_t kSmallRest = 30;  // a target with no more unmatched nodes than this is shown whole
constexpr size_t kLeastContext = 12;
constexpr size_t kMostContext = 40;
constexpr uint32_t kContextSteps = 2;
constexpr size_t kLongestTitle = 60;
constexpr double kPadding = 18;

// The nodes of both panels. Partners have the first sites.
struct Cast {
    Excerpt query;
    Excerpt target;
    Site partners = 0;
    Site sites = 0;
};

std::vector<Node> context_of(const Graph& target, const Excerpt& matched) {
    const std::vector<Node>& seeds = matched.nodes();
    const bool whole = matched.left_out() <= kSmallRest;
    std::vector<Node> context =
        whole || seeds.empty() ? busiest_first(target) : surroundings(target, seeds, kContextSteps);
    if (!whole)
        context.resize(std::min(context.size(), std::clamp(seeds.size() / 2, kLeastContext, kMostContext)));
    return context;
}

Cast choose_nodes(const Graph& query, const Graph& target, const Mapping& mapping,
                  const Comparison& comparison) {
    Cast cast{Excerpt(query), Excerpt(target)};
    const std::vector<Node> order = busiest_first(query);
    for (const Node node : order) {
        poll_cancel();
        if (mapping[node] == kNoNode) continue;
        if (!cast.query.has_room_for(node) || !cast.target.has_room_for(mapping[node])) break;
        cast.query.add(node, cast.sites);
        cast.target.add(mapping[node], cast.sites++);
    }
    cast.partners = cast.sites;
    for (const Node node : order) {
        poll_cancel();
        if (mapping[node] == kNoNode && cast.query.has_room_for(node)) cast.query.add(node, cast.sites++);
    }
    for (const Node node : context_of(target, cast.target)) {
        if (comparison.of_target_node(node) == NodeRole::Context && cast.target.has_room_for(node))
            cast.target.add(node, cast.sites++);
    }
    return cast;
}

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

std::string draw_match(const Query& query, const Graph& target, const Mapping& mapping,
                       const Titles& titles) {
    const Comparison comparison(query, target, mapping);
    const Cast cast = choose_nodes(query.graph(), target, mapping, comparison);
    std::array<Scene, 2> scenes = {
        cast.query.scene(std::bind_front(&Comparison::of_query_node, &comparison),
                         std::bind_front(&Comparison::of_query_edge, &comparison)),
        cast.target.scene(std::bind_front(&Comparison::of_target_node, &comparison),
                          std::bind_front(&Comparison::of_target_edge, &comparison))};
    const std::string label_note = thin_edge_labels(scenes);
    const std::vector<Point> places = lay_out(scenes, cast.sites);
    colour_partners(scenes, cast.partners, places);

    const bool dense = is_dense(scenes);
    const std::array<Canvas, 2> drawings = {paint(scenes[0], places, dense), paint(scenes[1], places, dense)};
    const std::string matched = std::to_string(comparison.matched_nodes()) + " of " +
                                counted(mapping.size(), "node") + " and " +
                                std::to_string(comparison.kept_edges()) + " of " +
                                counted(comparison.query_edges(), "edge") + " matched";
    const std::string size =
        counted(target.node_count(), "node") + ", " + counted(target.edge_count(), "edge");
    const double lettering =
        lettering_for(2 * std::max(drawings[0].bounds().width(), drawings[1].bounds().width()));

    Canvas canvas = side_by_side(
        drawings, {heading(titles.query, matched, cast.query), heading(titles.target, size, cast.target)},
        lettering);
    Canvas footer = legend(scenes, dense, canvas.bounds().width() / lettering);
    add_note(footer, label_note);
    add_footer(canvas, footer, lettering);
    return canvas.document();
}

}  // namespace gm::draw
