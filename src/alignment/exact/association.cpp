#include "alignment/exact/association.hpp"

#include <algorithm>
#include <numeric>

#include "alignment/tuning.hpp"

namespace gm::alignment {

// Until finish(), starts_ has the first candidate of each node of a.
bool Association::list_candidates(const Objective& objective, size_t most, StepBudget& budget) {
    const Mapping their_seeds = inverse(objective.seeds(), objective.b().node_count());
    std::vector<NodeRange> ranges;
    size_t possible = 0;
    for (Node ours = 0; ours < first_of_b_ && possible <= most; ++ours) {
        if (objective.seed_of(ours) != kNoNode) continue;
        objective.possible_partners(ours, ranges);
        budget.spend(ranges.size());
        for (const NodeRange range : ranges) possible += range.size();
    }
    if (possible > most) return false;

    candidates_.reserve(possible + 1);
    starts_.assign(1, 0);
    size_t free_nodes = 0, harmless = 0;
    for (Node ours = 0; ours < first_of_b_; starts_.push_back(candidates_.size()), ++ours) {
        if (objective.seed_of(ours) != kNoNode) continue;
        ++free_nodes;
        objective.possible_partners(ours, ranges);
        for (const NodeRange range : ranges) {
            budget.spend(range.size());
            for (Node theirs = range.first; theirs < range.last; ++theirs) {
                const Gain own = their_seeds[theirs] == kNoNode ? objective.pair_gain(ours, theirs) : kBarred;
                if (own == kBarred) continue;
                candidates_.push_back({0, own * kPartsPerGain, ours, first_of_b_ + theirs, 0, false, true});
                harmless += own >= 0 ? 1 : 0;
            }
        }
    }
    is_complete_ = harmless == free_nodes * (their_seeds.size() - (first_of_b_ - free_nodes));
    return true;
}

uint32_t Association::find(Node ours, Node theirs) const {
    const auto row = std::span(candidates_).subspan(starts_[ours], starts_[ours + 1] - starts_[ours]);
    if (theirs < row.size() && row[theirs].theirs == first_of_b_ + theirs) return starts_[ours] + theirs;
    const auto found = std::ranges::lower_bound(row, first_of_b_ + theirs, {}, &Candidate::theirs);
    return found != row.end() && found->theirs == first_of_b_ + theirs ? &*found - candidates_.data() : kNone;
}

// Candidates are in the order of their nodes, and so are the links of each. So a candidate's links to later
// ones meet their mirrors in order. Until finish(), members_ has the next such link of each candidate.
inline void Association::add_link(uint32_t candidate, Link link) {
    if (link.other < candidate) {
        link.mirror = members_[link.other]++;
        links_[link.mirror].mirror = links_.size();
        members_[candidate] = links_.size() + 1;
    }
    links_.push_back(link);
}

bool Association::build(const Objective& objective, size_t most, StepBudget& budget) {
    constexpr size_t kLooksPerLink = 8;
    const Graph& a = objective.a();
    const Graph& b = objective.b();
    most = std::min<size_t>(most, kNone / 2);
    first_of_b_ = a.node_count();
    candidates_.clear();
    links_.clear();
    if (!list_candidates(objective, most, budget)) return false;
    fixed_gain_ = objective.gain(objective.seeds()) * kPartsPerGain;

    size_t looks = 0;
    for (const Candidate& candidate : candidates_)
        looks += size_t{a.degree(candidate.ours)} * b.degree(candidate.theirs - first_of_b_);
    if (looks > (is_complete_ ? 1 : kLooksPerLink) * most) return false;
    if (is_complete_) links_.reserve(looks);

    // More of a link's gain goes to the end with more edges. There it competes with other links, so it is
    // less likely to raise the candidate's value, and with it the bound.
    const auto pull = [&](const Candidate& end) {
        const Gain edges = Gain{a.degree(end.ours)} + b.degree(end.theirs - first_of_b_);
        return (std::min(edges, kEdgesForFullShare) - 2) * (kPartsPerGain / 2) / (kEdgesForFullShare - 2);
    };
    members_.resize(candidates_.size());
    for (uint32_t number = 0; number < candidates_.size(); ++number) {
        Candidate& candidate = candidates_[number];
        const std::span<const Node> ours = a.neighbours(candidate.ours);
        const std::span<const Node> theirs = b.neighbours(candidate.theirs - first_of_b_);
        candidate.first_link = members_[number] = links_.size();
        for (uint32_t our_edge = 0; our_edge < ours.size(); ++our_edge) {
            budget.spend(2 * theirs.size());
            for (uint32_t their_edge = 0; their_edge < theirs.size(); ++their_edge) {
                const uint32_t other = find(ours[our_edge], theirs[their_edge]);
                if (other == kNone && objective.seed_of(ours[our_edge]) != theirs[their_edge]) continue;
                const Gain gain = objective.edge_gain(ours[our_edge], theirs[their_edge]) * kPartsPerGain;
                if (gain == 0) continue;
                if (other != kNone) {
                    const Gain parts = kPartsPerGain / 2 + pull(candidate) - pull(candidates_[other]);
                    add_link(number, {gain / kPartsPerGain * parts, other, kNone, our_edge, their_edge});
                } else {
                    candidate.own += gain;
                    candidate.touches_fixed = true;
                }
            }
            if (candidates_.size() + links_.size() > most) return false;
        }
    }
    finish(first_of_b_ + b.node_count());
    return true;
}

void Association::restrict(const Association& whole, std::span<const uint32_t> fixed,
                           std::vector<uint32_t>& numbers, StepBudget& budget) {
    constexpr uint32_t kFixed = kNone - 1;
    first_of_b_ = whole.first_of_b_;
    fixed_gain_ = whole.fixed_gain_;
    candidates_.clear();
    links_.clear();

    numbers.assign(whole.size(), 0);
    for (const uint32_t number : fixed) {
        for (const Vertex vertex : {whole[number].ours, whole[number].theirs}) {
            for (const uint32_t rival : whole.candidates_at(vertex)) numbers[rival] = kNone;
        }
    }
    for (const uint32_t number : fixed) {
        numbers[number] = kFixed;
        fixed_gain_ += whole[number].own;
        for (const Link& link : whole.links_of(number))
            fixed_gain_ += numbers[link.other] == kFixed ? whole.gain_of(link) : 0;
    }
    uint32_t kept = 0;
    for (uint32_t number = 0; number < whole.size(); ++number) {
        if (numbers[number] == 0) numbers[number] = whole[number].is_open() ? kept++ : kNone;
    }

    members_.resize(kept);
    candidates_.reserve(kept + 1);
    for (uint32_t old = 0; old < whole.size(); ++old) {
        const uint32_t number = numbers[old];
        if (number >= kFixed) continue;
        Candidate& candidate = candidates_.emplace_back(whole[old]);
        candidate.first_link = members_[number] = links_.size();
        budget.spend(1 + whole.links_of(old).size());
        for (Link link : whole.links_of(old)) {
            const uint32_t other = numbers[link.other];
            if (other == kFixed) {
                candidate.own += whole.gain_of(link);
                candidate.touches_fixed = candidate.is_stale = true;
            } else if (other == kNone) {
                candidate.is_stale |= link.share > 0;
            } else {
                link.other = other;
                add_link(number, link);
            }
        }
    }
    for (const uint32_t number : fixed) numbers[number] = kNone;
    budget.spend(whole.size() + whole.vertex_count());
    finish(whole.vertex_count());
}

void Association::finish(Vertex vertices) {
    candidates_.push_back({kBarred, 0, 0, 0, static_cast<uint32_t>(links_.size())});
    starts_.assign(vertices + 2, 0);
    for (const Candidate& candidate : std::span(candidates_).first(size())) {
        ++starts_[candidate.ours + 2];
        ++starts_[candidate.theirs + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    members_.resize(2 * size_t{size()} + 1);
    for (uint32_t number = 0; number < size(); ++number) {
        poll_cancel();
        members_[starts_[candidates_[number].ours + 1]++] = number;
        members_[starts_[candidates_[number].theirs + 1]++] = number;
    }
    starts_.pop_back();
}

}  // namespace gm::alignment
