#include "draw/comparison.hpp"

#include "base/cancel.hpp"

namespace gm::draw {
namespace {

constexpr size_t kFewGaps = 30;

}  // namespace

Comparison::Comparison(const Query& query, const Graph& target, const Mapping& mapping)
    : pairing_(query),
      mapping_(mapping),
      inverse_(target.node_count(), kNoNode),
      matched_nodes_(mapping.size() - std::ranges::count(mapping, kNoNode)),
      far_(mapping.size()) {
    pairing_.bind(target);
    for (Node node = 0; node < mapping.size(); ++node) {
        poll_cancel();
        if (mapping[node] != kNoNode) inverse_[mapping[node]] = node;
    }
    for (const Edge& edge : pairing_.missing_edges(mapping)) {
        poll_cancel();
        missing_.push_back(key(edge));
    }
    cancellable_sort(missing_);
    find_far_gaps();
}

// A small match in a large query would be lost among its gaps, so those that do not touch it recede.
void Comparison::find_far_gaps() {
    if (matched_nodes_ == 0 || mapping_.size() - matched_nodes_ <= std::max(kFewGaps, matched_nodes_)) return;
    const auto is_gap = [&](Node node) {
        poll_cancel();
        return mapping_[node] == kNoNode;
    };
    for (Node node = 0; node < mapping_.size(); ++node) {
        far_[node] = is_gap(node) && std::ranges::all_of(pairing_.query().neighbours(node), is_gap);
    }
}

NodeRole Comparison::of_query_node(Node node) const {
    if (mapping_[node] == kNoNode) return far_[node] ? NodeRole::FarGap : NodeRole::Gap;
    return pairing_.nodes_match(node, mapping_[node]) ? NodeRole::Matched : NodeRole::Relabelled;
}

NodeRole Comparison::of_target_node(Node node) const {
    return inverse_[node] == kNoNode ? NodeRole::Context : of_query_node(inverse_[node]);
}

EdgeRole Comparison::of_query_edge(const Edge& edge) const {
    if (far_[edge.source] || far_[edge.target]) return EdgeRole::FarMissing;
    return std::ranges::binary_search(missing_, key(edge)) ? EdgeRole::Missing : EdgeRole::Kept;
}

// As in Pairing, a labelled query edge takes the edge with its label, and one without takes any that is left.
EdgeRole Comparison::of_target_edge(const Edge& edge) const {
    const Node from = inverse_[edge.source];
    const Node to = inverse_[edge.target];
    if (from == kNoNode || to == kNoNode) return EdgeRole::Context;
    const bool kept =
        is_claimed_by_label(edge) || (query_has(from, to, kNoLabel) && is_first_unclaimed(edge));
    return kept ? EdgeRole::Kept : EdgeRole::Extra;
}

Comparison::Key Comparison::key(const Edge& edge) const {
    if (pairing_.direction_counts() || edge.source < edge.target)
        return {edge.source, edge.target, edge.label};
    return {edge.target, edge.source, edge.label};
}

bool Comparison::query_has(Node from, Node to, Label label) const {
    const Direction direction = pairing_.direction_counts() && from != to ? Direction::Out : Direction::None;
    return std::ranges::binary_search(pairing_.query().strands_between(from, to),
                                      Strand::of(label, direction).code, {}, &Strand::code);
}

bool Comparison::is_claimed_by_label(const Edge& edge) const {
    if (edge.label == kNoLabel) return false;
    const std::optional<Label> label =
        pairing_.query().find_edge_label(pairing_.target().edge_label_text(edge.label));
    return label && query_has(inverse_[edge.source], inverse_[edge.target], *label);
}

bool Comparison::is_first_unclaimed(const Edge& edge) const {
    for (const Strand strand : pairing_.target().strands_between(edge.source, edge.target)) {
        poll_cancel();
        if (pairing_.direction_counts() && strand.direction() == Direction::In) continue;
        if (!is_claimed_by_label({edge.source, edge.target, strand.label()}))
            return strand.label() == edge.label;
    }
    return false;
}

}  // namespace gm::draw
