#include "support/pattern_oracle.hpp"

#include <cmath>
#include <functional>
#include <variant>

#include "graph/properties.hpp"

namespace gm::test {
namespace {

using namespace pattern;  // NOLINT(google-build-using-namespace)

// 0 is false, 1 unknown and 2 true, so that AND is the least and OR the greatest.
constexpr int kUnknown = 1;
constexpr int kTrue = 2;

// The partners of a pattern's nodes and edges, and of those of the patterns around it.
struct Partners {
    Mapping nodes;
    std::vector<uint32_t> edges;
    const Partners* outer = nullptr;
};

struct Partner {
    uint32_t number;
    bool is_node;
};
using PartnerOf = std::function<Partner(Element)>;

// The seeded ids have one digit, so they compare as text.
using Value = std::optional<std::variant<double, std::string>>;

class BruteForce {
public:
    BruteForce(const Graph& target, const PatternRules& rules)
        : target_(target), rules_(rules), properties_(target), edges_(properties_.edges()) {}

    std::map<Mapping, PatternMatch> mappings(const Pattern& pattern, bool induced,
                                             const std::map<uint32_t, Node>& anchors,
                                             const Partners* outer) const {
        std::map<Mapping, PatternMatch> found;
        Partners partners{{}, std::vector<uint32_t>(pattern.edges.size()), outer};
        Mapping& mapping = partners.nodes;
        const std::function<void()> extend = [&] {
            if (mapping.size() == pattern.nodes.size()) {
                if (auto match = with_edges(pattern, partners, induced)) found[mapping] = std::move(*match);
                return;
            }
            const auto anchor = anchors.find(mapping.size());
            for (Node node = 0; node < target_.node_count(); ++node) {
                if ((anchor != anchors.end() && node != anchor->second) ||
                    std::ranges::count(mapping, node) > 0 ||
                    !holds_of(pattern.nodes[mapping.size()].condition, {node, true}))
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
    std::optional<PatternMatch> with_edges(const Pattern& pattern, Partners& partners, bool induced) const {
        const Mapping& mapping = partners.nodes;
        PatternMatch match;
        std::optional<std::set<uint32_t>> least;
        std::set<uint32_t> used;
        const std::function<void(size_t)> assign = [&](size_t next) {
            if (next == pattern.edges.size()) {
                if ((induced && !leaves_none(pattern, mapping, used)) ||
                    !joint_conditions_hold(pattern, partners))
                    return;
                if (!least || used < *least) least = used;
                std::vector<uint32_t> choice;
                for (size_t edge = 0; edge < next; ++edge) {
                    if (!pattern.edges[edge].name.empty()) choice.push_back(partners.edges[edge]);
                }
                match.choices.insert(choice);
                return;
            }
            const PatternEdge& wanted = pattern.edges[next];
            if (wanted.length) {
                if (has_path(wanted, {mapping[wanted.from]}, UINT32_MAX, mapping[wanted.to]))
                    assign(next + 1);
                return;
            }
            for (const NumberedEdge& edge : edges_) {
                if (!serves(edge, wanted, mapping[wanted.from], mapping[wanted.to]) ||
                    !used.insert(edge.number).second)
                    continue;
                partners.edges[next] = edge.number;
                assign(next + 1);
                used.erase(edge.number);
            }
        };
        assign(0);
        if (!least) return std::nullopt;
        for (const Node node : std::set(mapping.begin(), mapping.end()))
            match.subgraph += std::to_string(node) + " ";
        for (const uint32_t edge : *least) match.subgraph += induced ? "" : "e" + std::to_string(edge);
        return match;
    }

    // Whether the path so far, which came by `last_edge`, can go on to the end.
    bool has_path(const PatternEdge& wanted, std::vector<Node> path, uint32_t last_edge, Node end) const {
        if (path.size() > wanted.length->most) return false;
        for (const NumberedEdge& edge : edges_) {
            const Node next = edge.source == path.back() ? edge.target : edge.source;
            if (edge.number == last_edge || !serves(edge, wanted, path.back(), next)) continue;
            if (next == end && path.size() >= wanted.length->least) return true;
            if (next == end || std::ranges::count(path, next) > 0) continue;
            path.push_back(next);
            if (has_path(wanted, path, edge.number, end)) return true;
            path.pop_back();
        }
        return false;
    }

    bool joint_conditions_hold(const Pattern& pattern, const Partners& partners) const {
        const PartnerOf partner_of = [&](Element element) {
            const Partners* of = &partners;
            for (int level = 0; level < element.outwards; ++level) of = of->outer;
            const bool is_node = element.kind == Element::Kind::Node;
            return Partner{is_node ? of->nodes[element.number] : of->edges[element.number], is_node};
        };
        return std::ranges::all_of(pattern.joint, [&](const Condition& each) {
            return truth(each, partner_of, &partners) == kTrue;
        });
    }

    bool holds_of(const Condition& condition, Partner own) const {
        return truth(
                   condition, [&](Element) { return own; }, nullptr) == kTrue;
    }

    static bool joins(const Edge& edge, Node a, Node b) {
        return std::minmax(edge.source, edge.target) == std::minmax(a, b);
    }

    bool has_arrow(const PatternEdge& edge) const {
        return rules_.directed && target_.directed() && edge.direction != Direction::None;
    }

    bool serves(const NumberedEdge& edge, const PatternEdge& wanted, Node from, Node to) const {
        return joins(edge, from, to) &&
               (!has_arrow(wanted) || edge.source == (wanted.direction == Direction::Out ? from : to)) &&
               holds_of(wanted.condition, {edge.number, false});
    }

    bool leaves_none(const Pattern& pattern, const Mapping& mapping, const std::set<uint32_t>& used) const {
        return std::ranges::all_of(edges_, [&](const NumberedEdge& edge) {
            if (std::ranges::count(mapping, edge.source) * std::ranges::count(mapping, edge.target) == 0)
                return true;
            const auto is_arrow_here = [&](const PatternEdge& ours) {
                return !ours.length && has_arrow(ours) && joins(edge, mapping[ours.from], mapping[ours.to]);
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

    OptionalText label_of(Partner of) const {
        return of.is_node ? target_.optional_label(of.number)
                          : target_.optional_edge_label(edges_[of.number].label);
    }

    Value calculated(const Term& term, const PartnerOf& partner_of) const {
        double result = 0;
        for (const Term& part : term.parts) {
            const Value operand = value(part, partner_of);
            if (!operand) return std::nullopt;
            const double next = std::get<double>(*operand);
            const std::map<char, double> results{
                {'+', result + next}, {'-', result - next},           {'*', result * next},
                {'/', result / next}, {'%', std::fmod(result, next)}, {'^', std::pow(result, next)}};
            // There is no negative zero.
            result =
                0.0 + (&part == term.parts.data() ? next : results.at(static_cast<char>(part.joined_by)));
            if (!std::isfinite(result)) return std::nullopt;
        }
        return term.kind == Term::Kind::Negative   ? 0 - result
               : term.kind == Term::Kind::Absolute ? std::abs(result)
                                                   : result;
    }

    Value value(const Term& term, const PartnerOf& partner_of) const {
        if (!term.parts.empty()) return calculated(term, partner_of);
        PropertyValue found = term.value.value();
        if (term.kind != Term::Kind::Constant) {
            const Partner of = partner_of(term.element);
            if (term.kind == Term::Kind::Id) return target_.id(of.number);
            if (term.kind == Term::Kind::Whole) return (of.is_node ? "n" : "e") + std::to_string(of.number);
            if (term.kind == Term::Kind::Degree) return static_cast<double>(target_.degree(of.number));
            if (term.kind == Term::Kind::Label)
                return label_of(of) ? Value(std::string(*label_of(of))) : std::nullopt;
            found = (of.is_node ? properties_.node_column(term.key)
                                : properties_.edge_column(term.key))[of.number];
        }
        if (found.is_missing()) return std::nullopt;
        return found.is_number() ? Value(found.real()) : Value(plain_text(found));
    }

    int compared(const Condition& test, size_t right, const PartnerOf& partner_of) const {
        const Value a = value(test.terms[0], partner_of);
        Value b = value(test.terms[right], partner_of);
        if (!a || !b) return kUnknown;
        if (a->index() != b->index()) b = std::to_string(std::lround(std::get<double>(*b)));  // after an id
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

    int truth(const Condition& condition, const PartnerOf& partner_of, const Partners* partners) const {
        int result = condition.kind == Condition::Kind::And ? kTrue : 0;
        switch (condition.kind) {
            case Condition::Kind::And:
                for (const Condition& part : condition.parts)
                    result = std::min(result, truth(part, partner_of, partners));
                return result;
            case Condition::Kind::Or:
                for (const Condition& part : condition.parts)
                    result = std::max(result, truth(part, partner_of, partners));
                return result;
            case Condition::Kind::Not:
                return kTrue - truth(condition.parts[0], partner_of, partners);
            case Condition::Kind::HasLabel: {
                const Partner of = partner_of(condition.element);
                const OptionalText label = label_of(of);
                return label && (label == condition.label ||
                                 (of.is_node && share_group(*label, condition.label)))
                           ? kTrue
                           : 0;
            }
            case Condition::Kind::IsNull:
                return value(condition.terms[0], partner_of) ? 0 : kTrue;
            case Condition::Kind::Exists: {
                std::map<uint32_t, Node> anchors;
                for (const Anchor& anchor : condition.anchors)
                    anchors[anchor.inner] = partner_of(anchor.outer).number;
                return mappings(*condition.pattern, false, anchors, partners).empty() ? 0 : kTrue;
            }
            default:
                for (size_t i = 1; i < condition.terms.size(); ++i)
                    result = std::max(result, compared(condition, i, partner_of));
                return result;
        }
    }

    const Graph& target_;
    const PatternRules& rules_;
    Properties properties_;
    std::vector<NumberedEdge> edges_;
};

}  // namespace

std::map<Mapping, PatternMatch> pattern_mappings(const Pattern& pattern, const Graph& target,
                                                 const PatternRules& rules) {
    return BruteForce(target, rules).mappings(pattern, rules.induced, {}, nullptr);
}

}  // namespace gm::test
