#include "exact/edge_listing.hpp"

#include "exact/conditions/pattern_compatibility.hpp"

namespace gm::exact {
namespace {

NumberedEdge oriented(const Graph& target, const Properties& properties, Node from, Node to, Item edge) {
    bool is_turned = false;
    if (from != to) {
        properties.for_each_edge(from, *target.find_neighbour(from, to),
                                 [&](Strand strand, EdgeNumber number) {
                                     if (number == edge.number)
                                         is_turned = strand.direction() == Direction::In;
                                 });
    }
    return {{is_turned ? to : from, is_turned ? from : to, edge.label}, edge.number};
}

}  // namespace

EdgeListing::EdgeListing(const AnyQuery& query)
    : EdgeListing(
          std::get<pattern::Skeleton>(query),
          std::make_unique<PatternCompatibility>(std::get<pattern::Skeleton>(query), MatchParameters())) {}

EdgeListing::EdgeListing(const pattern::Skeleton& skeleton, std::unique_ptr<PatternCompatibility> pattern)
    : skeleton_(skeleton), pattern_(*pattern), matcher_(std::move(pattern), {}) {}

void EdgeListing::for_each(const Graph& target, LazyProperties& properties, uint64_t limit,
                           const Visitor& visit) {
    const pattern::Conditions& conditions = skeleton_.conditions();
    uint64_t visited = 0;
    matcher_.share_properties(&properties);
    matcher_.for_each(target, limit, [&](const Mapping& mapping) {
        if (conditions.chosen.empty()) return visit(mapping, {});
        if (visited == limit) return;
        pattern_.edge_choice()->for_each(mapping, [&](const Item* chosen) {
            partners_.clear();
            for (const pattern::Conditions::ChosenEdge& each : conditions.chosen) {
                const pattern::PatternEdge& ours = conditions.pattern->edges[each.number];
                partners_.push_back(
                    {ours.name, oriented(target, properties.get(), mapping[conditions.involved[ours.from]],
                                         mapping[conditions.involved[ours.to]], chosen[each.number])});
            }
            visit(mapping, partners_);
            return ++visited < limit;
        });
    });
}

}  // namespace gm::exact
