#include "query/syntax/scope.hpp"

#include <iterator>
#include <utility>

#include "base/cancel.hpp"

namespace gm::pattern {
namespace {

// Whether each EXISTS has one anchor, and speaks of nothing else outside it.
bool has_only_closed_subqueries(const Condition& condition) {
    poll_cancel();
    if (condition.kind != Condition::Kind::Exists)
        return std::ranges::all_of(condition.parts, has_only_closed_subqueries);
    size_t mentions = 0;
    for_each_element(condition, [&](Element) { ++mentions; });
    return mentions == 1 && condition.anchors.size() == 1;
}

// The element whose own condition this could be.
std::optional<Element> owner_of(const Condition& condition, Element home) {
    struct {
        std::optional<Element> element;
        bool is_alone = true;
    } found;
    for_each_element(condition, [&found](Element element) {
        found.is_alone =
            found.is_alone && element.outwards == 0 && found.element.value_or(element) == element;
        found.element = element;
    });
    if (!found.is_alone || !has_only_closed_subqueries(condition)) return std::nullopt;
    return found.element.value_or(home);
}

void make_own(Term& term) {
    term.element = {};
    for (Term& part : term.parts) make_own(part);
}

void make_own(Condition& condition) {
    poll_cancel();
    condition.element = {};
    for (Term& term : condition.terms) make_own(term);
    for (Condition& part : condition.parts) make_own(part);
    for (Anchor& anchor : condition.anchors) anchor.outer = {};
}

}  // namespace

std::optional<Element> Scope::find(std::string_view name) const {
    const uint32_t number = names_.find(name);
    if (number != StringTable::kAbsent) return elements_[number];
    std::optional<Element> element = outer != nullptr ? outer->find(name) : std::nullopt;
    if (element) ++element->outwards;
    return element;
}

void Scope::declare(std::string_view name, Element element) {
    names_.intern(name);
    elements_.push_back(element);
}

bool Scope::is_path(Element element) const {
    if (element.outwards-- > 0) return outer->is_path(element);
    return element.kind == Element::Kind::Edge && pattern.edges[element.number].length;
}

void Scope::add_own(Element element, Condition&& condition) {
    Condition& own = element.kind == Element::Kind::Edge ? pattern.edges[element.number].condition
                                                         : pattern.nodes[element.number].condition;
    const bool repeats_label = condition.kind == Condition::Kind::HasLabel && own.kind == condition.kind &&
                               own.label == condition.label;
    if (repeats_label || condition.is_always_true()) return;
    if (own.is_always_true()) {
        own = std::move(condition);
        return;
    }
    if (own.kind != Condition::Kind::And) {
        Condition first = std::exchange(own, {});
        own.parts.push_back(std::move(first));
    }
    if (condition.kind != Condition::Kind::And) return own.parts.push_back(std::move(condition));
    std::ranges::move(condition.parts, std::back_inserter(own.parts));
}

void Scope::add(Condition&& condition, Element home) {
    if (condition.kind == Condition::Kind::And) {
        for (Condition& part : condition.parts) add(std::move(part), home);
    } else if (const std::optional<Element> owner = owner_of(condition, home)) {
        make_own(condition);
        add_own(*owner, std::move(condition));
    } else {
        pattern.joint.push_back(std::move(condition));
    }
}

}  // namespace gm::pattern
