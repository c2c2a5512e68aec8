#include "exact/deep/orbits.hpp"

#include <utility>

#include "base/hash.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

Orbits::Orbits(Problem& problem, const QueryShape& shape)
    : problem_(problem), shape_(shape), query_(shape.graph()) {}

bool Orbits::may_move(Node node) {
    if (base_colours_.empty()) find_base_colours();
    return may_move_[node];
}

// It spends no steps, or a target's count of them would depend on the targets before it.
void Orbits::find_base_colours() {
    Colouring colouring;
    for (Node node = 0; node < query_.node_count(); ++node) {
        colouring.colours.push_back(hash_combine(query_.label(node), query_.loops(node)));
    }
    refine(colouring);
    may_move_.assign(query_.node_count(), false);
    for (auto first = colouring.sorted.begin(), last = first; first != colouring.sorted.end(); first = last) {
        last = std::upper_bound(first, colouring.sorted.end(), std::pair(first->first, kNoNode));
        const bool mixed = std::any_of(first, last, [&](const auto& each) {
            return shape_.twin_class(each.second) != shape_.twin_class(first->second);
        });
        for (auto each = first; each != last; ++each) may_move_[each->second] = mixed;
    }
    base_colours_ = std::move(colouring.colours);
}

// Recolours each node by its neighbours until that tells no more apart. Returns the steps that it took.
uint64_t Orbits::refine(Colouring& colouring) {
    const uint32_t nodes = query_.node_count();
    next_colours_.resize(nodes);
    colouring.sorted.resize(nodes);
    unsigned rounds = 0;
    for (size_t before = SIZE_MAX, distinct = 0; distinct != before && rounds < kMostRefinementRounds;
         ++rounds) {
        for (Node node = 0; node < nodes; ++node) {
            poll_cancel();
            uint64_t around = 0;
            for (const Node& other : query_.neighbours(node)) {
                around += hash_combine(colouring.colours[other], query_.link(other));
            }
            next_colours_[node] = hash_combine(colouring.colours[node], around);
            colouring.sorted[node] = {next_colours_[node], node};
        }
        std::swap(colouring.colours, next_colours_);
        cancellable_sort(colouring.sorted);
        before = std::exchange(distinct, 1);
        for (size_t i = 1; i < nodes; ++i)
            distinct += colouring.sorted[i].first != colouring.sorted[i - 1].first;
    }
    return rounds * (uint64_t{nodes} * 4 + query_.pair_count());
}

void Orbits::individualise(Colouring& colouring, Node node) {
    colouring.colours[node] = mix(~colouring.colours[node]);
    problem_.spend(refine(colouring));
}

bool Orbits::find(Node node, const std::function<bool(Node)>& free, uint64_t most_steps,
                  std::vector<Node>& orbit) {
    if (base_colours_.empty()) find_base_colours();
    const uint64_t last_step = saturating_add(problem_.steps(), most_steps);
    fixed_.colours = base_colours_;
    for (Node each = 0; each < query_.node_count(); ++each) {
        if (!free(each)) fixed_.colours[each] = hash_combine(base_colours_[each], each);
    }
    problem_.spend(refine(fixed_));
    start_.colours.clear();
    verdicts_.assign(query_.node_count(), Verdict::Unknown);
    verdicts_[shape_.twin_class(node)] = Verdict::SameOrbit;

    orbit.clear();
    for (Node other = 0; other < query_.node_count(); ++other) {
        if (other == node || fixed_.colours[other] != fixed_.colours[node]) continue;
        Verdict& verdict = verdicts_[shape_.twin_class(other)];
        if (verdict == Verdict::Unknown) {
            if (start_.colours.empty()) individualise(start_ = fixed_, node);
            verdict = compare(other, last_step);
        }
        if (verdict == Verdict::Unknown) return false;
        if (verdict == Verdict::SameOrbit) orbit.push_back(other);
    }
    return true;
}

// Looks for a symmetry that takes the node that is individualised in start_ to `other`. It guesses further
// pairs and never takes a guess back, which fails only on very regular graphs.
Orbits::Verdict Orbits::compare(Node other, uint64_t last_step) {
    const auto same_colour = [](const auto& a, const auto& b) { return a.first == b.first; };
    from_ = start_;
    individualise(to_ = fixed_, other);
    for (bool guessed = false; problem_.steps() <= last_step; guessed = true) {
        if (!std::ranges::equal(from_.sorted, to_.sorted, same_colour)) {
            return guessed ? Verdict::Unknown : Verdict::OtherOrbit;
        }
        const auto [node, image] = pair_up();
        if (is_symmetry()) return Verdict::SameOrbit;
        if (node == kNoNode) break;
        individualise(from_, node);
        individualise(to_, image);
    }
    return Verdict::Unknown;
}

// Makes a permutation that respects the two colourings and moves as few nodes as it can. Returns a pair of it
// that the colours did not force, and one that moves if there is any.
std::pair<Node, Node> Orbits::pair_up() {
    const auto stays = [&](Node node) { return from_.colours[node] == to_.colours[node]; };
    permutation_.resize(query_.node_count());
    std::pair<Node, Node> guess(kNoNode, kNoNode);
    auto partner = to_.sorted.begin();
    for (size_t i = 0; i < from_.sorted.size(); ++i) {
        const auto [colour, node] = from_.sorted[i];
        while (!stays(node) && stays(partner->second)) ++partner;
        permutation_[node] = stays(node) ? node : (partner++)->second;
        const bool shared = i > 0 && from_.sorted[i - 1].first == colour;
        if (shared && guess.first == guess.second) guess = {node, permutation_[node]};
    }
    return guess;
}

bool Orbits::is_symmetry() const {
    for (Node node = 0; node < query_.node_count(); ++node) {
        poll_cancel();
        const Node image = permutation_[node];
        if (query_.label(node) != query_.label(image) || query_.loops(node) != query_.loops(image))
            return false;
        for (const Node& other : query_.neighbours(node)) {
            if (query_.link(other) != query_.link_between(image, permutation_[other])) return false;
        }
    }
    return true;
}

}  // namespace gm::exact
