// The syntax tree of a graphquery. Its nodes and edges, the *elements*, each have an *own* condition, which
// speaks of that element alone. Any other condition is *joint*, and belongs to the whole pattern.
//
//     Pattern pattern;    // (a:C|N {charge: 1})-[:double]-(b)
//     const uint32_t a = pattern.add_node("a", all_of({any_of({has_label("C"), has_label("N")}),
//                                                      property_is("charge", integer(1))}));
//     const uint32_t b = pattern.add_node("b");
//     pattern.add_edge(a, b, has_label("double"));
//                         // WHERE a.mass < b.mass
//     pattern.joint.push_back(compare(property("mass", Element::node(a)), Comparison::Less,
//                                     property("mass", Element::node(b))));
//
// A condition is true, false or unknown, as in SQL, and an element matches only where it is true.
#pragma once

#include <array>
#include <functional>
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

// The node or edge that a part of a condition speaks of. An own condition has only Own, and a joint one none.
struct Element {
    enum class Kind : uint8_t { Own, Node, Edge };

    Kind kind = Kind::Own;
    uint8_t outwards = 0;  // within an EXISTS, 1 for the pattern around it, 2 for the one around that
    uint32_t number = 0;

    static Element node(uint32_t number) { return {Kind::Node, 0, number}; }
    static Element edge(uint32_t number) { return {Kind::Edge, 0, number}; }
    bool operator==(const Element&) const = default;
};

enum class Operator : char {
    Add = '+',
    Subtract = '-',
    Multiply = '*',
    Divide = '/',
    Modulo = '%',
    Power = '^'
};

// What a condition compares.
struct Term {
    // Whole is the element itself, which can only be equal to another or not.
    enum class Kind : uint8_t {
        Constant,
        Property,
        Id,
        Label,
        Degree,
        Whole,
        Negative,
        Absolute,
        Arithmetic,
        Chirality,
        Stereo
    };

    Kind kind = Kind::Constant;
    Operator joined_by = Operator::Add;  // to the parts before it, if it is a part of an Arithmetic
    Element element;
    std::string key;  // of a property
    Literal value;
    // Negative, Absolute: one. Arithmetic: two or more, worked out from left to right, whose operators bind
    // equally tightly. Chirality, Stereo: four whole nodes.
    std::vector<Term> parts;

    bool is_configuration() const { return kind == Kind::Chirality || kind == Kind::Stereo; }
    bool reads_element() const { return kind >= Kind::Property && kind <= Kind::Whole; }
};

Term constant(Literal value);
Term property(std::string key, Element element = {});
Term node_id(Element element = {});
Term own_label(Element element = {});
Term degree(Element element = {});
Term whole(Element element);
Term negative(Term term);
Term absolute(Term term);
Term arithmetic(Term left, Operator joined_by, Term right);
// Of a molecule, as chemistry/stored.hpp defines them. The kind is Chirality or Stereo.
Term configuration(Term::Kind kind, const std::array<Element, 4>& nodes);

// 1 for + and -, 2 for *, / and %, and 3 for ^.
int precedence(Operator of);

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

// A node that the pattern of an EXISTS shares with the pattern around it.
struct Anchor {
    uint32_t inner;
    Element outer;
};

// Make one with the functions below. The default is true.
struct Condition {
    enum class Kind : uint8_t { And, Or, Not, HasLabel, Compare, In, IsNull, Exists };

    Kind kind = Kind::And;
    Comparison comparison = Comparison::Equal;
    Element element;                         // HasLabel
    std::vector<Condition> parts;            // And, Or, Not
    std::vector<Term> terms;                 // Compare: two. In: one, and then constants. IsNull: one.
    std::string label;                       // HasLabel
    std::shared_ptr<const Pattern> pattern;  // Exists
    std::vector<Anchor> anchors;             // Exists: ascending. In an own condition, just one.

    bool is_always_true() const { return kind == Kind::And && parts.empty(); }
    // The conditions that must all hold: the parts of an And, or else itself.
    std::span<const Condition> conjuncts() const {
        return kind == Kind::And ? std::span(parts) : std::span(this, 1);
    }
};

Condition all_of(std::vector<Condition> parts);  // true if there are none
Condition any_of(std::vector<Condition> parts);  // false if there are none
Condition negation(Condition part);
Condition has_label(std::string label, Element element = {});
Condition compare(Term left, Comparison comparison, Term right);
Condition property_is(std::string key, Literal value);
Condition is_in(Term term, std::vector<Literal> values);
Condition is_null(Term term);
// For a node: the pattern has a mapping that takes `start` to it. That mapping is one-to-one in itself, and
// may use any nodes and edges of the outer one.
Condition exists(Pattern pattern, uint32_t start = 0);
// The same for a joint condition. The pattern's own joint conditions may speak of elements further out.
Condition exists(Pattern pattern, std::vector<Anchor> anchors);

// Visits the elements that a joint condition speaks of, some of them more than once. Those that an EXISTS
// within it has to itself are left out.
void for_each_element(const Condition& condition, const std::function<void(Element)>& visit);

struct PatternNode {
    std::string name;  // its key in a mapping; empty if it is anonymous
    Condition condition;
};

// The number of edges in a path of variable length.
struct Length {
    static constexpr uint32_t kUnbounded = UINT32_MAX;

    uint32_t least = 1;
    uint32_t most = kUnbounded;
};

struct PatternEdge {
    uint32_t from;
    uint32_t to;
    Direction direction;  // as seen from `from`; None for either
    std::string name;
    Condition condition;
    // With a length it is no edge of a match, but a test that there is a path whose edges all meet the
    // condition. No joint condition may speak of it.
    std::optional<Length> length;
};

// Names that are not empty must differ, from those of the patterns around this one too.
struct Pattern {
    std::vector<PatternNode> nodes;
    std::vector<PatternEdge> edges;
    std::vector<Condition> joint;  // all must hold

    uint32_t add_node(std::string name = {}, Condition condition = {});
    void add_edge(uint32_t from, uint32_t to, Condition condition = {},
                  Direction direction = Direction::None);
};

// Each node's key in a mapping: its name, or else the next of _1, _2 and so on that no node is called.
std::vector<std::string> node_ids(const Pattern& pattern);

// False for an edge without a name, or with one that the printer made up: _e and digits.
bool is_named(const PatternEdge& edge);

}  // namespace gm::pattern
