#include "tale/match/aligner.hpp"

#include <algorithm>

#include "tale/match/paper.hpp"

namespace gm::tale {

Aligner::Aligner(const Plan& plan) : work_(plan) {
    if (!plan.parameters.refine) return;
    refiner_.emplace(work_);
    // Growth is greedy and can miss an exact copy. This is some tens of milliseconds, for the rare hard
    // target.
    constexpr uint64_t kExactSteps = 10'000'000;
    exact_.emplace(plan.query, exact::MatchParameters{.step_budget = kExactSteps});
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
        for (const Node theirs : *exact) work_.taken[theirs] = 1;
        matches.push_back(measure(*exact));
    }
    while (matches.size() < work_.plan.parameters.per_graph) {
        Match match = measure(refiner_ ? refiner_->match() : match_as_published(work_));
        if (match.nodes == 0) break;
        matches.push_back(std::move(match));
    }
    std::ranges::stable_sort(matches, std::greater<>(), &Match::score);
    return matches;
}

// The share of the query's nodes that the target has labels for.
double Aligner::matchable_share() const {
    const Graph& query = work_.pairing.query();
    size_t matchable = 0;
    for (Label label = 0; label < query.label_count(); ++label) {
        size_t offered = 0;
        work_.for_each_range(label, [&](NodeRange range) { offered += range.size(); });
        matchable += std::min<size_t>(offered, query.nodes_with(label).size());
    }
    return static_cast<double>(matchable) / query.node_count();
}

double Aligner::preview(const Graph& target) {
    bind(target);
    return static_cast<double>(refiner_->preview()) * matchable_share();
}

}  // namespace gm::tale
