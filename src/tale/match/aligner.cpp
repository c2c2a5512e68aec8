#include "tale/match/aligner.hpp"

#include <algorithm>

#include "exact/matcher.hpp"
#include "tale/match/published.hpp"
#include "tale/match/tuning.hpp"

namespace gm::tale {
namespace {

class AsPublished final : public Strategy {
public:
    explicit AsPublished(Workspace& work) : work_(work) {}

    void reset() override {}
    const Mapping* exact_copy(const Graph& /*target*/) override { return nullptr; }
    Mapping match() override { return match_as_published(work_); }
    bool is_further_occurrence(const Match& /*match*/) const override { return true; }

private:
    Workspace& work_;
};

class WithRefinement final : public Strategy {
public:
    explicit WithRefinement(Workspace& work)
        : work_(work),
          refiner_(work),
          exact_(work.plan.query, exact::MatchParameters{.step_budget = kExactCopySteps}) {}

    void reset() override { refiner_.reset(); }
    // Growth is greedy and can miss an exact copy, so the exact matcher tries first.
    const Mapping* exact_copy(const Graph& target) override { return exact_.first(target); }
    Mapping match() override { return refiner_.match(); }
    Counted sketch() override { return refiner_.sketch(); }
    Counted fill_in_sketch() override { return refiner_.fill_in_sketch(); }
    Mapping refine_sketch() override { return refiner_.refine_sketch(); }
    // Refinement pairs every node that it can, even if that keeps no edge. Such scattered nodes may be the
    // best that a graph can do, but they are no further occurrence of the query.
    bool is_further_occurrence(const Match& match) const override {
        return match.edges > 0 || work_.pairing.query().edge_count() == 0;
    }

private:
    Workspace& work_;
    Refiner refiner_;
    exact::Matcher exact_;
};

std::unique_ptr<Strategy> make_strategy(Workspace& work) {
    if (work.plan.parameters.method == Method::Published) return std::make_unique<AsPublished>(work);
    return std::make_unique<WithRefinement>(work);
}

}  // namespace

Aligner::Aligner(const Plan& plan) : work_(plan), strategy_(make_strategy(work_)) {}

Match Aligner::measure(Mapping mapping) const {
    const uint32_t edges = work_.pairing.kept_edge_count(mapping);
    return measure(Counted{std::move(mapping), edges});
}

Match Aligner::measure(Counted counted) const {
    Mapping mapping = std::move(counted.mapping);
    const uint32_t edges = counted.edges;
    const Graph& query = work_.pairing.query();
    const auto nodes = static_cast<uint32_t>(mapping.size() - std::ranges::count(mapping, kNoNode));
    return {static_cast<double>(nodes + edges) / (query.node_count() + query.edge_count()), nodes, edges,
            std::move(mapping)};
}

std::vector<Match> Aligner::align(const Graph& target, bool may_be_exact, const Screen& screen) {
    work_.bind(target);
    strategy_->reset();
    std::vector<Match> matches;
    if (const Mapping* exact = may_be_exact ? strategy_->exact_copy(target) : nullptr) {
        work_.take(*exact);
        matches.push_back(measure(*exact));
    } else if (screen) {
        Match sketch = measure(strategy_->sketch());
        const Effort effort = screen(sketch);
        if (effort == Effort::None) matches.push_back(std::move(sketch));
        if (effort == Effort::FillIn) matches.push_back(measure(strategy_->fill_in_sketch()));
        if (effort == Effort::Refine) matches.push_back(measure(strategy_->refine_sketch()));
    }
    while (matches.size() < work_.plan.parameters.per_graph) {
        Match match = measure(strategy_->match());
        if (match.nodes == 0 || (!matches.empty() && !strategy_->is_further_occurrence(match))) break;
        matches.push_back(std::move(match));
    }
    std::ranges::stable_sort(matches, std::greater<>(), &Match::score);
    return matches;
}

}  // namespace gm::tale
