#include "query/conditions/advice.hpp"

#include "base/cancel.hpp"

namespace gm::pattern {
namespace {

bool asks_for_two_labels(const Condition& condition) {
    poll_cancel();
    if (condition.pattern) return asks_for_two_labels(*condition.pattern);
    const Condition* last = nullptr;
    for (const Condition& part : condition.parts) {
        if (asks_for_two_labels(part)) return true;
        if (condition.kind != Condition::Kind::And || part.kind != Condition::Kind::HasLabel) continue;
        if (last != nullptr && last->element == part.element && last->label != part.label) return true;
        last = &part;
    }
    return false;
}

}  // namespace

bool asks_for_two_labels(const Pattern& pattern) {
    const auto asks = [](const Condition& condition) { return asks_for_two_labels(condition); };
    return std::ranges::any_of(pattern.nodes, asks, &PatternNode::condition) ||
           std::ranges::any_of(pattern.edges, asks, &PatternEdge::condition) ||
           std::ranges::any_of(pattern.joint, asks);
}

}  // namespace gm::pattern
