#include <array>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "draw/comparison.hpp"
#include "draw/panels.hpp"

namespace gm::draw {
namespace {

constexpr size_t kSmallRest = 30;  // a target with no more unmatched nodes than this is shown whole
constexpr size_t kLeastContext = 12;
constexpr size_t kMostContext = 40;
constexpr uint32_t kContextSteps = 2;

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
    const std::string matched = std::to_string(comparison.matched_nodes()) + " of " +
                                counted(mapping.size(), "node") + " and " +
                                std::to_string(comparison.kept_edges()) + " of " +
                                counted(comparison.query_edges(), "edge") + " matched";
    return draw_panels(cast, std::move(scenes), titles, {matched, size_text(target)});
}

}  // namespace gm::draw
