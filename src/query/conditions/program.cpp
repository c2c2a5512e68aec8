#include "query/conditions/program.hpp"

#include <tuple>

#include "base/cancel.hpp"
#include "query/conditions/compile.hpp"
#include "query/conditions/values.hpp"
#include "query/syntax/text.hpp"

namespace gm::pattern {
namespace {

static_assert(StringTable::kAbsent + 1 == 0);

// Any order will do in which equal values lie together. Missing ones come first.
bool value_less(const PropertyValue& a, const PropertyValue& b) {
    return std::tuple(a.kind(), a.word(), a.text()) < std::tuple(b.kind(), b.word(), b.text());
}

bool is_label_list(const Condition& condition) {
    const auto is_label = [&](const Condition& part) {
        return part.kind == Condition::Kind::HasLabel && part.element == condition.parts[0].element;
    };
    return condition.kind == Condition::Kind::Or && !condition.parts.empty() &&
           std::ranges::all_of(condition.parts, is_label);
}

enum class Cost : uint8_t { Label, Value, Search };

Cost cost_of(const Condition& condition) {
    poll_cancel();
    if (condition.kind == Condition::Kind::Exists) return Cost::Search;
    Cost cost = condition.terms.empty() ? Cost::Label : Cost::Value;
    for (const Condition& part : condition.parts) cost = std::max(cost, cost_of(part));
    return cost;
}

}  // namespace

bool Test::passes_any(const PropertyValue& a, const PropertyValue& b) const {
    if (kind == Kind::Compare) {
        const bool has_id = left.kind == Term::Kind::Id || right.kind == Term::Kind::Id;
        return (has_id ? compared_with_id(a, left.kind == Term::Kind::Id, comparison, b,
                                          right.kind == Term::Kind::Id)
                       : compared(a, comparison, b)) == !negated;
    }
    if (kind == Kind::IsNull) return a.is_missing() != negated;
    if (values.empty()) return negated;
    if (a.is_missing()) return false;
    if (std::ranges::binary_search(values, a, value_less, &Literal::value)) return !negated;
    return negated && !values.front().value().is_missing();
}

uint32_t Program::add(const Condition& condition, bool apart) {
    // No condition's text starts with a space.
    const uint32_t number =
        class_keys_.intern(apart ? " " + std::to_string(class_count()) : condition_key(condition));
    if (number < classes_.size()) return number;
    const Place least = tests_.size() + 2;
    classes_.push_back({&condition, least, emit(condition, false, kMatch, kFail)});
    return number;
}

// Emits backwards, so that each jump's end is known. Returns the place to start at.
Place Program::emit(const Condition& condition, bool negated, Place on_pass, Place on_fail) {
    using Kind = Condition::Kind;
    if (condition.kind == Kind::Not) return emit(condition.parts[0], !negated, on_pass, on_fail);
    if (condition.kind == Kind::And || (condition.kind == Kind::Or && !is_label_list(condition))) {
        Place& next = (condition.kind == Kind::And) != negated ? on_pass : on_fail;
        for (const Cost cost : {Cost::Search, Cost::Value, Cost::Label}) {
            for (auto part = condition.parts.rbegin(); part != condition.parts.rend(); ++part) {
                if (cost_of(*part) == cost) next = emit(*part, negated, on_pass, on_fail);
            }
        }
        return next;
    }
    if (on_pass == on_fail) return on_pass;
    Test& test = tests_.emplace_back();
    describe(test, condition);
    test.negated = negated;
    for (int order = 0; order < 3 && test.kind == Test::Kind::Compare; ++order)
        test.by_order[order] = compared(PropertyValue::of_integer(order), test.comparison,
                                        PropertyValue::of_integer(1)) == !negated;
    test.on_pass = on_pass;
    test.on_fail = on_fail;
    return tests_.size() + 1;
}

void Program::describe(Test& test, const Condition& condition) {
    using Kind = Condition::Kind;
    if (condition.kind == Kind::Exists) {
        test.kind = Test::Kind::Exists;
        test.subquery = subqueries_.size();
        subqueries_.push_back(compile_subquery(condition.pattern, condition.anchors));
        for (const Anchor& anchor : condition.anchors) test.anchors.push_back(anchor.outer);
    } else if (condition.terms.empty()) {
        const std::span<const Condition> labels =
            condition.kind == Kind::Or ? condition.parts : condition.conjuncts();
        for (const Condition& part : labels) {
            test.symbols.push_back(labels_.intern(part.label) + 1);
            initials_.add(static_cast<uint8_t>(part.label[0]));
        }
        test.left.element = labels[0].element;
        test.left.of_node = is_node(labels[0].element);
        cancellable_sort(test.symbols);
    } else {
        test.kind = condition.kind == Kind::Compare ? Test::Kind::Compare
                    : condition.kind == Kind::In    ? Test::Kind::In
                                                    : Test::Kind::IsNull;
        test.comparison = condition.comparison;
        test.left = operand_for(condition.terms[0]);
        if (condition.kind == Kind::Compare) {
            test.right = operand_for(condition.terms[1]);
        } else {
            for (const Term& term : std::span(condition.terms).subspan(1)) test.values.push_back(term.value);
        }
        for (Literal& value : test.values) {
            if (test.left.kind == Term::Kind::Id && value.value().is_number())
                value = text(plain_text(value.value()));
        }
        cancellable_sort(test.values,
                         [](const Literal& a, const Literal& b) { return value_less(a.value(), b.value()); });
    }
}

Operand Program::operand_for(const Term& term) {
    Operand operand{term.kind, term.joined_by, is_node(term.element), term.element, 0, term.value, {}};
    if (term.kind == Term::Kind::Property) {
        const auto is_it = [&](const Key& key) {
            return key.of_node == operand.of_node && key.name == term.key;
        };
        poll_cancel();
        operand.key = std::ranges::find_if(keys_, is_it) - keys_.begin();
        if (operand.key == keys_.size()) keys_.push_back({term.key, operand.of_node});
    }
    for (const Term& part : term.parts) operand.parts.push_back(operand_for(part));
    return operand;
}

Place Program::start_for(uint32_t number, Symbol symbol) const {
    // Where each test leads once the tests of labels, and those that cannot change the end, are skipped.
    const Class& of = classes_[number];
    std::vector<Place> starts;
    const auto start_of = [&](Place place) { return place <= kMatch ? place : starts[place - of.least]; };
    for (Place place = of.least; place <= of.entry; ++place) {
        poll_cancel();
        const Test& each = test(place);
        const Place passed = start_of(each.on_pass);
        const Place failed = start_of(each.on_fail);
        Place start = passed == failed ? passed : place;
        if (each.kind == Test::Kind::Label) start = each.passes_label(symbol) ? passed : failed;
        if (place == of.entry) return start;
        starts.push_back(start);
    }
    return of.entry;
}

}  // namespace gm::pattern
