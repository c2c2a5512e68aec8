#include "chemistry/query/conditions.hpp"

#include <map>

#include "base/cancel.hpp"
#include "query/conditions/implied.hpp"

namespace gm::chemistry {
namespace {

using pattern::all_of;
using pattern::any_of;
using pattern::Comparison;
using pattern::Term;

// A metal between two rings of eight has this many neighbours.
constexpr int kMostNeighbours = 16;

bool tests_chemistry(const Condition& condition) {
    poll_cancel();
    return std::ranges::any_of(condition.terms, is_chemistry_key, &Term::key) ||
           std::ranges::any_of(condition.parts, tests_chemistry);
}

}  // namespace

Condition is_element(const Element& element) {
    return element.number() == kAnyAtom ? pattern::is_null(pattern::own_label())
                                        : pattern::has_label(std::string(element.symbol));
}

Condition is_aromatic(bool aromatic) {
    return pattern::property_is(key::kAromatic, pattern::boolean(aromatic));
}

Condition has_isotope(int mass) {
    Condition none = pattern::is_null(pattern::property(key::kIsotope));
    if (mass == 0) return none;
    return all_of(
        {pattern::negation(std::move(none)), pattern::property_is(key::kIsotope, pattern::integer(mass))});
}

Condition within(const Term& term, CountRange range) {
    const auto is = [&](Comparison comparison, int count) {
        return pattern::compare(term, comparison, pattern::constant(pattern::integer(count)));
    };
    if (range.most == range.least) return is(Comparison::Equal, range.least);
    if (!range.most) return is(Comparison::GreaterOrEqual, range.least);
    return all_of({is(Comparison::GreaterOrEqual, range.least), is(Comparison::LessOrEqual, *range.most)});
}

Condition other_connections_within(const Term& part, CountRange range) {
    std::vector<Condition> cases;
    for (int count = 0; count <= kMostNeighbours; ++count) {
        const CountRange whole{range.least + count,
                               range.most ? std::optional(*range.most + count) : std::nullopt};
        cases.push_back(all_of(
            {within(part, CountRange::exactly(count)), within(pattern::property(key::kConnections), whole)}));
    }
    return any_of(std::move(cases));
}

Condition neighbours_within(const Condition& bond, const Condition& atom, CountRange range) {
    const auto at_least = [&](int count) {
        if (count == 0) return Condition();
        if (count > kMostNeighbours) return any_of({});
        Pattern star;
        star.add_node();
        while (count-- > 0) star.add_edge(0, star.add_node({}, atom), bond);
        return pattern::exists(std::move(star));
    };
    if (!range.most) return at_least(range.least);
    return all_of({at_least(range.least), pattern::negation(at_least(*range.most + 1))});
}

bool implies_aliphatic(const Condition& atom) {
    poll_cancel();
    switch (atom.kind) {
        case Condition::Kind::And:
            return std::ranges::any_of(atom.parts, implies_aliphatic);
        case Condition::Kind::Or:
            return std::ranges::all_of(atom.parts, implies_aliphatic);
        case Condition::Kind::HasLabel:
            return !may_ever_be_aromatic(*find_element(atom.label));
        case Condition::Kind::Compare:
            return atom.terms[0].key == key::kAromatic && !atom.terms[1].value.value().boolean();
        case Condition::Kind::Exists:
            return implies_aliphatic(atom.pattern->nodes[atom.anchors[0].inner].condition);
        default:
            return false;
    }
}

Pattern with_hydrogens_merged(const Pattern& drawn, const std::vector<bool>& merged) {
    std::vector<int> hydrogens(drawn.nodes.size());
    for (const pattern::PatternEdge& edge : drawn.edges) {
        hydrogens[edge.from] += merged[edge.to] ? 1 : 0;
        hydrogens[edge.to] += merged[edge.from] ? 1 : 0;
    }
    Pattern result;
    std::vector<uint32_t> number(drawn.nodes.size());
    for (uint32_t node = 0; node < drawn.nodes.size(); ++node) {
        poll_cancel();
        if (merged[node]) continue;
        Condition condition = drawn.nodes[node].condition;
        if (hydrogens[node] > 0)
            condition = all_of(
                {std::move(condition), within(pattern::property(key::kHydrogens), {hydrogens[node], {}})});
        number[node] = result.add_node(drawn.nodes[node].name, std::move(condition));
    }
    for (const pattern::PatternEdge& edge : drawn.edges) {
        if (!merged[edge.from] && !merged[edge.to])
            result.add_edge(number[edge.from], number[edge.to], edge.condition);
    }
    return result;
}

// The matcher counts like atoms without listing their orders, which it can do only while they stay alike. So
// all atoms of one element get the test, and the rarest element makes that cheapest.
void require_chemistry(Pattern& pattern) {
    if (pattern.nodes.empty() || needs_chemistry(pattern)) return;
    std::map<pattern::Texts, std::vector<uint32_t>> alike;
    for (uint32_t node = 0; node < pattern.nodes.size(); ++node) {
        poll_cancel();
        alike[pattern::implied_labels(pattern.nodes[node].condition)].push_back(node);
    }
    const auto rarest = std::ranges::min_element(
        alike, {}, [](const auto& each) { return std::pair(each.second.size(), each.second[0]); });
    for (const uint32_t node : rarest->second) {
        Condition& atom = pattern.nodes[node].condition;
        atom = all_of({std::move(atom), within(pattern::property(key::kHydrogens), {0, {}})});
    }
}

bool needs_chemistry(const Pattern& pattern) {
    return std::ranges::any_of(pattern.nodes, tests_chemistry, &pattern::PatternNode::condition);
}

bool is_chemistry_key(std::string_view name) {
    constexpr std::array<std::string_view, 6> kKeys = {key::kAromatic, key::kConnections, key::kHydrogens,
                                                       key::kRings,    key::kRingSize,    key::kValence};
    return std::ranges::find(kKeys, name) != kKeys.end();
}

}  // namespace gm::chemistry
