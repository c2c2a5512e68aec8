#include "support/pattern_oracle.hpp"

#include <functional>
#include <set>

#include "graph/builder.hpp"
#include "graph/properties.hpp"

namespace gm::test {
namespace {

using namespace pattern;  // NOLINT(google-build-using-namespace)

std::string random_label(Random& random, bool of_node) {
    return {static_cast<char>(of_node ? 'A' + random.below(3) : 'p' + random.below(2))};
}

Pattern random_pattern_within(Random& random, uint32_t nodes, int depth, bool named);

Condition random_condition(Random& random, bool of_node, int depth) {
    const auto number = [&] { return random.below(12) == 0 ? Literal() : integer(random.below(3)); };
    const auto key = [&] { return property(random.below(2) == 0 ? "x" : "y"); };
    const auto part = [&] { return random_condition(random, of_node, depth - 1); };
    const auto order = [&] { return static_cast<Comparison>(random.below(6)); };
    switch (random.below(depth > 0 ? 14 : 8)) {
        case 0:
        case 1:
            return has_label(random_label(random, of_node));
        case 2:
            return any_of(
                {has_label(random_label(random, of_node)), has_label(random_label(random, of_node))});
        case 3:
        case 4:
            return compare(key(), order(), random.below(5) == 0 ? key() : constant(number()));
        case 5:
            return is_in(key(), {number(), number()});
        case 6:
            return is_null(random.below(3) == 0 ? own_label() : key());
        case 7:
            if (!of_node) return is_in(own_label(), {text(random_label(random, false))});
            if (random.below(2) == 0) return compare(degree(), order(), constant(number()));
            return is_in(node_id(), {text("0"), text(std::to_string(random.below(9))), text("3")});
        case 8:
            return all_of({part(), part()});
        case 9:
        case 10:
            return any_of({part(), part()});
        case 11:
            return negation(part());
        default:
            if (!of_node) return negation(part());
            const uint32_t nodes = 1 + random.below(3);
            return exists(random_pattern_within(random, nodes, depth - 1, false), random.below(nodes));
    }
}

// It draws on a few conditions, so that some elements share one and the pattern has symmetries.
Pattern random_pattern_within(Random& random, uint32_t nodes, int depth, bool named) {
    const auto pool = [&](bool of_node) {
        std::vector<Condition> conditions(random.below(3));
        while (conditions.empty() || (conditions.size() < 4 && random.below(2) == 0))
            conditions.push_back(random_condition(random, of_node, depth));
        return conditions;
    };
    const std::vector<Condition> of_nodes = pool(true);
    const std::vector<Condition> of_edges = pool(false);
    Pattern pattern;
    for (uint32_t node = 0; node < nodes; ++node)
        pattern.add_node(named ? "n" + std::to_string(node) : "", of_nodes[random.below(of_nodes.size())]);
    const uint64_t arrows = random.below(3);  // none, all or some
    for (uint64_t edges = random.below(nodes + 2); edges > 0; --edges) {
        const uint32_t from = random.below(nodes);
        const uint32_t to = random.below(nodes);
        if (from == to && random.below(4) != 0) continue;
        const uint64_t direction = arrows == 0 ? 0 : arrows == 1 ? 1 + random.below(2) : random.below(3);
        pattern.add_edge(from, to, of_edges[random.below(of_edges.size())],
                         static_cast<Direction>(direction));
    }
    return pattern;
}

// 0 is false, 1 unknown and 2 true, so that AND is the least and OR the greatest.
constexpr int kUnknown = 1;
constexpr int kTrue = 2;

class BruteForce {
public:
    BruteForce(const Graph& target, const PatternRules& rules)
        : target_(target), rules_(rules), properties_(target), edges_(properties_.edges()) {}

    std::map<Mapping, std::string> mappings(const Pattern& pattern, bool induced, uint32_t start,
                                            Node image) const {
        std::map<Mapping, std::string> found;
        Mapping mapping;
        const std::function<void()> extend = [&] {
            if (mapping.size() == pattern.nodes.size()) {
                if (const auto name = subgraph(pattern, mapping, induced)) found[mapping] = *name;
                return;
            }
            for (Node node = 0; node < target_.node_count(); ++node) {
                if ((mapping.size() == start && node != image) || std::ranges::count(mapping, node) > 0 ||
                    truth(pattern.nodes[mapping.size()].condition, node, true) != kTrue)
                    continue;
                mapping.push_back(node);
                extend();
                mapping.pop_back();
            }
        };
        extend();
        return found;
    }

private:
    // Tries every way to give each edge one of its own, and names the least.
    std::optional<std::string> subgraph(const Pattern& pattern, const Mapping& mapping, bool induced) const {
        std::optional<std::set<uint32_t>> least;
        std::set<uint32_t> used;
        const std::function<void(size_t)> assign = [&](size_t next) {
            if (next == pattern.edges.size()) {
                if ((!induced || leaves_none(pattern, mapping, used)) && (!least || used < *least))
                    least = used;
                return;
            }
            for (const NumberedEdge& edge : edges_) {
                if (!serves(edge, pattern.edges[next], mapping) || !used.insert(edge.number).second) continue;
                assign(next + 1);
                used.erase(edge.number);
            }
        };
        assign(0);
        if (!least) return std::nullopt;
        std::string name;
        for (const Node node : std::set(mapping.begin(), mapping.end())) name += std::to_string(node) + " ";
        for (const uint32_t edge : *least) name += induced ? "" : "e" + std::to_string(edge);
        return name;
    }

    static bool joins(const Edge& edge, Node a, Node b) {
        return std::minmax(edge.source, edge.target) == std::minmax(a, b);
    }

    bool has_arrow(const PatternEdge& edge) const {
        return rules_.directed && target_.directed() && edge.direction != Direction::None;
    }

    bool serves(const NumberedEdge& edge, const PatternEdge& wanted, const Mapping& mapping) const {
        return joins(edge, mapping[wanted.from], mapping[wanted.to]) &&
               (!has_arrow(wanted) ||
                edge.source == mapping[wanted.direction == Direction::Out ? wanted.from : wanted.to]) &&
               truth(wanted.condition, edge.number, false) == kTrue;
    }

    bool leaves_none(const Pattern& pattern, const Mapping& mapping, const std::set<uint32_t>& used) const {
        return std::ranges::all_of(edges_, [&](const NumberedEdge& edge) {
            if (std::ranges::count(mapping, edge.source) * std::ranges::count(mapping, edge.target) == 0)
                return true;
            const auto is_arrow_here = [&](const PatternEdge& ours) {
                return has_arrow(ours) && joins(edge, mapping[ours.from], mapping[ours.to]);
            };
            const auto is_opposite = [&](uint32_t other) {
                return edges_[other].source == edge.target && edges_[other].target == edge.source &&
                       edges_[other].label == edge.label &&
                       json_object(properties_.edge_columns(), other) ==
                           json_object(properties_.edge_columns(), edge.number);
            };
            return used.contains(edge.number) || (std::ranges::none_of(pattern.edges, is_arrow_here) &&
                                                  std::ranges::any_of(used, is_opposite));
        });
    }

    OptionalText label_of(uint32_t element, bool of_node) const {
        return of_node ? target_.optional_label(element) : target_.optional_edge_label(edges_[element].label);
    }

    // The seeded values have one digit or letter, so they compare as text.
    std::optional<std::string> value(const Term& term, uint32_t element, bool of_node) const {
        if (term.kind == Term::Kind::Id) return target_.id(element);
        if (term.kind == Term::Kind::Degree) return std::to_string(target_.degree(element));
        if (term.kind == Term::Kind::Label) return std::optional<std::string>(label_of(element, of_node));
        const Column& column =
            of_node ? properties_.node_column(term.key) : properties_.edge_column(term.key);
        const PropertyValue found = term.kind == Term::Kind::Constant ? term.value.value() : column[element];
        return found.is_missing() ? std::nullopt : std::optional(plain_text(found));
    }

    int compared(const Condition& test, size_t right, uint32_t element, bool of_node) const {
        const auto a = value(test.terms[0], element, of_node);
        const auto b = value(test.terms[right], element, of_node);
        if (!a || !b) return kUnknown;
        const std::array outcomes{a == b, a != b, (a < b), a <= b, (a > b), a >= b};
        return outcomes.at(static_cast<size_t>(test.comparison)) ? kTrue : 0;
    }

    bool share_group(std::string_view a, std::string_view b) const {
        for (const GroupMember& first : rules_.groups) {
            for (const GroupMember& second : rules_.groups) {
                if (first.label == a && second.label == b && first.group == second.group) return true;
            }
        }
        return false;
    }

    int truth(const Condition& condition, uint32_t element, bool of_node) const {
        int result = condition.kind == Condition::Kind::And ? kTrue : 0;
        const OptionalText label = label_of(element, of_node);
        switch (condition.kind) {
            case Condition::Kind::And:
                for (const Condition& part : condition.parts)
                    result = std::min(result, truth(part, element, of_node));
                return result;
            case Condition::Kind::Or:
                for (const Condition& part : condition.parts)
                    result = std::max(result, truth(part, element, of_node));
                return result;
            case Condition::Kind::Not:
                return kTrue - truth(condition.parts[0], element, of_node);
            case Condition::Kind::HasLabel:
                return label &&
                               (label == condition.label || (of_node && share_group(*label, condition.label)))
                           ? kTrue
                           : 0;
            case Condition::Kind::IsNull:
                return value(condition.terms[0], element, of_node) ? 0 : kTrue;
            case Condition::Kind::Exists:
                return mappings(*condition.pattern, false, condition.start, element).empty() ? 0 : kTrue;
            default:
                for (size_t i = 1; i < condition.terms.size(); ++i)
                    result = std::max(result, compared(condition, i, element, of_node));
                return result;
        }
    }

    const Graph& target_;
    const PatternRules& rules_;
    Properties properties_;
    std::vector<NumberedEdge> edges_;
};

}  // namespace

Graph random_property_graph(Random& random, uint32_t nodes, uint32_t most_edges_per_node) {
    GraphBuilder builder;
    const bool of_nodes = nodes > 9 || random.below(5) != 0;
    const bool of_edges = random.below(4) != 0;
    const auto label = [&](bool of_node) {
        return random.below(5) == 0 ? std::nullopt : std::optional(random_label(random, of_node));
    };
    const auto value = [&](bool any) {
        return !any || random.below(5) == 0 ? Literal() : integer(random.below(3));
    };
    for (Node node = 0; node < nodes; ++node) {
        builder.add_node(std::to_string(node), label(true));
        for (const char* key : {"x", "y"}) builder.set_node_property(node, key, value(of_nodes).value());
    }
    for (uint64_t edges = random.below(uint64_t{most_edges_per_node} * nodes); edges > 0; --edges) {
        const Node a = random.below(nodes);
        const Node b = random.below(nodes);
        if (a == b && random.below(3) != 0) continue;
        const uint32_t edge = random.below(5) == 0 ? builder.add_two_way_edge(a, b, label(false))
                                                   : builder.add_edge(a, b, label(false));
        for (const char* key : {"x", "y"}) builder.set_edge_property(edge, key, value(of_edges).value());
    }
    return builder.build(random.below(2) == 0);
}

Pattern random_pattern(Random& random, uint32_t nodes) {
    return random_pattern_within(random, nodes, 3, true);
}

std::map<Mapping, std::string> pattern_mappings(const Pattern& pattern, const Graph& target,
                                                const PatternRules& rules) {
    return BruteForce(target, rules).mappings(pattern, rules.induced, kNoNode, kNoNode);
}

}  // namespace gm::test
