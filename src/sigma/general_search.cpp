#include "sigma/general_search.hpp"

#include <algorithm>
#include <functional>

namespace gm::sigma {
namespace {

// For a smaller target, making a plan would take longer than the search.
constexpr uint32_t kNodesWorthAPlan = 256;

// Enough tries that a new plan and forecast add little to their cost.
uint64_t first_patience(const Plan& plan, const Graph& target) {
    return 5000 + 100 * plan.steps.size() + 2 * uint64_t{target.node_count()};
}

}  // namespace

uint32_t GeneralSearch::prepare(const Symmetry& symmetry, const Plan& usual, const Pairing& pairing,
                                std::span<const Domain> domains, uint32_t limit) {
    symmetry_ = &symmetry;
    pairing_ = &pairing;
    domains_ = domains;
    first_plan_ = pairing.target().node_count() < kNodesWorthAPlan
                      ? &usual
                      : &target_plan_.emplace(pairing.query(), symmetry, rarities_in_target());
    return adopt(*first_plan_, limit);
}

bool GeneralSearch::find(uint32_t budget, Completion& completion) {
    if (plan_ != first_plan_) adopt(*first_plan_, budget);
    std::vector<double> urgencies;
    for (uint64_t patience = first_patience(*plan_, pairing_->target());; patience += patience / 4) {
        completion.follow(*plan_);
        if (const std::optional<bool> found = search_.find(budget, completion, patience)) return *found;
        if (urgencies.empty()) urgencies = rarities_in_target();
        for (size_t step = 0; step < plan_->steps.size(); ++step)
            urgencies[plan_->steps[step].node] += static_cast<double>(search_.dead_ends()[step]);
        if (adopt(learnt_plan_.emplace(pairing_->query(), *symmetry_, urgencies), budget) > budget)
            return false;
    }
}

uint32_t GeneralSearch::adopt(const Plan& plan, uint32_t limit) {
    plan_ = &plan;
    return search_.prepare(plan, *pairing_, domains_, limit);
}

std::vector<double> GeneralSearch::rarities_in_target() const {
    std::vector<uint32_t> frequencies(domains_.size());
    std::transform(domains_.begin(), domains_.end(), frequencies.begin(), std::mem_fn(&Domain::size));
    return rarities(pairing_->query(), frequencies);
}

}  // namespace gm::sigma
