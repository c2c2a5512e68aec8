#include "query/conditions/rewrite.hpp"

#include "base/cancel.hpp"
#include "graph/builder.hpp"

namespace gm::pattern {
namespace {

// Calls visit() on each test and each EXISTS that could be of a node. `Tree` is Condition, with or without
// const.
template <class Tree, class Visit>
void for_each_leaf(Tree& condition, const Visit& visit) {
    poll_cancel();
    if (condition.parts.empty()) return visit(condition);
    for (Tree& part : condition.parts) for_each_leaf(part, visit);
}

template <class Whole, class Visit>
void for_each_leaf_in(Whole& pattern, const Visit& visit) {
    for (auto& node : pattern.nodes) for_each_leaf(node.condition, visit);
    for (auto& condition : pattern.joint) for_each_leaf(condition, visit);
}

// The pattern of an EXISTS may be shared, so it is copied.
template <class Change>
void change_inner(Condition& leaf, const Change& change) {
    if (!leaf.pattern) return;
    Pattern inner = *leaf.pattern;
    change(inner);
    leaf.pattern = std::make_shared<const Pattern>(std::move(inner));
}

bool tests_label_of_node(const Condition& leaf) {
    return leaf.kind == Condition::Kind::HasLabel && leaf.element.kind != Element::Kind::Edge;
}

void add_named_labels(const Pattern& pattern, GraphBuilder& builder) {
    for_each_leaf_in(pattern, [&](const Condition& leaf) {
        if (tests_label_of_node(leaf)) builder.add_node(leaf.label, leaf.label);
        if (leaf.pattern) add_named_labels(*leaf.pattern, builder);
    });
}

void widen(Pattern& pattern, const Query& vocabulary, const StringTable& nodes) {
    for_each_leaf_in(pattern, [&](Condition& leaf) {
        change_inner(leaf, [&](Pattern& inner) { widen(inner, vocabulary, nodes); });
        if (!tests_label_of_node(leaf)) return;
        std::vector<Condition> labels;
        for (const std::string_view text :
             vocabulary.accepted_texts(vocabulary.graph().label(nodes.find(leaf.label))))
            labels.push_back(has_label(std::string(text), leaf.element));
        leaf = any_of(std::move(labels));
    });
}

}  // namespace

void drop_arrows(Pattern& pattern) {
    for (PatternEdge& edge : pattern.edges) edge.direction = Direction::None;
    for_each_leaf_in(pattern, [](Condition& leaf) { change_inner(leaf, drop_arrows); });
}

Graph named_labels(const Pattern& pattern) {
    GraphBuilder builder;
    add_named_labels(pattern, builder);
    return builder.build(false);
}

void widen_labels(Pattern& pattern, const std::vector<GroupMember>& groups) {
    Graph labels = named_labels(pattern);
    if (labels.node_count() == 0) return;
    const Query vocabulary(std::move(labels), false, groups);
    widen(pattern, vocabulary, vocabulary.graph().id_table());
}

}  // namespace gm::pattern
