// The syntax tree of a graphquery: nodes and edges, each with a condition that speaks of it alone.
//
//     Pattern pattern;    // (a:C|N {charge: 1})-[:double]-(b)
//     const uint32_t a = pattern.add_node("a", all_of({any_of({has_label("C"), has_label("N")}),
//                                                      property_is("charge", integer(1))}));
//     pattern.add_edge(a, pattern.add_node("b"), has_label("double"));
//
// A condition is true, false or unknown, as in SQL, and an element matches only where it is true.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "graph/graph.hpp"
#include "graph/property_value.hpp"

namespace gm::pattern {

struct Pattern;

inline Literal integer(int64_t value) {
    return Literal(PropertyValue::of_integer(value));
}
inline Literal boolean(bool value) {
    return Literal(PropertyValue::of_boolean(value));
}
inline Literal text(std::string_view value) {
    return Literal(PropertyValue::of_text(value));
}

// What a condition compares.
struct Term {
    enum class Kind : uint8_t { Constant, Property, Id, Label, Degree };

    Kind kind = Kind::Constant;
    std::string key;  // of a property
    Literal value;
};

Term constant(Literal value);
Term property(std::string key);
Term node_id();
Term own_label();
Term degree();

enum class Comparison : uint8_t {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    StartsWith,
    EndsWith,
    Contains
};

// Make one with the functions below. The default is true.
struct Condition {
    enum class Kind : uint8_t { And, Or, Not, HasLabel, Compare, In, IsNull, Exists };

    Kind kind = Kind::And;
    Comparison comparison = Comparison::Equal;
    uint32_t start = 0;                      // Exists: the node of `pattern` that is the condition's own
    std::vector<Condition> parts;            // And, Or, Not
    std::vector<Term> terms;                 // Compare: two. In: one, and then constants. IsNull: one.
    std::string label;                       // HasLabel
    std::shared_ptr<const Pattern> pattern;  // Exists

    bool is_always_true() const { return kind == Kind::And && parts.empty(); }
    // The conditions that must all hold: the parts of an And, or else itself.
    std::span<const Condition> conjuncts() const {
        return kind == Kind::And ? std::span(parts) : std::span(this, 1);
    }
};

Condition all_of(std::vector<Condition> parts);  // true if there are none
Condition any_of(std::vector<Condition> parts);  // false if there are none
Condition negation(Condition part);
Condition has_label(std::string label);
Condition compare(Term left, Comparison comparison, Term right);
Condition property_is(std::string key, Literal value);
Condition is_in(Term term, std::vector<Literal> values);
Condition is_null(Term term);
// For a node: the pattern has a mapping that takes `start` to it. That mapping is one-to-one in itself, and
// may use any nodes and edges of the outer one.
Condition exists(Pattern pattern, uint32_t start = 0);

struct PatternNode {
    std::string name;  // its key in a mapping; empty if it is anonymous
    Condition condition;
};

struct PatternEdge {
    uint32_t from;
    uint32_t to;
    Direction direction;  // as seen from `from`; None for either
    std::string name;
    Condition condition;
};

// Names that are not empty must differ, from those of the patterns around this one too.
struct Pattern {
    std::vector<PatternNode> nodes;
    std::vector<PatternEdge> edges;

    uint32_t add_node(std::string name = {}, Condition condition = {});
    void add_edge(uint32_t from, uint32_t to, Condition condition = {},
                  Direction direction = Direction::None);
};

// Each node's key in a mapping: its name, or else the next of _1, _2 and so on that no node is called.
std::vector<std::string> node_ids(const Pattern& pattern);

}  // namespace gm::pattern
