#include "saga/rank/significance.hpp"

namespace gm::saga {

void NullDistribution::merge(const NullDistribution& other) {
    graphs_ += other.graphs_;
    for (const auto& [kind, count] : other.matches_) matches_[kind] += count;
}

double NullDistribution::p_value(const Score& score) const {
    uint64_t as_good = 0;
    for (const auto& [kind, count] : matches_) {
        poll_cancel();
        const auto [distance, matched_nodes] = kind;
        if (clearly_less(score.distance, distance)) break;
        if (matched_nodes >= score.matched_nodes) as_good += count;
    }
    return static_cast<double>(1 + as_good) / static_cast<double>(1 + graphs_);
}

NullDistribution Sampler::sample(const Graph& target, uint32_t first, uint32_t last, double distance) {
    NullDistribution distribution;
    distribution.add_graphs(last - first);
    // A shuffle has the target's labels. Where they rule out a match, it need not be made.
    if (!matcher_.bind(target, distance)) return distribution;
    const uint64_t target_seed = hash_combine(seed_, hash_text(target.topology_bytes()));
    for (uint32_t number = first; number < last; ++number) {
        poll_cancel();
        Random random(hash_combine(target_seed, number));
        arcs_.assign(matcher_.arcs().begin(), matcher_.arcs().end());
        shuffler_.rewire(target.node_count(), arcs_, matcher_.directed(), random);
        shuffler_.renumber(target.node_count(), arcs_, random);
        const Outcome outcome = matcher_.match(arcs_, distance);
        if (outcome.match) distribution.add_match(outcome.match->score);
    }
    return distribution;
}

}  // namespace gm::saga
