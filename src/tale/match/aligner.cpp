#include "tale/match/aligner.hpp"

#include <algorithm>

#include "tale/match/published.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {

Aligner::Aligner(const Plan& plan) : work_(plan) {
    if (!plan.parameters.refine) return;
    refiner_.emplace(work_);
    // Growth is greedy and can miss an exact copy.
    exact_.emplace(plan.query, exact::MatchParameters{.step_budget = kExactCopySteps});
}

void Aligner::bind(const Graph& target) {
    work_.bind(target);
    if (refiner_) refiner_->reset();
}

Match Aligner::measure(Mapping mapping) const {
    const Graph& query = work_.pairing.query();
    const auto nodes = static_cast<uint32_t>(mapping.size() - std::ranges::count(mapping, kNoNode));
    const uint32_t edges = work_.pairing.kept_edge_count(mapping);
    return {static_cast<double>(nodes + edges) / (query.node_count() + query.edge_count()), nodes, edges,
            std::move(mapping)};
}

std::vector<Match> Aligner::align(const Graph& target, bool may_be_exact) {
    bind(target);
    std::vector<Match> matches;
    if (const Mapping* exact = may_be_exact ? exact_copy(target) : nullptr) {
        work_.take(*exact);
        matches.push_back(measure(*exact));
    }
    while (matches.size() < work_.plan.parameters.per_graph) {
        Match match = measure(refiner_ ? refiner_->match() : match_as_published(work_));
        // Scattered nodes are worth a row as the best that a graph can do, but not as a further occurrence.
        const bool scattered = refiner_ && match.edges == 0 && work_.pairing.query().edge_count() > 0;
        if (match.nodes == 0 || (scattered && !matches.empty())) break;
        matches.push_back(std::move(match));
    }
    std::ranges::stable_sort(matches, std::greater<>(), &Match::score);
    return matches;
}

}  // namespace gm::tale
