#include "query/syntax/pattern.hpp"

#include <utility>

#include "base/cancel.hpp"
#include "base/string_table.hpp"

namespace gm::pattern {
namespace {

Condition of_kind(Condition::Kind kind) {
    Condition condition;
    condition.kind = kind;
    return condition;
}

// Parts of the same kind are spliced in, so that equal conditions mostly have equal trees.
Condition joined(Condition::Kind kind, std::vector<Condition> parts) {
    if (parts.size() == 1) return std::move(parts[0]);
    Condition all = of_kind(kind);
    if (std::ranges::find(parts, kind, &Condition::kind) == parts.end()) {
        all.parts = std::move(parts);
        return all;
    }
    all.parts.reserve(parts.size());
    for (Condition& part : parts) {
        poll_cancel();
        if (part.kind == kind) {
            std::ranges::move(part.parts, std::back_inserter(all.parts));
        } else {
            all.parts.push_back(std::move(part));
        }
    }
    if (all.parts.size() == 1) return std::move(all.parts[0]);
    return all;
}

Term term_of(Term::Kind kind, Element element = {}) {
    Term term;
    term.kind = kind;
    term.element = element;
    return term;
}

Term around(Term::Kind kind, Term part) {
    Term term = term_of(kind);
    term.parts.push_back(std::move(part));
    return term;
}

void for_each_element(const Term& term, const std::function<void(Element)>& visit) {
    poll_cancel();
    if (term.reads_element()) visit(term.element);
    for (const Term& part : term.parts) for_each_element(part, visit);
}

}  // namespace

Term constant(Literal value) {
    Term term;
    term.value = std::move(value);
    return term;
}

Term property(std::string key, Element element) {
    Term term = term_of(Term::Kind::Property, element);
    term.key = std::move(key);
    return term;
}

Term node_id(Element element) {
    return term_of(Term::Kind::Id, element);
}

Term own_label(Element element) {
    return term_of(Term::Kind::Label, element);
}

Term degree(Element element) {
    return term_of(Term::Kind::Degree, element);
}

Term whole(Element element) {
    return term_of(Term::Kind::Whole, element);
}

Term negative(Term term) {
    return around(Term::Kind::Negative, std::move(term));
}

Term absolute(Term term) {
    return around(Term::Kind::Absolute, std::move(term));
}

// A long sum stays one level deep, so nothing that walks it needs a deep stack.
Term arithmetic(Term left, Operator joined_by, Term right) {
    const bool goes_on =
        left.kind == Term::Kind::Arithmetic && precedence(left.parts[1].joined_by) == precedence(joined_by);
    Term all = goes_on ? std::move(left) : around(Term::Kind::Arithmetic, std::move(left));
    all.parts.emplace_back(std::move(right)).joined_by = joined_by;
    return all;
}

Term configuration(Term::Kind kind, const std::array<Element, 4>& nodes) {
    Term term = term_of(kind);
    for (const Element node : nodes) term.parts.push_back(whole(node));
    return term;
}

int precedence(Operator of) {
    if (of == Operator::Power) return 3;
    return of == Operator::Add || of == Operator::Subtract ? 1 : 2;
}

Condition all_of(std::vector<Condition> parts) {
    return joined(Condition::Kind::And, std::move(parts));
}

Condition any_of(std::vector<Condition> parts) {
    return joined(Condition::Kind::Or, std::move(parts));
}

Condition negation(Condition part) {
    if (part.kind == Condition::Kind::Not) return std::move(part.parts[0]);
    Condition condition = of_kind(Condition::Kind::Not);
    condition.parts.push_back(std::move(part));
    return condition;
}

Condition has_label(std::string label, Element element) {
    Condition condition = of_kind(Condition::Kind::HasLabel);
    condition.element = element;
    condition.label = std::move(label);
    return condition;
}

Condition compare(Term left, Comparison comparison, Term right) {
    Condition condition = of_kind(Condition::Kind::Compare);
    condition.comparison = comparison;
    condition.terms.reserve(2);
    condition.terms.push_back(std::move(left));
    condition.terms.push_back(std::move(right));
    return condition;
}

Condition property_is(std::string key, Literal value) {
    return compare(property(std::move(key)), Comparison::Equal, constant(std::move(value)));
}

Condition is_in(Term term, std::vector<Literal> values) {
    Condition condition = of_kind(Condition::Kind::In);
    condition.terms.reserve(values.size() + 1);
    condition.terms.push_back(std::move(term));
    for (Literal& value : values) condition.terms.push_back(constant(std::move(value)));
    return condition;
}

// A constant is decided at once, so that "$x IS NULL OR id(n) = $x" still pins its node.
Condition is_null(Term term) {
    if (term.kind == Term::Kind::Constant) return term.value.value().is_missing() ? all_of({}) : any_of({});
    Condition condition = of_kind(Condition::Kind::IsNull);
    condition.terms.push_back(std::move(term));
    return condition;
}

Condition exists(Pattern pattern, uint32_t start) {
    return exists(std::move(pattern), std::vector<Anchor>{{start, {}}});
}

Condition exists(Pattern pattern, std::vector<Anchor> anchors) {
    Condition condition = of_kind(Condition::Kind::Exists);
    condition.pattern = std::make_shared<const Pattern>(std::move(pattern));
    condition.anchors = std::move(anchors);
    return condition;
}

void for_each_element(const Condition& condition, const std::function<void(Element)>& visit) {
    poll_cancel();
    if (condition.kind == Condition::Kind::HasLabel) visit(condition.element);
    for (const Term& term : condition.terms) for_each_element(term, visit);
    for (const Condition& part : condition.parts) for_each_element(part, visit);
    for (const Anchor& anchor : condition.anchors) visit(anchor.outer);
    if (!condition.pattern) return;
    for (const Condition& inner : condition.pattern->joint) {
        for_each_element(inner, [&](Element element) {
            if (element.outwards-- > 0) visit(element);
        });
    }
}

uint32_t Pattern::add_node(std::string name, Condition condition) {
    nodes.push_back({std::move(name), std::move(condition)});
    return nodes.size() - 1;
}

void Pattern::add_edge(uint32_t from, uint32_t to, Condition condition, Direction direction) {
    edges.push_back({from, to, direction, {}, std::move(condition), std::nullopt});
}

std::vector<std::string> node_ids(const Pattern& pattern) {
    std::optional<StringTable> taken;
    for (const PatternNode& node : pattern.nodes) {
        poll_cancel();
        if (node.name.starts_with('_')) (taken ? *taken : taken.emplace()).intern(node.name);
    }
    std::vector<std::string> ids;
    ids.reserve(pattern.nodes.size());
    uint32_t generated = 0;
    for (const PatternNode& node : pattern.nodes) {
        std::string& id = ids.emplace_back(node.name);
        if (!id.empty()) continue;
        do {
            id = "_" + std::to_string(++generated);
        } while (taken && taken->find(id) != StringTable::kAbsent);
    }
    return ids;
}

bool is_named(const PatternEdge& edge) {
    const bool is_made_up = edge.name.size() > 2 && edge.name.starts_with("_e") &&
                            edge.name.find_first_not_of("0123456789", 2) == std::string::npos;
    return !edge.name.empty() && !is_made_up;
}

}  // namespace gm::pattern
