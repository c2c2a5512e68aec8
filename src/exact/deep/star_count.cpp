#include "exact/deep/star_count.hpp"

#include <utility>

#include "algorithms/neighbour_scan.hpp"

namespace gm::exact {

Node StarCount::find_centre() const {
    const Graph& query = shape_.graph();
    const std::span<const Node> free = partial_.free_nodes();
    if (free.size() < 3 || partial_.depth() == 0 || problem_.keeps_apart() || problem_.has_joint_tests())
        return kNoNode;
    // All free nodes but the centre have one free neighbour, so of any two, one is a twin.
    const Node twin = partial_.free_neighbours(free[0]) == 1 ? free[0] : free[1];
    if (partial_.free_neighbours(twin) != 1) return kNoNode;
    const Node centre =
        *std::ranges::find_if(query.neighbours(twin), [&](Node other) { return partial_.is_free(other); });
    const auto is_twin = [&](Node other) {
        return partial_.is_free(other) && shape_.twin_class(other) == shape_.twin_class(twin);
    };
    return query.degree(centre) + 1 == free.size() && std::ranges::all_of(query.neighbours(centre), is_twin)
               ? centre
               : kNoNode;
}

void StarCount::tally_neighbours(Node centre) {
    const Graph& query = shape_.graph();
    const Graph& target = problem_.target();
    // A cancel may have ended the last count half way.
    while (tallied_count_ > 0) tallies_[tallied_[--tallied_count_]] = 0;
    tallies_.resize(std::max<size_t>(tallies_.size(), target.node_count()));
    tallied_.resize(tallies_.size() + 1);

    const Node twin = query.neighbours(centre).front();
    const Node& link = *Graph::first_not_below(query.neighbours(twin), centre);
    partial_.domain(twin).for_each([&](Node choice) {
        if (partial_.taken(choice) || partial_.is_nogood(twin, choice)) return;
        const std::span<const Node> others = neighbours_near(target, choice, space_.range(centre));
        problem_.spend(others.size() / 2 + 1);
        size_t count = tallied_count_;
        for (const Node& other : others) {
            if (!problem_.link_fits(link, choice, other)) continue;
            tallied_[count] = other;
            count += tallies_[other]++ == 0 ? 1 : 0;
        }
        tallied_count_ = count;
    });
}

std::optional<uint64_t> StarCount::count() {
    const Node centre = find_centre();
    if (centre == kNoNode) return std::nullopt;
    tally_neighbours(centre);
    const uint32_t twins = shape_.graph().degree(centre);
    problem_.spend(tallied_count_ / 2);
    uint64_t ways = 0;
    while (tallied_count_ > 0) {
        const Node image = tallied_[--tallied_count_];
        const uint32_t choices = std::exchange(tallies_[image], 0);
        if (choices >= twins && space_.allows(centre, image) && !partial_.taken(image) &&
            !partial_.is_nogood(centre, image)) {
            ways = saturating_add(ways, arrangements(choices, twins));
        }
    }
    return ways;
}

}  // namespace gm::exact
