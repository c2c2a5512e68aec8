// The own conditions of a pattern's nodes, or those of its edges, or its joint conditions, compiled to tests
// and jumps.
//
// Elements with the same condition form a *class*. A condition matters only for whether it is true, so each
// NOT is pushed down to the tests, where a test and its negation both fail on a missing value. Only AND and
// OR are then left, and they become jumps. Cheap tests come first. "NOT (n.x < 3 AND n:C)" gives
//
//     3: the label is not C    yes: match   no: go to 2
//     2: x < 3 is false        yes: match   no: fail
//
// Most of a condition is usually settled by the label, so start_for() runs that part once for each label.
// Here an N matches with no test, and a C starts at 2.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "base/bit_set.hpp"
#include "base/string_table.hpp"
#include "query/conditions/skeleton.hpp"
#include "query/syntax/pattern.hpp"

namespace gm::pattern {

// The number of a test, or one of the two ends. A jump goes to a lesser place.
using Place = uint32_t;
inline constexpr Place kFail = 0;
inline constexpr Place kMatch = 1;

// A label by its number among those that the conditions name, counted from 1. Any other is 0, and so is none.
using Symbol = uint32_t;

// A term, with numbers for names.
struct Operand {
    Term::Kind kind = Term::Kind::Constant;
    Operator joined_by = Operator::Add;
    bool of_node = true;
    Element element;
    uint32_t key = 0;  // of a property, its number in Program::keys()
    Literal value;
    std::vector<Operand> parts;
};

struct Test {
    enum class Kind : uint8_t { Label, Compare, In, IsNull, Exists };

    Kind kind = Kind::Label;
    bool negated = false;
    Comparison comparison = Comparison::Equal;
    // Compare: the outcome for two integers or booleans, the usual case, if the first is less, equal or
    // greater.
    std::array<bool, 3> by_order{};
    Place on_pass = kMatch;
    Place on_fail = kFail;
    uint32_t subquery = 0;         // Exists
    Operand left, right;           // Label: `left` tells whose
    std::vector<Element> anchors;  // Exists: the outer ones, in the order of the subquery's
    std::vector<Symbol> symbols;   // Label: ascending
    std::vector<Literal> values;   // In: in the order of value_less()

    bool passes_label(Symbol symbol) const { return std::ranges::binary_search(symbols, symbol) != negated; }
    // For Compare, In and IsNull, given the operands' values.
    bool passes(const PropertyValue& a, const PropertyValue& b) const {
        const bool are_words =
            a.kind() == b.kind() && (a.kind() == PropertyValue::Kind::Integer || a.is_boolean());
        return are_words ? by_order[(a.word() > b.word() ? 1 : 0) + (a.word() >= b.word() ? 1 : 0)]
                         : passes_any(a, b);
    }
    bool passes_any(const PropertyValue& a, const PropertyValue& b) const;
};

class Program {
public:
    struct Key {
        std::string name;
        bool of_node;
    };

    // `own` tells what the element of an own condition is. For joint conditions it is Own.
    explicit Program(Element::Kind own) : own_(own) {}
    Element::Kind own() const { return own_; }

    void reserve(size_t conditions) {
        classes_.reserve(conditions);
        tests_.reserve(conditions);
    }

    // The number of the condition's class. With `apart`, that is a new one, which no other element will join.
    uint32_t add(const Condition& condition, bool apart = false);

    uint32_t class_count() const { return classes_.size(); }
    // It lies in the pattern that was compiled.
    const Condition& condition(uint32_t number) const { return *classes_[number].condition; }
    const Test& test(Place place) const { return tests_[place - 2]; }

    uint32_t symbol_count() const { return labels_.size() + 1; }
    Symbol symbol_of(std::string_view label) const {
        // Every label of every target comes here, and most are settled by their first byte.
        return !label.empty() && !initials_.contains(static_cast<uint8_t>(label[0]))
                   ? 0
                   : labels_.find(label) + 1;
    }
    std::string_view label_of(Symbol symbol) const { return labels_[symbol - 1]; }
    Place entry(uint32_t number) const { return classes_[number].entry; }
    // For an own condition, the first test that an element with this label needs, or an end if the label
    // settles it.
    Place start_for(uint32_t number, Symbol symbol) const;

    const std::vector<Key>& keys() const { return keys_; }
    const std::vector<Skeleton>& subqueries() const { return subqueries_; }

private:
    struct Class {
        const Condition* condition;
        Place least;  // of its tests, which lie together
        Place entry;
    };

    Place emit(const Condition& condition, bool negated, Place on_pass, Place on_fail);
    void describe(Test& test, const Condition& condition);
    bool is_node(Element element) const {
        return (element.kind == Element::Kind::Own ? own_ : element.kind) == Element::Kind::Node;
    }
    Operand operand_for(const Term& term);

    Element::Kind own_;
    std::vector<Class> classes_;
    StringTable class_keys_;
    std::vector<Test> tests_;
    StringTable labels_;
    BitSet<4> initials_;  // the first bytes of those
    std::vector<Key> keys_;
    std::vector<Skeleton> subqueries_;
};

}  // namespace gm::pattern
