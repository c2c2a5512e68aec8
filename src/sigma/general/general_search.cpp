#include "sigma/general/general_search.hpp"

#include <algorithm>
#include <functional>

#include "sigma/general/cores.hpp"
#include "sigma/tuning.hpp"

namespace gm::sigma {

uint32_t GeneralSearch::prepare(const Symmetry& symmetry, const Plan& first_plan, const Pairing& pairing,
                                std::span<const LabelDomain> domains, uint32_t limit) {
    symmetry_ = &symmetry;
    pairing_ = &pairing;
    domains_ = domains;
    first_plan_ = &first_plan;
    return adopt(first_plan, limit);
}

bool GeneralSearch::find(uint32_t budget, LeafAssignment& leaves, Mapping& mapping) {
    if (plan_ != first_plan_) adopt(*first_plan_, budget);
    std::vector<double> priorities;
    std::optional<Cores> cores;
    for (uint64_t most_tries = tries_before_restart(plan_->steps.size(), pairing_->target().node_count());;
         most_tries = tries_after_restart(most_tries)) {
        leaves.follow(*plan_);
        if (const std::optional<bool> found = search_.find(budget, leaves, most_tries)) {
            if (*found) leaves.write(mapping);
            return *found;
        }
        if (priorities.empty()) priorities = rarities_in_target();
        for (size_t step = 0; step < plan_->steps.size(); ++step)
            priorities[plan_->steps[step].node] += static_cast<double>(search_.dead_ends()[step]);
        if (adopt(learnt_plan_.emplace(pairing_->query(), *symmetry_, priorities), budget) > budget)
            return false;
        if (budget > kMostDeletionsByCores) continue;
        if (!cores) cores.emplace(*pairing_, leaves.keeps_isolated(), budget, priorities);
        if (const std::optional<bool> found = cores->advance(kCoreStepsPerTry * most_tries, mapping))
            return *found;
    }
}

uint32_t GeneralSearch::adopt(const Plan& plan, uint32_t limit) {
    plan_ = &plan;
    return search_.prepare(plan, *pairing_, domains_, limit);
}

std::vector<double> GeneralSearch::rarities_in_target() const {
    std::vector<uint32_t> frequencies(domains_.size());
    std::transform(domains_.begin(), domains_.end(), frequencies.begin(), std::mem_fn(&LabelDomain::size));
    return rarities(pairing_->query(), frequencies);
}

}  // namespace gm::sigma
