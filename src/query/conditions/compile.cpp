#include "query/conditions/compile.hpp"

#include <tuple>

#include "base/cancel.hpp"
#include "graph/builder.hpp"
#include "query/conditions/implied.hpp"
#include "query/conditions/rewrite.hpp"

namespace gm::pattern {
namespace {

bool has_arrows(const Pattern& pattern) {
    return std::ranges::any_of(pattern.edges, [](const PatternEdge& edge) {
        return !edge.length && edge.direction != Direction::None;
    });
}

void add_edge(GraphBuilder& builder, const PatternEdge& edge, OptionalText label) {
    if (edge.direction == Direction::None) {
        builder.add_two_way_edge(edge.from, edge.to, label);
    } else if (edge.direction == Direction::Out) {
        builder.add_edge(edge.from, edge.to, label);
    } else {
        builder.add_edge(edge.to, edge.from, label);
    }
}

// The graph with the same matches, if there is one. Parallel edges rule it out, since in a graph two cannot
// be served by edges that differ only in their properties.
std::optional<Graph> as_graph(const Pattern& pattern) {
    const auto is_plain = [](const auto& element) {
        return element.condition.is_always_true() || element.condition.kind == Condition::Kind::HasLabel;
    };
    const auto label_of = [](const Condition& condition) {
        return condition.is_always_true() ? OptionalText() : condition.label;
    };
    const bool directed = has_arrows(pattern);
    const auto is_plain_edge = [&](const PatternEdge& edge) {
        return is_plain(edge) && !edge.length && (edge.direction != Direction::None) == directed;
    };
    if (!pattern.joint.empty() || !std::ranges::all_of(pattern.nodes, is_plain) ||
        !std::ranges::all_of(pattern.edges, is_plain_edge))
        return std::nullopt;

    GraphBuilder builder;
    for (const std::string& id : node_ids(pattern))
        builder.add_node(id, label_of(pattern.nodes[builder.node_count()].condition));
    for (const PatternEdge& edge : pattern.edges) add_edge(builder, edge, label_of(edge.condition));
    Graph graph = builder.build(directed);
    if (graph.has_parallel_edges() || graph.edge_count() != pattern.edges.size()) return std::nullopt;
    return graph;
}

// All these labels have the same number of digits, so that their byte order is the order of their numbers.
std::string numbered_label(uint32_t number) {
    constexpr uint32_t kFirst = 1000000;
    return std::to_string(kFirst + number);
}

// The elements that must be alone in their classes, since something tells them from any other.
struct Singled {
    Singled(const Pattern& pattern, bool lists_edges)
        : nodes(pattern.nodes.size()), edges(pattern.edges.size()) {
        for (const Condition& condition : pattern.joint) {
            bool any = false;
            for_each_element(condition, [&](Element element) {
                if (element.outwards == 0)
                    (element.kind == Element::Kind::Node ? nodes : edges)[element.number] = any = true;
            });
            // One that speaks only of the patterns further out is tested with the first node.
            if (!any) nodes[0] = true;
        }
        for (size_t number = 0; number < edges.size(); ++number) {
            const PatternEdge& edge = pattern.edges[number];
            if (lists_edges && is_named(edge) && !edge.length) edges[number] = true;
            if (edges[number] || edge.length) nodes[edge.from] = nodes[edge.to] = true;
        }
    }

    std::vector<bool> nodes, edges;
};

void add_edges(GraphBuilder& builder, Conditions& conditions, const Singled& singled) {
    const std::vector<PatternEdge>& edges = conditions.pattern->edges;
    // Sorted, so that repeats are next to each other.
    std::vector<std::pair<std::tuple<uint32_t, bool, uint32_t, uint32_t>, const PatternEdge*>> sorted;
    sorted.reserve(edges.size());
    for (uint32_t number = 0; number < edges.size(); ++number) {
        const PatternEdge& edge = edges[number];
        const uint32_t class_number = conditions.edges.add(edge.condition, singled.edges[number]);
        if (singled.edges[number]) conditions.chosen.push_back({number, class_number, {}});
        if (edge.length) {
            conditions.paths.push_back({number, class_number});
            continue;
        }
        sorted.push_back({{class_number, edge.direction == Direction::None, std::min(edge.from, edge.to),
                           std::max(edge.from, edge.to)},
                          &edge});
    }
    cancellable_sort(sorted);

    std::vector<Conditions::EdgeLabel>& labels = conditions.edge_labels;
    labels.push_back({UINT32_MAX, false});
    Label first = 0;  // of this class and direction
    Label label = 0;
    for (size_t i = 0; i < sorted.size(); ++i) {
        const auto [number, either_way, lesser, greater] = sorted[i].first;
        if (labels.back().class_number != number || labels.back().either_way != either_way)
            first = labels.size();
        label = i > 0 && sorted[i - 1].first == sorted[i].first ? label + 1 : first;
        if (label == labels.size()) labels.push_back({number, either_way});
        add_edge(builder, *sorted[i].second, numbered_label(label));
    }
}

template <class Number>
void drop_repeats(std::vector<Number>& numbers) {
    cancellable_sort(numbers);
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

void add_joint_condition(Conditions& conditions, const Condition& condition) {
    const uint32_t number = conditions.joint.add(condition, true);
    Conditions::Mentions& mentions = conditions.mentions.emplace_back();
    for_each_element(condition, [&](Element element) {
        if (element.outwards > 0) return;
        if (element.kind == Element::Kind::Node)
            return mentions.nodes.push_back(conditions.involved[element.number]);
        const PatternEdge& edge = conditions.pattern->edges[element.number];
        mentions.nodes.insert(mentions.nodes.end(),
                              {conditions.involved[edge.from], conditions.involved[edge.to]});
        const auto chosen =
            std::ranges::lower_bound(conditions.chosen, element.number, {}, &Conditions::ChosenEdge::number);
        mentions.edges.push_back(chosen - conditions.chosen.begin());
    });
    if (mentions.nodes.empty()) mentions.nodes.push_back(conditions.involved[0]);
    drop_repeats(mentions.nodes);
    drop_repeats(mentions.edges);
    for (const uint32_t edge : mentions.edges) conditions.chosen[edge].joint.push_back(number);
}

Skeleton skeleton_of(const std::shared_ptr<const Pattern>& pattern, std::span<const Anchor> anchors,
                     bool lists_edges) {
    const auto conditions = std::make_shared<Conditions>();
    conditions->pattern = pattern;
    const Singled singled(*pattern, lists_edges);
    conditions->nodes.reserve(pattern->nodes.size());
    std::vector<Label> labels;
    labels.reserve(pattern->nodes.size());
    GraphBuilder builder;
    for (const std::string& id : node_ids(*pattern)) {
        const uint32_t node = builder.node_count();
        const Condition& condition = pattern->nodes[node].condition;
        const bool is_anchor = std::ranges::binary_search(anchors, node, {}, &Anchor::inner);
        const uint32_t known = conditions->nodes.class_count();
        const uint32_t number = conditions->nodes.add(condition, is_anchor || singled.nodes[node]);
        builder.add_node(id, numbered_label(number));
        labels.push_back(number + 1);
        if (is_anchor) {
            conditions->anchors.push_back(number + 1);
        } else if (Texts ids = number == known ? implied_ids(condition) : std::nullopt) {
            conditions->pinned.emplace_back(number + 1, std::move(*ids));
        }
    }
    add_edges(builder, *conditions, singled);
    Graph graph = builder.build(has_arrows(*pattern));

    if (std::find(singled.nodes.begin(), singled.nodes.end(), true) != singled.nodes.end()) {
        for (size_t node = 0; node < labels.size(); ++node)
            conditions->involved.push_back(singled.nodes[node] ? graph.nodes_with(labels[node]).first
                                                               : kNoNode);
    }
    for (const Condition& condition : pattern->joint) add_joint_condition(*conditions, condition);
    return {std::move(graph), conditions};
}

}  // namespace

AnyQuery compile(Pattern pattern, const CompileOptions& options, const std::vector<GroupMember>& groups) {
    if (!options.directed) drop_arrows(pattern);
    if (!options.induced && !options.lists_edges) {
        if (std::optional<Graph> graph = as_graph(pattern)) return Query(std::move(*graph), true, groups);
    }
    if (!groups.empty()) widen_labels(pattern, groups);
    return skeleton_of(std::make_shared<const Pattern>(std::move(pattern)), {}, options.lists_edges);
}

Skeleton compile_subquery(const std::shared_ptr<const Pattern>& pattern, std::span<const Anchor> anchors) {
    return skeleton_of(pattern, anchors, false);
}

bool classes_are_disjoint(const Conditions& conditions) {
    const auto differ_in_labels = [](const Program& program) {
        StringTable seen;
        for (uint32_t number = 0; number < program.class_count() && program.class_count() > 1; ++number) {
            const Texts labels = implied_labels(program.condition(number));
            if (!labels) return false;
            const size_t before = seen.size();
            for (const std::string& label : *labels) seen.intern(label);
            if (seen.size() != before + labels->size()) return false;
        }
        return true;
    };
    // A class has several labels if it has repeats, or edges both with an arrow and without.
    return conditions.edge_labels.size() == conditions.edges.class_count() + 1 &&
           differ_in_labels(conditions.nodes) && differ_in_labels(conditions.edges);
}

}  // namespace gm::pattern
