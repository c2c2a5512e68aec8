#include "exact/conditions/bound_pattern.hpp"

#include "base/cancel.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

BoundPattern::BoundPattern(const pattern::Conditions& conditions, const MatchParameters& parameters)
    : conditions_(conditions),
      nodes_(conditions.nodes, Tester::Elements::Nodes, parameters.step_budget),
      edges_(conditions, parameters.induced),
      lists_(conditions.nodes.class_count() + 1),
      is_listed_(lists_.size()) {}

void BoundPattern::bind(const Graph& skeleton, const Graph& target, LazyProperties* shared) {
    target_ = &target;
    own_properties_.reset(target);
    LazyProperties& properties = shared != nullptr ? *shared : own_properties_;
    nodes_.bind(target, properties);
    edges_.bind(skeleton, target, properties);

    std::ranges::fill(is_listed_, 0);
    if (!conditions_.pinned.empty()) {
        list_by_ids();
    } else if (target.node_count() >= kLeastNodesToList && skeleton.node_count() > 1 &&
               conditions_.start == kNoLabel) {
        list_by_values();
    }
}

void BoundPattern::list_by_ids() {
    for (const auto& [label, ids] : conditions_.pinned) {
        if (ids.size() > target_->node_count()) continue;  // testing the nodes is then quicker
        std::vector<Node>& list = lists_[label];
        list.clear();
        for (const std::string& id : ids) {
            const Node node = target_->find_node(id);
            if (node != kNoNode) list.push_back(node);
        }
        cancellable_sort(list);
        is_listed_[label] = 1;
    }
}

// A list is given up once it is longer than another, since the search would not start from it.
void BoundPattern::list_by_values() {
    size_t shortest = target_->node_count() / kLeastListGain;
    for (Label ours = 1; ours < lists_.size(); ++ours) {
        std::vector<Node>& list = lists_[ours];
        list.clear();
        for (Label theirs = 0; theirs < target_->label_count() && list.size() <= shortest; ++theirs) {
            poll_cancel();
            const NodeRange range = may_have(ours, theirs) ? target_->nodes_with(theirs) : NodeRange{0, 0};
            for (Node node = range.first; node < range.last && list.size() <= shortest; ++node) {
                if (nodes_.may_hold(ours - 1, theirs, node)) list.push_back(node);
            }
        }
        is_listed_[ours] = list.size() <= shortest ? 1 : 0;
        shortest = std::min(shortest, list.size());
    }
}

}  // namespace gm::exact
