#include "sigma/match/relaxed_queries.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "algorithms/components.hpp"
#include "base/cancel.hpp"
#include "sigma/tuning.hpp"

namespace gm::sigma {
namespace {

// The same for graphs that differ only in their ids, and seldom for others.
uint64_t hash_of_shape(const Graph& graph) {
    const std::vector<Node> roots = Components(graph).roots;
    std::vector<uint64_t> colours(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) {
        colours[node] = hash_text(graph.label_text(graph.label(node)));
        for (const Node other : graph.neighbours(node))
            colours[node] += hash_combine(graph.label(other), graph.degree(other));
    }
    std::vector<uint64_t> components(graph.node_count());
    for (Node node = 0; node < graph.node_count(); ++node) components[roots[node]] += mix(colours[node]);
    std::ranges::transform(components, components.begin(), mix);
    return std::reduce(components.begin(), components.end());
}

// If in doubt it says no, which only costs one relaxed query more.
bool is_same_shape(const Graph& a, const Graph& b) {
    if (a.node_count() != b.node_count()) return false;
    const Query literal(Graph::copy_of(a.bytes()));
    return exact::Matcher(literal, {.step_budget = kIsomorphismSteps}).first(b) != nullptr;
}

}  // namespace

RelaxedQueries::RelaxedQueries(const Query& query, const Graph& form, bool keep_isolated)
    : query_(query),
      form_(form),
      many_components_(Components(form).joined >= kManyComponents),
      may_grow_(form.edge_count() <= kMostEdgesToRelax) {
    for (Node node = 0; may_grow_ && node < form.node_count(); ++node) {
        if (keep_isolated || form.is_isolated(node)) required_.push_back(node);
    }
}

bool RelaxedQueries::suit(uint32_t deletions, const Graph& target) {
    const bool is_dense = target.pair_count() >= kDensePairsPerNode * uint64_t{target.node_count()};
    if (target.node_count() > kLargestTargetToRelax || !(many_components_ || is_dense)) return false;
    if (may_grow_ && levels_.empty()) add_if_new(levels_.emplace_back(), form_.edges());
    while (may_grow_ && levels_.size() <= deletions) add_level();
    return deletions < levels_.size();
}

// Deletes one more edge in every way. If too many results differ, no further level is made.
void RelaxedQueries::add_level() {
    size_t most = many_components_ ? kMostRelaxedOfComponents : kMostRelaxedInDenseTarget;
    if (levels_.size() == 1) most = std::min<size_t>(most, form_.edge_count() / kLeastEdgesPerRelaxed);
    const Level& parents = levels_.back();
    Level& level = levels_.emplace_back();
    for (const RelaxedQuery& parent : parents) {
        for (size_t i = 0; i < parent.edges.size() && level.size() <= most; ++i) {
            std::vector<Edge> edges = parent.edges;
            edges.erase(edges.begin() + i);
            add_if_new(level, std::move(edges));
        }
    }
    may_grow_ = level.size() <= most;
    if (!may_grow_) levels_.pop_back();
}

void RelaxedQueries::add_if_new(Level& level, std::vector<Edge> edges) const {
    QueryPart part(query_, form_, edges, required_);
    const uint64_t shape = hash_of_shape(part.query.graph());
    const auto is_same = [&](const RelaxedQuery& other) {
        return other.shape == shape && is_same_shape(other.part.query.graph(), part.query.graph());
    };
    if (std::ranges::none_of(level, is_same)) level.emplace_back(std::move(edges), std::move(part), shape);
}

bool RelaxedQueries::find(uint32_t deletions, const Graph& target, Mapping& mapping) {
    for (RelaxedQuery& each : levels_[deletions]) {
        const Mapping* found = each.matcher.first(target);
        if (found == nullptr) continue;
        mapping.assign(form_.node_count(), kNoNode);
        for (size_t i = 0; i < found->size(); ++i) mapping[each.part.nodes[i]] = (*found)[i];
        return true;
    }
    return false;
}

}  // namespace gm::sigma
