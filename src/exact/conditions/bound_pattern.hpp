// A pattern's conditions against one target: which nodes and edges each class of the skeleton may take.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "exact/conditions/edge_fit.hpp"

namespace gm::exact {

class BoundPattern {
public:
    BoundPattern(const pattern::Conditions& conditions, const MatchParameters& parameters);

    // `skeleton` is in the form that applies to the target. `shared` is null, or the target's properties.
    void bind(const Graph& skeleton, const Graph& target, LazyProperties* shared);

    bool may_have(Label ours, Label theirs) const { return nodes_.start(ours - 1, theirs) != pattern::kFail; }
    bool holds(Label ours, Node image) {
        return (ours != conditions_.start || image == start_) &&
               nodes_.holds(ours - 1, target_->label(image), image);
    }
    EdgeFit& edges() { return edges_; }

    // An ascending list that holds all the nodes of the class, if one is known. The search then starts from
    // the shortest, so that a pinned node costs only its neighbourhood.
    std::optional<std::span<const Node>> shortlist(Label ours) const {
        if (ours == conditions_.start) return std::span(&start_, 1);
        if (!is_listed_[ours]) return std::nullopt;
        return lists_[ours];
    }

    // For a subquery: the label of its own node, and that node's partner.
    Label start_label() const { return conditions_.start; }
    void start_at(Node image) { start_ = image; }

private:
    void list_by_ids();
    void list_by_values();

    const pattern::Conditions& conditions_;
    Tester nodes_;
    EdgeFit edges_;
    LazyProperties own_properties_;
    const Graph* target_ = nullptr;
    Node start_ = kNoNode;
    std::vector<std::vector<Node>> lists_;  // by label of the skeleton
    std::vector<uint8_t> is_listed_;
};

}  // namespace gm::exact
