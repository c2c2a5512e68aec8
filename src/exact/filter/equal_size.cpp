#include "exact/filter/equal_size.hpp"

#include "exact/tuning.hpp"

namespace gm::exact {

bool EqualSize::applies(const Problem& problem) {
    return problem.query().node_count() == problem.target().node_count() &&
           problem.query().pair_count() == problem.target().pair_count();
}

EqualSize::EqualSize(Problem& problem)
    : basis_(problem.compatibility().kept_at_equal_size()),
      query_(problem.query(), basis_),
      target_(problem.target(), basis_) {
    problem.spend(kStepsToColour * (uint64_t{problem.query().node_count()} + problem.query().pair_count()));
}

std::span<const Node> EqualSize::candidates(Node node) const {
    if (query_.trace() != target_.trace()) return {};
    const EquitablePartition::Cell cell = query_.cell_of(node);
    const std::span<const Node> theirs = target_.members(cell);
    return theirs.size() == query_.members(cell).size() && target_.cell_of(theirs.front()) == cell
               ? theirs
               : std::span<const Node>();
}

}  // namespace gm::exact
