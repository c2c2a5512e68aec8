// What may pair where the query is a pattern: the nodes and edges that meet the conditions of each class.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "exact/conditions/edge_fit.hpp"
#include "exact/problem/compatibility.hpp"

namespace gm::exact {

class PatternCompatibility final : public Compatibility {
public:
    // The skeleton must outlive this.
    PatternCompatibility(const pattern::Skeleton& skeleton, const MatchParameters& parameters);

    std::unique_ptr<Compatibility> another() const override {
        return std::make_unique<PatternCompatibility>(skeleton_, parameters_);
    }
    Traits bind(const Graph& target, LazyProperties* shared) override;
    const LabelPairing& labels() const override { return labels_; }

    bool node_fits(Node node, Node image) override;
    bool link_fits(Bundle ours, Node image, const Node& neighbour) override {
        return edges_.fits(ours, image, &neighbour);
    }

    // The search starts from the shortest, so that a pinned node costs only its neighbourhood.
    std::optional<std::span<const Node>> shortlist(Label ours) const override;

    // For a subquery: the label of its own node, and that node's partner.
    Label start_label() const override { return conditions_.start; }
    void start_at(Node image) { start_ = image; }

    EquitablePartition::Basis kept_at_equal_size() const override { return {false, false}; }
    std::span<const uint32_t> covered_edges(Bundle ours, Node from, Node to) override;
    bool subgraphs_follow_symmetry() const override { return pattern::classes_are_disjoint(conditions_); }

private:
    bool may_have(Label ours, Label theirs) const { return nodes_.start(ours - 1, theirs) != pattern::kFail; }
    void pair_labels();
    void list_by_ids();
    void list_by_values();

    const pattern::Skeleton& skeleton_;
    const pattern::Conditions& conditions_;
    MatchParameters parameters_;
    LabelPairing labels_;
    Tester nodes_;
    EdgeFit edges_;
    LazyProperties own_properties_;
    bool loops_matter_ = false;
    Node start_ = kNoNode;
    std::vector<std::vector<Node>> lists_;  // by label of the skeleton
    std::vector<uint8_t> is_listed_;
};

}  // namespace gm::exact
