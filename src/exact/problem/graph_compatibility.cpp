#include "exact/problem/graph_compatibility.hpp"

#include <array>
#include <utility>

#include "base/cancel.hpp"

namespace gm::exact {
namespace {

bool has_unlabelled_edge(const Graph& graph) {
    for (Bundle bundle = 1; bundle < graph.bundle_count(); ++bundle) {
        if (graph.strands(bundle).front().label() == kNoLabel) return true;
    }
    return false;
}

}  // namespace

Compatibility::Traits GraphCompatibility::bind(const Graph& target, LazyProperties* /*shared*/) {
    pairing_.bind(target);
    return {.nodes_matter = pairing_.query().has_loops() || (induced_ && target.has_loops()),
            .links_matter = !pairing_.adjacency_suffices() || (induced_ && target.has_parallel_edges()),
            .bundles_decide = true,
            .labels_are_literal = pairing_.whole_query().labels_are_literal()};
}

// A mapping need not keep a label that matches other labels too, or a bundle that may lie on a larger one. So
// those are left out of the basis.
EquitablePartition::Basis GraphCompatibility::kept_at_equal_size() const {
    const Graph& query = pairing_.query();
    const Graph& target = pairing_.target();
    return {.node_labels = pairing_.whole_query().labels_are_literal() &&
                           (query.nodes_with(kNoLabel).size() == 0 || target.label_count() == 1),
            .bundles = query.directed() == target.directed() && query.edge_count() == target.edge_count() &&
                       (!has_unlabelled_edge(query) || target.edge_label_count() == 1)};
}

std::span<const uint32_t> GraphCompatibility::covered_edges(Bundle ours, Node from, Node to) {
    const Graph& query = pairing_.query();
    const Graph& target = pairing_.target();
    const Bundle theirs = from == to ? target.loops(from) : target.link_between(from, to);
    const std::span<const Strand> wanted = query.strands(ours);
    const std::span<const Strand> offered = target.strands(theirs);
    covered_.clear();
    if (offered.size() == 1) return {&covered_.emplace_back(0), 1};

    const auto is_wanted = [&](Label label, Direction direction) {
        return std::ranges::binary_search(wanted, Strand::of(label, direction).code, {}, &Strand::code);
    };
    std::array<bool, 3> blank_is_served{};
    for (uint32_t i = 0; i < offered.size(); ++i) {
        poll_cancel();
        const Label label = offered[i].label();
        if (!pairing_.direction_counts() && i > 0 && offered[i - 1].label() == label) continue;
        const Direction direction = pairing_.direction_counts() ? offered[i].direction() : Direction::None;
        const std::optional<Label> our_label =
            label == kNoLabel ? std::nullopt : query.find_edge_label(target.edge_label_text(label));
        if ((our_label && is_wanted(*our_label, direction)) ||
            (is_wanted(kNoLabel, direction) &&
             !std::exchange(blank_is_served[static_cast<size_t>(direction)], true))) {
            covered_.push_back(i);
        }
    }
    return covered_;
}

// If a label matches other labels too, two mappings can cover the same subgraph without differing by a
// symmetry of the query.
bool GraphCompatibility::subgraphs_follow_symmetry() const {
    const Query& query = pairing_.whole_query();
    const Graph& graph = query.graph();
    const bool mixed_nodes = graph.label_count() > 1 && graph.nodes_with(kNoLabel).size() > 0;
    const bool mixed_edges =
        graph.edge_label_count() > 1 &&
        std::ranges::any_of(graph.edges(), [](const Edge& edge) { return edge.label == kNoLabel; });
    return query.labels_are_literal() && !mixed_nodes && !mixed_edges;
}

}  // namespace gm::exact
