#include "exact/problem/problem.hpp"

namespace gm::exact {

Problem::Problem(const Query& query, const MatchParameters& parameters)
    : Pairing(query), parameters_(parameters) {
    const uint64_t nodes = query.graph().node_count();
    keeps_apart_ = induced() && query.graph().pair_count() < nodes * (nodes - 1) / 2;
    if (query.conditions() != nullptr)
        pattern_ = std::make_unique<BoundPattern>(*query.conditions(), parameters);
}

void Problem::start(const Graph& target, LazyProperties* shared) {
    if (pattern_ == nullptr) {
        bind(target);
        links_matter_ = !adjacency_suffices() || (induced() && target.has_parallel_edges());
    } else {
        bind_without_labels(target);
        pattern_->bind(query(), target, shared);
        for (Label theirs = target.nodes_with(kNoLabel).size() > 0 ? 0 : 1; theirs < target.label_count();
             ++theirs) {
            poll_cancel();
            for (Label ours = 1; ours < query().label_count(); ++ours) {
                if (pattern_->may_have(ours, theirs)) pair_labels(ours, theirs);
            }
        }
        links_matter_ = pattern_->edges().links_matter();
    }
    loops_matter_ = query().has_loops() || (induced() && target.has_loops());
    details_matter_ = loops_matter_ || pattern_ != nullptr;
    steps_ = StepBudget(static_cast<int64_t>(std::min<uint64_t>(parameters_.step_budget, INT64_MAX)));
}

}  // namespace gm::exact
