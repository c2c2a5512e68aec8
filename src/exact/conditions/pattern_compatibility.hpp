// What may pair where the query is a pattern: the nodes and edges that meet the conditions of each class.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "exact/conditions/joint_tests.hpp"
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

    std::span<const JointTest> joint_tests() const override {
        return joint_ ? joint_->all() : std::span<const JointTest>();
    }
    Verdict test(uint32_t number, const Assigned& assigned) override {
        return joint_->test(number, assigned);
    }
    std::span<const Node> other_ends(uint32_t test, Node end, Node image) override {
        return joint_->other_ends(test, end, image);
    }
    // Null if the pattern has no joint condition, path or listed edge.
    EdgeChoice* edge_choice() { return joint_ ? &joint_->edge_choice() : nullptr; }

    // The search starts from the shortest, so that a pinned node costs only its neighbourhood.
    std::optional<std::span<const Node>> shortlist(Label ours) const override;

    // For a subquery: its anchors, their images, and the partners in the pattern around it.
    std::span<const Label> anchors() const override { return conditions_.anchors; }
    void anchor_at(std::span<const Node> images, const Frame* outer);
    void anchor_anywhere();

    EquitablePartition::Basis kept_at_equal_size() const override { return {false, false}; }
    void cover(const Mapping& mapping) override;
    std::span<const uint32_t> covered_edges(Bundle ours, Node from, Node to) override {
        return edges_.covered(least_pins_, ours, from, to);
    }
    bool subgraphs_follow_symmetry() const override { return pattern::classes_are_disjoint(conditions_); }

private:
    bool may_have(Label ours, Label theirs) { return nodes_.start(ours - 1, theirs) != pattern::kFail; }
    void pair_labels();
    void list_by_ids(LazyProperties& properties);
    void list_by_values();

    const pattern::Skeleton& skeleton_;
    const pattern::Conditions& conditions_;
    MatchParameters parameters_;
    LabelPairing labels_;
    Tester nodes_;
    EdgeFit edges_;
    std::unique_ptr<JointTests> joint_;
    EdgeFit::Pins least_pins_;
    LazyProperties own_properties_;
    bool loops_matter_ = false;
    std::vector<Node> anchored_at_;         // by label of the skeleton: an anchor's image, or kNoNode
    std::vector<std::vector<Node>> lists_;  // by label of the skeleton
    std::vector<uint8_t> is_listed_, label_matters_;
};

}  // namespace gm::exact
