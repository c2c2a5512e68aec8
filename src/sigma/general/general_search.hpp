// SIGMA's search for any query and any target: BackjumpSearch, restarted in a new order when it takes long.
// Each new order begins with the nodes that were hardest to place, since they are the likeliest to be what
// rules a budget out. Before each restart it spends a turn on learning which edges cannot all stay
// (cores.hpp), which may settle the budget.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "sigma/general/backjump_search.hpp"

namespace gm::sigma {

class GeneralSearch {
public:
    // Returns a lower bound on the deletions. If that is above `limit`, find() must not be called.
    uint32_t prepare(const Symmetry& symmetry, const Plan& first_plan, const Pairing& pairing,
                     std::span<const LabelDomain> domains, uint32_t limit);

    // On success it writes the mapping, which does not depend on the budgets that were tried before.
    bool find(uint32_t budget, LeafAssignment& leaves, Mapping& mapping);

private:
    uint32_t adopt(const Plan& plan, uint32_t limit);
    std::vector<double> rarities_in_target() const;

    const Symmetry* symmetry_ = nullptr;
    const Pairing* pairing_ = nullptr;
    std::span<const LabelDomain> domains_;
    const Plan* first_plan_ = nullptr;
    const Plan* plan_ = nullptr;
    std::optional<Plan> learnt_plan_;
    BackjumpSearch search_;
};

}  // namespace gm::sigma
