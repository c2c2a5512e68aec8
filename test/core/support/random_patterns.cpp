#include "support/random_patterns.hpp"

#include "graph/builder.hpp"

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

// Makes joint conditions for the last of some patterns, each of which lies within the one before.
class JointMaker {
public:
    explicit JointMaker(Random& random) : random_(random) {}

    Pattern pattern(uint32_t nodes, int depth) {
        const bool is_outer = patterns_.empty();
        Pattern made = random_pattern_within(random_, nodes, 0, is_outer);
        for (PatternNode& node : made.nodes) {
            if (random_.below(4) != 0) node.condition = {};
        }
        if (!made.edges.empty() && random_.below(4) == 0) made.edges.push_back(made.edges.front());
        for (PatternEdge& edge : made.edges) {
            if (random_.below(3) != 0) edge.condition = {};
            if (random_.below(5) == 0) {
                const uint32_t least = random_.below(2) == 0 ? 1 : 1 + random_.below(4);
                edge.length = {least, random_.below(4) == 0
                                          ? Length::kUnbounded
                                          : least + static_cast<uint32_t>(random_.below(3))};
                if (random_.below(6) == 0) edge.to = edge.from;
            } else if (random_.below(4) != 0) {
                edge.name = "e" + std::to_string(names_++);
            }
        }
        patterns_.push_back(&made);
        for (uint64_t count = random_.below(is_outer ? 4 : 2); count > 0; --count)
            made.joint.push_back(condition(depth));
        patterns_.pop_back();
        return made;
    }

private:
    // A node, where an edge is wanted and there is none.
    Element element(bool of_edge) {
        const auto outwards =
            static_cast<uint8_t>(random_.below(2) == 0 ? 0 : random_.below(patterns_.size()));
        const Pattern& of = *patterns_[patterns_.size() - 1 - outwards];
        for (int tries = 0; of_edge && tries < 4 && !of.edges.empty(); ++tries) {
            const uint32_t number = random_.below(of.edges.size());
            if (!of.edges[number].name.empty()) return {Element::Kind::Edge, outwards, number};
        }
        return {Element::Kind::Node, outwards, static_cast<uint32_t>(random_.below(of.nodes.size()))};
    }

    Term term(int depth) {
        switch (random_.below(depth > 0 ? 10 : 6)) {
            case 0:
                return constant(integer(random_.below(3)));
            case 6:
                return random_.below(2) == 0 ? negative(term(depth - 1)) : absolute(term(depth - 1));
            case 7:
            case 8:
                return arithmetic(term(depth - 1), static_cast<Operator>("+-*/%^"[random_.below(6)]),
                                  term(depth - 1));
            default:
                return property(random_.below(2) == 0 ? "x" : "y", element(random_.below(4) != 0));
        }
    }

    Condition condition(int depth) {
        const auto order = static_cast<Comparison>(random_.below(6));
        switch (random_.below(depth > 0 ? 14 : 8)) {
            case 0: {
                const Element of = element(random_.below(2) == 0);
                return has_label(random_label(random_, of.kind == Element::Kind::Node), of);
            }
            case 1:
                return compare(node_id(element(false)), order, node_id(element(false)));
            case 2: {
                const bool of_edges = random_.below(2) == 0;
                return compare(whole(element(of_edges)), Comparison::NotEqual, whole(element(of_edges)));
            }
            case 8:
            case 9:
                return any_of({condition(depth - 1), condition(depth - 1)});
            case 10:
                return negation(all_of({condition(depth - 1), condition(depth - 1)}));
            case 11:
            case 12:
                return negation(subquery(depth - 1));
            case 13:
                return subquery(depth - 1);
            default:
                return compare(term(2), order, term(1));
        }
    }

    Condition subquery(int depth) {
        const uint32_t outer = patterns_.back()->nodes.size();
        const uint32_t inner = 1 + random_.below(3);
        const uint32_t shift = random_.below(outer);
        std::vector<Anchor> anchors;
        for (uint32_t node = 0; node < std::min(inner, outer); ++node) {
            if (node == 0 || random_.below(3) != 0)
                anchors.push_back({node, Element::node((node + shift) % outer)});
        }
        return exists(pattern(inner, depth), std::move(anchors));
    }

    Random& random_;
    std::vector<const Pattern*> patterns_;
    int names_ = 0;
};

}  // namespace

Graph random_property_graph(Random& random, uint32_t nodes, uint32_t most_edges_per_node, uint32_t hubs) {
    GraphBuilder builder;
    const bool of_nodes = nodes > 9 || random.below(5) != 0;
    const bool of_edges = random.below(4) != 0;
    const auto label = [&](bool of_node) {
        return random.below(5) == 0 ? std::nullopt : std::optional(random_label(random, of_node));
    };
    const auto value = [&](bool any) {
        return !any || random.below(5) == 0 ? Literal() : integer(random.below(3));
    };
    const auto end = [&] { return random.below(hubs > 0 && random.below(4) == 0 ? hubs : nodes); };
    for (Node node = 0; node < nodes; ++node) {
        builder.add_node(std::to_string(node), label(true));
        for (const char* key : {"x", "y"}) builder.set_node_property(node, key, value(of_nodes).value());
    }
    for (uint64_t edges = random.below(uint64_t{most_edges_per_node} * nodes); edges > 0; --edges) {
        const Node a = end();
        const Node b = end();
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

Pattern random_joint_pattern(Random& random, uint32_t nodes) {
    return JointMaker(random).pattern(nodes, 2);
}

}  // namespace gm::test
