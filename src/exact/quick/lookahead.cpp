#include "exact/quick/lookahead.hpp"

#include "algorithms/neighbour_scan.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

void Lookahead::prepare() {
    states_.resize(problem_.query().node_count());
    for (State& state : states_) state.marks.reset();
    arcs_.prepare();
    space_ = nullptr;
    if (!useful_.empty()) useful_ = {};
}

[[gnu::noinline]] std::optional<std::span<const uint32_t>> Lookahead::select(
    const Move& move, std::span<const Node> candidates, std::span<const Node* const> others,
    const Mapping& images, uint64_t& steps) {
    const Node image = images[move.parent];
    const std::span<const Node> whole_list = problem_.target().neighbours(image);
    const uint32_t first = candidates.data() - whole_list.data();
    const auto within_candidates = [&](std::span<const uint32_t> places) {
        if (candidates.size() == whole_list.size()) return places;
        return std::span(Graph::first_not_below(places, first),
                         Graph::first_not_below(places, first + candidates.size()));
    };
    if (candidates.size() > kShortAdjacencyList) {
        if (const auto places = look_up(move, candidates, others, images, steps)) return places;
        if (space_ != nullptr) return within_candidates(useful_neighbours(move, image, steps));
    }

    arcs_.count_reads(candidates.size());
    std::optional<std::span<const uint32_t>> places;
    if (const ArcLists::Lists* lists = arcs_.along(*move.from_parent)) {
        places = within_candidates(lists->places_of(image));
        candidates = {lists->nodes.data() + (places->data() - lists->places.data()), places->size()};
    }
    State& state = states_[*move.from_parent];
    if (move.route.origin == kNoNode ||
        !state.marks.prepare(problem_, arcs_, move.route, images[move.route.origin], candidates.size(),
                             steps))
        return places;
    steps += candidates.size() / kMarksPerTry;
    if (state.places.size() < candidates.size()) state.places.resize(candidates.size());
    const std::span<uint32_t> marked(state.places.data(),
                                     state.marks.select(candidates, state.places.data()));
    for (uint32_t& place : marked) place = places ? (*places)[place] : first + place;
    return marked;
}

// Nothing unless some list that must hold the image is far shorter than the candidates.
std::optional<std::span<const uint32_t>> Lookahead::look_up(const Move& move,
                                                            std::span<const Node> candidates,
                                                            std::span<const Node* const> others,
                                                            const Mapping& images, uint64_t& steps) {
    const Graph& target = problem_.target();
    const Node node = *move.from_parent;
    std::span<const Node> shortest = problem_.shortlist(problem_.query().label(node)).value_or(candidates);
    for (const Node* other : others) {
        if (target.degree(images[*other]) < shortest.size()) shortest = target.neighbours(images[*other]);
    }
    const uint64_t gain = move.route.origin == kNoNode ? kStepsPerLookUp : kMarksPerTry;
    if (shortest.size() * gain >= candidates.size()) return std::nullopt;
    steps += shortest.size() * kStepsPerLookUp / 2;
    std::vector<uint32_t>& places = states_[node].places;
    places.clear();
    for (const Node image : shortest) {
        const Node* at = Graph::first_not_below(candidates, image);
        if (at != candidates.data() + candidates.size() && *at == image)
            places.push_back(at - target.neighbours(images[move.parent]).data());
    }
    return places;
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
