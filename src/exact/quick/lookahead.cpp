#include "exact/quick/lookahead.hpp"

#include "algorithms/neighbour_scan.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

void Lookahead::prepare() {
    states_.resize(problem_.query().node_count());
    for (State& state : states_) {
        state.stamps.clear();
        state.origin_image = kNoNode;
    }
    space_ = nullptr;
    if (!useful_.empty()) useful_ = {};
}

std::optional<std::span<const uint32_t>> Lookahead::select(const Move& move, std::span<const Node> candidates,
                                                           std::span<const Node* const> others,
                                                           const Mapping& images, uint64_t& steps) {
    const Graph& target = problem_.target();
    const Node node = *move.from_parent;
    const Node* const whole_list = target.neighbours(images[move.parent]).data();
    const uint32_t first = candidates.data() - whole_list;
    State& state = states_[node];

    if (candidates.size() > kShortAdjacencyList) {
        std::span<const Node> shortest =
            problem_.shortlist(problem_.query().label(node)).value_or(candidates);
        for (const Node* other : others) {
            if (target.degree(images[*other]) < shortest.size()) shortest = target.neighbours(images[*other]);
        }
        if (shortest.size() * kStepsPerLookUp < candidates.size()) {
            steps += shortest.size();
            state.places.clear();
            for (const Node image : shortest) {
                const Node* at = Graph::first_not_below(candidates, image);
                if (at != candidates.data() + candidates.size() && *at == image)
                    state.places.push_back(at - whole_list);
            }
            return state.places;
        }
        if (space_ != nullptr) {
            const std::span<const uint32_t> places = useful_neighbours(move, images[move.parent], steps);
            return std::span(Graph::first_not_below(places, first),
                             Graph::first_not_below(places, first + candidates.size()));
        }
    }

    if (move.origin == kNoNode ||
        !marks_are_ready(state, move, images[move.origin], candidates.size(), steps))
        return std::nullopt;
    steps += candidates.size() / kMarksPerTry;
    if (state.places.size() < candidates.size()) state.places.resize(candidates.size());
    uint32_t* const places = state.places.data();
    const uint8_t* const stamps = state.stamps.data();
    const uint8_t stamp = state.stamp;
    size_t count = 0;
    for (uint32_t at = 0; at < candidates.size(); ++at) {
        places[count] = first + at;
        count += stamps[candidates[at]] == stamp ? 1 : 0;
    }
    return std::span(places, count);
}

// The nodes whose neighbours are to be marked.
template <class Visit>
void Lookahead::for_each_middle(const Move& move, Node origin_image, Visit visit) const {
    if (move.by_way_of == nullptr) return visit(origin_image);
    for (const Node& middle : problem_.target().neighbours(origin_image)) {
        poll_cancel();
        if (problem_.link_fits(*move.by_way_of, origin_image, middle)) visit(middle);
    }
}

// They are made once trying the candidates has cost as much, so at worst they double the time.
bool Lookahead::marks_are_ready(State& state, const Move& move, Node origin_image, size_t candidates,
                                uint64_t& steps) {
    const Graph& target = problem_.target();
    if (std::exchange(state.origin_image, origin_image) != origin_image) {
        state.is_marked = false;
        state.tried = state.cost = 0;
    }
    if (state.is_marked) return true;
    state.tried += candidates;
    if (state.tried * kMarksPerTry < target.degree(origin_image)) return false;
    if (state.cost == 0)
        for_each_middle(move, origin_image, [&](Node middle) { state.cost += target.degree(middle); });
    if (state.tried * kMarksPerTry < state.cost) return false;

    if (state.stamps.empty()) state.stamp = 0;
    state.stamps.resize(target.node_count());
    state.stamp = state.stamp % UINT8_MAX + 1;
    uint8_t* const stamps = state.stamps.data();
    for_each_middle(move, origin_image, [&, stamp = state.stamp](Node middle) {
        for (const Node near : target.neighbours(middle)) stamps[near] = stamp;
    });
    steps += state.cost / kMarksPerTry;
    return state.is_marked = true;
}

std::span<const uint32_t> Lookahead::useful_neighbours(const Move& move, Node image, uint64_t& steps) {
    const Node node = *move.from_parent;
    const auto [entry, is_new] = useful_.try_emplace((uint64_t{node} << 32U) + image);
    if (!is_new) return entry->second;
    const std::span<const Node> all = problem_.target().neighbours(image);
    steps += all.size() / kMarksPerTry;
    for (uint32_t at = 0; at < all.size(); ++at) {
        poll_cancel();
        if (space_->allows(node, all[at]) && problem_.link_fits(*move.from_parent, image, all[at]))
            entry->second.push_back(at);
    }
    return entry->second;
}

}  // namespace gm::exact
