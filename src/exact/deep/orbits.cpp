#include "exact/deep/orbits.hpp"

#include <utility>

#include "exact/tuning.hpp"

namespace gm::exact {

Orbits::Orbits(Problem& problem, const QueryShape& shape)
    : problem_(problem), shape_(shape), query_(shape.graph()) {}

bool Orbits::may_move(Node node) {
    if (!partitions_) prepare();
    return may_move_[partitions_->base.cell_of(node)];
}

// This is not counted as steps. It runs only once, so a target's count would otherwise depend on which
// targets came before it.
void Orbits::prepare() {
    const EquitablePartition base(query_);
    may_move_.assign(query_.node_count(), false);
    for (Node node = 0; node < query_.node_count(); ++node) {
        const EquitablePartition::Cell cell = base.cell_of(node);
        if (shape_.twin_class(node) != shape_.twin_class(base.members(cell).front())) may_move_[cell] = true;
    }
    partitions_ = {base, base, base, base, base};
}

void Orbits::spend_refinement() {
    problem_.spend(kStepsToIndividualise * (uint64_t{query_.node_count()} + query_.pair_count()));
}

bool Orbits::find(Node node, const std::function<bool(Node)>& free, uint64_t most_steps,
                  std::vector<Node>& orbit) {
    if (!partitions_) prepare();
    auto& [base, fixed, start, from, to] = *partitions_;
    const uint64_t last_step = saturating_add(problem_.steps(), most_steps);
    fixed = base;
    for (Node each = 0; each < query_.node_count(); ++each) {
        if (!free(each) && !fixed.is_alone(each)) fixed.individualise(each);
    }
    spend_refinement();
    orbit.clear();
    if (fixed.is_alone(node)) return true;

    start = fixed;
    start.individualise(node);
    spend_refinement();
    verdicts_.assign(query_.node_count(), Verdict::Unknown);
    verdicts_[shape_.twin_class(node)] = Verdict::SameOrbit;
    for (Node other = 0; other < query_.node_count(); ++other) {
        if (other == node || fixed.cell_of(other) != fixed.cell_of(node)) continue;
        Verdict& verdict = verdicts_[shape_.twin_class(other)];
        if (verdict == Verdict::Unknown) verdict = compare(other, last_step);
        if (verdict == Verdict::Unknown) return false;
        if (verdict == Verdict::SameOrbit) orbit.push_back(other);
    }
    return true;
}

// Looks for a symmetry that takes the node whose orbit is sought to `other`. It guesses further pairs and
// never takes a guess back, which fails only on very regular graphs.
Orbits::Verdict Orbits::compare(Node other, uint64_t last_step) {
    auto& [base, fixed, start, from, to] = *partitions_;
    from = start;
    to = fixed;
    to.individualise(other);
    for (bool guessed = false;; guessed = true) {
        spend_refinement();
        if (problem_.steps() > last_step) return Verdict::Unknown;
        if (from.trace() != to.trace() || !std::ranges::equal(from.splits(), to.splits()))
            return guessed ? Verdict::Unknown : Verdict::OtherOrbit;
        const auto [node, image] = pair_up();
        if (is_symmetry()) return Verdict::SameOrbit;
        if (node == kNoNode) return Verdict::Unknown;
        from.individualise(node);
        to.individualise(image);
    }
}

// Makes a permutation that takes each cell of `from` to the same cell of `to`, and moves as few nodes as it
// can. Returns a pair of it that the cells did not force, and one that moves if there is any.
std::pair<Node, Node> Orbits::pair_up() {
    const EquitablePartition& from = partitions_->from;
    const EquitablePartition& to = partitions_->to;
    const auto stays = [&](Node node) { return from.cell_of(node) == to.cell_of(node); };
    permutation_.resize(query_.node_count());
    std::pair<Node, Node> guess(kNoNode, kNoNode);
    for (uint32_t cell = 0; cell < query_.node_count(); cell += from.members(cell).size()) {
        auto partner = to.members(cell).begin();
        for (const Node node : from.members(cell)) {
            while (!stays(node) && stays(*partner)) ++partner;
            permutation_[node] = stays(node) ? node : *partner++;
            if (!from.is_alone(node) && guess.first == guess.second) guess = {node, permutation_[node]};
        }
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
