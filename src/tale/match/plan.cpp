#include "tale/match/plan.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "tale/index/neighbourhood.hpp"

namespace gm::tale {

void Parameters::check() const {
    require_argument(rho >= 0 && rho <= 1, "rho", "between 0 and 1", rho);
    require_argument(p_imp > 0 && p_imp <= 1, "p_imp", "above 0 and at most 1", p_imp);
}

Plan::Plan(const Query& query, const Parameters& parameters)
    : query(query),
      parameters(parameters),
      order(nodes_by_importance(query.undirected(), parameters.importance)),
      place(order.size()),
      connections(neighbour_connections(query.undirected())) {
    for (uint32_t i = 0; i < order.size(); ++i) place[order[i]] = i;
}

size_t Plan::important_among(size_t nodes, size_t least) const {
    const auto share = static_cast<size_t>(std::ceil(parameters.p_imp * static_cast<double>(nodes) - 1e-9));
    return std::min(nodes, std::max(share, least));
}

}  // namespace gm::tale
