#include "query/conditions/program.hpp"

#include <array>
#include <cstring>
#include <tuple>

#include "base/cancel.hpp"
#include "query/conditions/compile.hpp"
#include "query/syntax/text.hpp"

namespace gm::pattern {
namespace {

static_assert(StringTable::kAbsent + 1 == 0);

// Any order will do in which equal values lie together. Missing ones come first.
bool value_less(const PropertyValue& a, const PropertyValue& b) {
    return std::tuple(a.kind(), a.word(), a.text()) < std::tuple(b.kind(), b.word(), b.text());
}

// Nothing if it is unknown. As in Cypher, values of different types are unequal, and have no order.
std::optional<bool> compared(const PropertyValue& a, Comparison comparison, const PropertyValue& b) {
    if (a.is_missing() || b.is_missing()) return std::nullopt;
    if (comparison <= Comparison::NotEqual) return (a == b) == (comparison == Comparison::Equal);
    if (comparison >= Comparison::StartsWith) {
        if (!a.is_text() || !b.is_text()) return std::nullopt;
        if (comparison == Comparison::StartsWith) return a.text().starts_with(b.text());
        if (comparison == Comparison::EndsWith) return a.text().ends_with(b.text());
        // Unlike find(), this takes linear time on any text.
        return b.text().empty() ||
               memmem(a.text().data(), a.text().size(), b.text().data(), b.text().size()) != nullptr;
    }
    const std::partial_ordering order = gm::compare(a, b);
    if (order == std::partial_ordering::unordered) return std::nullopt;
    if (comparison == Comparison::Less) return std::is_lt(order);
    if (comparison == Comparison::LessOrEqual) return std::is_lteq(order);
    return comparison == Comparison::Greater ? std::is_gt(order) : std::is_gteq(order);
}

bool is_label_list(const Condition& condition) {
    const auto is_label = [](const Condition& part) { return part.kind == Condition::Kind::HasLabel; };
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

// An id is text, but is often a number in the table that it came from. So it equals a number that it spells,
// and is ordered with numbers as one.
void let_id_meet_numbers(Test& test) {
    const auto spell = [](Literal& value) {
        if (value.value().is_number()) value = text(plain_text(value.value()));
    };
    if (test.left.kind == Operand::Kind::Id) std::ranges::for_each(test.values, spell);
    for (const auto& [id, other] : {std::pair(&test.left, &test.right), std::pair(&test.right, &test.left)}) {
        if (id->kind != Operand::Kind::Id || !other->value.value().is_number()) continue;
        if (test.comparison <= Comparison::NotEqual) {
            spell(other->value);
        } else {
            id->kind = Operand::Kind::IdAsNumber;
        }
    }
}

}  // namespace

bool Test::passes(const PropertyValue& a, const PropertyValue& b) const {
    if (kind == Kind::Compare) return compared(a, comparison, b) == !negated;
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
    Test& test = tests_.emplace_back(test_for(condition));
    test.negated = negated;
    test.on_pass = on_pass;
    test.on_fail = on_fail;
    return tests_.size() + 1;
}

Test Program::test_for(const Condition& condition) {
    using Kind = Condition::Kind;
    Test test;
    if (condition.kind == Kind::Exists) {
        test.kind = Test::Kind::Exists;
        test.subquery = subqueries_.size();
        subqueries_.push_back(compile_subquery(condition.pattern, condition.start));
    } else if (condition.terms.empty()) {
        for (const Condition& part : condition.kind == Kind::Or ? condition.parts : condition.conjuncts())
            test.symbols.push_back(labels_.intern(part.label) + 1);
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
        let_id_meet_numbers(test);
        cancellable_sort(test.values,
                         [](const Literal& a, const Literal& b) { return value_less(a.value(), b.value()); });
    }
    return test;
}

Operand Program::operand_for(const Term& term) {
    static constexpr std::array kKinds{Operand::Kind::Constant, Operand::Kind::Property, Operand::Kind::Id,
                                       Operand::Kind::Label, Operand::Kind::Degree};
    Operand operand{kKinds.at(static_cast<size_t>(term.kind)), 0, term.value};
    if (term.kind == Term::Kind::Property) {
        operand.key = std::ranges::find(keys_, term.key) - keys_.begin();
        if (operand.key == keys_.size()) keys_.push_back(term.key);
    }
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
