#include "exact/seen_subgraphs.hpp"

#include <utility>

#include "base/bytes.hpp"
#include "base/cancel.hpp"
#include "query/conditions/compile.hpp"

namespace gm::exact {

bool SeenSubgraphs::add(const Problem& problem, const Mapping& mapping) {
    const Graph& query = problem.query();
    parts_.clear();
    for (Node node = 0; node < query.node_count(); ++node) {
        poll_cancel();
        const Node image = mapping[node];
        parts_.push_back({image, image, 0});
        if (problem.induced()) continue;  // the nodes decide the edges
        if (query.loops(node) != kNoEdges) add_edges(problem, query.loops(node), image, image);
        for (const Node& other : query.neighbours(node)) {
            if (mapping[other] < image) continue;
            add_edges(problem, query.link(other), image, mapping[other]);
        }
    }
    cancellable_sort(parts_);
    key_.clear();
    Node previous = 0;
    for (const auto& [from, to, edge] : parts_) {
        append_varint(key_, from - std::exchange(previous, from));
        append_varint(key_, to - from);
        append_varint(key_, edge);
    }
    const uint32_t known = seen_.size();
    return seen_.intern(key_) == known;
}

void SeenSubgraphs::add_edges(const Problem& problem, Bundle ours, Node from, Node to) {
    const Graph& target = problem.target();
    if (problem.pattern() != nullptr) {
        const Node* neighbour = from == to ? nullptr : Graph::first_not_below(target.neighbours(from), to);
        for (const uint32_t edge : problem.pattern()->edges().covered(ours, from, neighbour))
            parts_.push_back({from, to, edge + 1});
        return;
    }
    const Bundle theirs = from == to ? target.loops(from) : target.link_between(from, to);
    const std::span<const Strand> wanted = problem.query().strands(ours);
    const std::span<const Strand> offered = target.strands(theirs);
    if (offered.size() == 1) return parts_.push_back({from, to, 1});

    const auto is_wanted = [&](Label label, Direction direction) {
        return std::ranges::binary_search(wanted, Strand::of(label, direction).code, {}, &Strand::code);
    };
    std::array<bool, 3> blank_is_served{};
    for (uint32_t i = 0; i < offered.size(); ++i) {
        poll_cancel();
        const Label label = offered[i].label();
        if (!problem.direction_counts() && i > 0 && offered[i - 1].label() == label) continue;
        const Direction direction = problem.direction_counts() ? offered[i].direction() : Direction::None;
        const std::optional<Label> our_label =
            label == kNoLabel ? std::nullopt : problem.query().find_edge_label(target.edge_label_text(label));
        if ((our_label && is_wanted(*our_label, direction)) ||
            (is_wanted(kNoLabel, direction) &&
             !std::exchange(blank_is_served[static_cast<size_t>(direction)], true))) {
            parts_.push_back({from, to, i + 1});
        }
    }
}

bool subgraphs_follow_symmetry(const Query& query) {
    if (query.conditions() != nullptr) return pattern::classes_are_disjoint(*query.conditions());
    const Graph& graph = query.graph();
    const bool mixed_nodes = graph.label_count() > 1 && graph.nodes_with(kNoLabel).size() > 0;
    const bool mixed_edges =
        graph.edge_label_count() > 1 &&
        std::ranges::any_of(graph.edges(), [](const Edge& edge) { return edge.label == kNoLabel; });
    return query.labels_are_literal() && !mixed_nodes && !mixed_edges;
}

}  // namespace gm::exact
