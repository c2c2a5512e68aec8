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
    Condition whole = of_kind(kind);
    whole.parts.reserve(parts.size());
    for (Condition& part : parts) {
        poll_cancel();
        if (part.kind == kind) {
            std::ranges::move(part.parts, std::back_inserter(whole.parts));
        } else {
            whole.parts.push_back(std::move(part));
        }
    }
    if (whole.parts.size() == 1) return std::move(whole.parts[0]);
    return whole;
}

}  // namespace

Term constant(Literal value) {
    return {Term::Kind::Constant, {}, std::move(value)};
}

Term property(std::string key) {
    return {Term::Kind::Property, std::move(key), {}};
}

Term node_id() {
    return {Term::Kind::Id, {}, {}};
}

Term own_label() {
    return {Term::Kind::Label, {}, {}};
}

Term degree() {
    return {Term::Kind::Degree, {}, {}};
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

Condition has_label(std::string label) {
    Condition condition = of_kind(Condition::Kind::HasLabel);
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
    Condition condition = of_kind(Condition::Kind::Exists);
    condition.pattern = std::make_shared<const Pattern>(std::move(pattern));
    condition.start = start;
    return condition;
}

uint32_t Pattern::add_node(std::string name, Condition condition) {
    nodes.push_back({std::move(name), std::move(condition)});
    return nodes.size() - 1;
}

void Pattern::add_edge(uint32_t from, uint32_t to, Condition condition, Direction direction) {
    edges.push_back({from, to, direction, {}, std::move(condition)});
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

}  // namespace gm::pattern
