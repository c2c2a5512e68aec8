#include "exact/filter/equal_size.hpp"

#include "exact/tuning.hpp"

namespace gm::exact {
namespace {

bool has_unlabelled_edge(const Graph& graph) {
    for (Bundle bundle = 1; bundle < graph.bundle_count(); ++bundle) {
        if (graph.strands(bundle).front().label() == kNoLabel) return true;
    }
    return false;
}

// Colours may only rest on what every mapping keeps. A label that matches more than itself is not kept, nor
// is a bundle that may lie on a larger one.
EquitablePartition::Basis what_mappings_keep(const Problem& problem) {
    if (problem.pattern() != nullptr) return {false, false};
    const Graph& query = problem.query();
    const Graph& target = problem.target();
    return {.node_labels = problem.whole_query().labels_are_literal() &&
                           (query.nodes_with(kNoLabel).size() == 0 || target.label_count() == 1),
            .bundles = query.directed() == target.directed() && query.edge_count() == target.edge_count() &&
                       (!has_unlabelled_edge(query) || target.edge_label_count() == 1)};
}

}  // namespace

bool EqualSize::applies(const Problem& problem) {
    return problem.query().node_count() == problem.target().node_count() &&
           problem.query().pair_count() == problem.target().pair_count();
}

EqualSize::EqualSize(Problem& problem)
    : basis_(what_mappings_keep(problem)),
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
