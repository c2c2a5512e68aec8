#include "exact/conditions/pattern_compatibility.hpp"

#include "base/cancel.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

PatternCompatibility::PatternCompatibility(const pattern::Skeleton& skeleton,
                                           const MatchParameters& parameters)
    : skeleton_(skeleton),
      conditions_(skeleton.conditions()),
      parameters_(parameters),
      labels_(skeleton),
      nodes_(conditions_.nodes, parameters.step_budget),
      edges_(conditions_, parameters.induced),
      anchored_at_(conditions_.nodes.class_count() + 1, kNoNode),
      lists_(anchored_at_.size()),
      is_listed_(lists_.size()),
      label_matters_(lists_.size()) {
    if (!conditions_.involved.empty())
        joint_ = std::make_unique<JointTests>(conditions_, edges_, parameters.step_budget);
}

Compatibility::Traits PatternCompatibility::bind(const Graph& target, LazyProperties* shared) {
    labels_.start(target);
    const Graph& query = labels_.query();
    own_properties_.reset(target);
    LazyProperties& properties = shared != nullptr ? *shared : own_properties_;
    nodes_.bind(target, properties);
    edges_.bind(query, target, properties);
    if (joint_) joint_->bind(query, target, properties);
    loops_matter_ = query.has_loops() || (parameters_.induced && target.has_loops());
    pair_labels();

    std::ranges::fill(is_listed_, 0);
    if (!conditions_.pinned.empty()) {
        list_by_ids(properties);
    } else if (target.node_count() >= kLeastNodesToList && query.node_count() > 1 &&
               conditions_.anchors.empty()) {
        list_by_values();
    }
    const bool links_matter = edges_.links_matter();
    return {.nodes_matter = std::ranges::find(label_matters_, 1) != label_matters_.end(),
            .links_matter = links_matter,
            .bundles_decide = !links_matter || !target.has_properties(),
            .has_shortlists = true,
            .label_matters = label_matters_.data()};
}

// It also notes the classes whose conditions the labels do not settle.
void PatternCompatibility::pair_labels() {
    std::fill(label_matters_.begin() + 1, label_matters_.end(),
              loops_matter_ || nodes_.symbols().are_many() ? 1 : 0);
    for (const Label anchor : conditions_.anchors) label_matters_[anchor] = 1;
    // Their shortlists may hold nodes of any label.
    for (const auto& [label, ids] : conditions_.pinned) label_matters_[label] = 1;

    const Graph& target = labels_.target();
    if (nodes_.symbols().are_many()) {
        // A class that takes the labels that no condition names is offered all, and node_fits() decides.
        for (Label ours = 1; ours < labels_.query().label_count(); ++ours) {
            if (nodes_.starts_for(0)[ours - 1] != pattern::kFail) {
                labels_.pair_with_all(ours);
                continue;
            }
            for (const auto [theirs, symbol] : nodes_.symbols().named()) {
                poll_cancel();
                if (nodes_.starts_for(symbol)[ours - 1] != pattern::kFail) labels_.pair(ours, theirs);
            }
        }
        return;
    }
    for (Label theirs = target.nodes_with(kNoLabel).size() > 0 ? 0 : 1; theirs < target.label_count();
         ++theirs) {
        poll_cancel();
        const pattern::Place* starts = nodes_.starts_for(nodes_.symbols()[theirs]);
        for (Label ours = 1; ours < labels_.query().label_count(); ++ours) {
            if (starts[ours - 1] != pattern::kFail) labels_.pair(ours, theirs);
            label_matters_[ours] |= starts[ours - 1] > pattern::kMatch ? 1 : 0;
        }
    }
}

bool PatternCompatibility::node_fits(Node node, Node image) {
    const Label ours = labels_.query().label(node);
    return (!loops_matter_ || edges_.fits(labels_.query().loops(node), image, nullptr)) &&
           (anchored_at_[ours] == kNoNode || image == anchored_at_[ours]) &&
           nodes_.holds(ours - 1, Item{labels_.target().label(image), image});
}

std::optional<std::span<const Node>> PatternCompatibility::shortlist(Label ours) const {
    if (anchored_at_[ours] != kNoNode) return std::span(&anchored_at_[ours], 1);
    if (!is_listed_[ours]) return std::nullopt;
    return lists_[ours];
}

void PatternCompatibility::anchor_at(std::span<const Node> images, const Frame* outer) {
    for (size_t anchor = 0; anchor < images.size(); ++anchor)
        anchored_at_[conditions_.anchors[anchor]] = images[anchor];
    if (joint_) joint_->edge_choice().set_outer(outer);
}

void PatternCompatibility::anchor_anywhere() {
    std::ranges::fill(anchored_at_, kNoNode);
}

void PatternCompatibility::cover(const Mapping& mapping) {
    if (joint_) least_pins_ = joint_->edge_choice().least(mapping);
}

void PatternCompatibility::list_by_ids(LazyProperties& properties) {
    const Graph& target = labels_.target();
    for (const auto& [label, ids] : conditions_.pinned) {
        if (ids.size() > target.node_count()) continue;  // testing the nodes is then quicker
        std::vector<Node>& list = lists_[label];
        list.clear();
        for (const std::string& id : ids) {
            const Node node = properties.find_node(id);
            if (node != kNoNode) list.push_back(node);
        }
        cancellable_sort(list);
        is_listed_[label] = 1;
    }
}

// A list is given up once it is longer than another, since the search would not start from it.
void PatternCompatibility::list_by_values() {
    const Graph& target = labels_.target();
    size_t shortest = target.node_count() / kLeastListGain;
    for (Label ours = 1; ours < lists_.size(); ++ours) {
        std::vector<Node>& list = lists_[ours];
        list.clear();
        for (Label theirs = 0; theirs < target.label_count() && list.size() <= shortest; ++theirs) {
            poll_cancel();
            const NodeRange range = may_have(ours, theirs) ? target.nodes_with(theirs) : NodeRange{0, 0};
            for (Node node = range.first; node < range.last && list.size() <= shortest; ++node) {
                if (nodes_.may_hold(ours - 1, {theirs, node})) list.push_back(node);
            }
        }
        is_listed_[ours] = list.size() <= shortest ? 1 : 0;
        shortest = std::min(shortest, list.size());
    }
}

}  // namespace gm::exact
