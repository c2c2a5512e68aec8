#include "query/conditions/compile.hpp"

#include <tuple>

#include "base/cancel.hpp"
#include "graph/builder.hpp"
#include "query/conditions/implied.hpp"

namespace gm::pattern {
namespace {

bool has_arrows(const Pattern& pattern) {
    return std::ranges::any_of(pattern.edges,
                               [](const PatternEdge& edge) { return edge.direction != Direction::None; });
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
        return is_plain(edge) && (edge.direction != Direction::None) == directed;
    };
    if (!std::ranges::all_of(pattern.nodes, is_plain) || !std::ranges::all_of(pattern.edges, is_plain_edge))
        return std::nullopt;

    GraphBuilder builder;
    for (const std::string& id : node_ids(pattern))
        builder.add_node(id, label_of(pattern.nodes[builder.node_count()].condition));
    for (const PatternEdge& edge : pattern.edges) add_edge(builder, edge, label_of(edge.condition));
    Graph graph = builder.build(directed);
    if (graph.has_parallel_edges() || graph.edge_count() != pattern.edges.size()) return std::nullopt;
    return graph;
}

// Of one width, so that labels are numbered as their numbers are.
std::string numbered_label(uint32_t number) {
    constexpr uint32_t kFirst = 1000000;
    return std::to_string(kFirst + number);
}

void add_edges(GraphBuilder& builder, Conditions& conditions) {
    const std::vector<PatternEdge>& edges = conditions.pattern->edges;
    // Sorted, so that repeats are next to each other.
    std::vector<std::pair<std::tuple<uint32_t, bool, uint32_t, uint32_t>, const PatternEdge*>> sorted;
    sorted.reserve(edges.size());
    for (const PatternEdge& edge : edges) {
        sorted.push_back({{conditions.edges.add(edge.condition), edge.direction == Direction::None,
                           std::min(edge.from, edge.to), std::max(edge.from, edge.to)},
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

// Calls change() on each test of the label, those of the nodes within an EXISTS too.
template <class Change>
void change_labels(Condition& condition, const Change& change) {
    poll_cancel();
    if (condition.kind == Condition::Kind::HasLabel) return change(condition);
    for (Condition& part : condition.parts) change_labels(part, change);
    if (!condition.pattern) return;
    Pattern inner = *condition.pattern;
    for (PatternNode& node : inner.nodes) change_labels(node.condition, change);
    condition = exists(std::move(inner), condition.start);
}

void widen_labels(Pattern& pattern, const std::vector<GroupMember>& groups) {
    Graph labels = named_labels(pattern);
    if (labels.node_count() == 0) return;
    const Query vocabulary(std::move(labels), false, groups);
    const StringTable nodes = vocabulary.graph().id_table();
    const auto widen = [&](Condition& condition) {
        std::vector<Condition> labels;
        for (const std::string_view text :
             vocabulary.accepted_texts(vocabulary.graph().label(nodes.find(condition.label))))
            labels.push_back(has_label(std::string(text)));
        condition = any_of(std::move(labels));
    };
    for (PatternNode& node : pattern.nodes) change_labels(node.condition, widen);
}

void add_named_labels(const Condition& condition, GraphBuilder& builder) {
    poll_cancel();
    if (condition.kind == Condition::Kind::HasLabel) builder.add_node(condition.label, condition.label);
    for (const Condition& part : condition.parts) add_named_labels(part, builder);
    if (!condition.pattern) return;
    for (const PatternNode& node : condition.pattern->nodes) add_named_labels(node.condition, builder);
}

void drop_arrows(Pattern& pattern);

void drop_arrows(Condition& condition) {
    poll_cancel();
    for (Condition& part : condition.parts) drop_arrows(part);
    if (!condition.pattern) return;
    Pattern inner = *condition.pattern;
    drop_arrows(inner);
    condition = exists(std::move(inner), condition.start);
}

void drop_arrows(Pattern& pattern) {
    for (PatternEdge& edge : pattern.edges) edge.direction = Direction::None;
    for (PatternNode& node : pattern.nodes) drop_arrows(node.condition);
}

}  // namespace

AnyQuery compile(Pattern pattern, const CompileOptions& options, const std::vector<GroupMember>& groups) {
    if (!options.directed) drop_arrows(pattern);
    if (!options.induced) {
        if (std::optional<Graph> graph = as_graph(pattern)) return Query(std::move(*graph), true, groups);
    }
    if (!groups.empty()) widen_labels(pattern, groups);
    return compile_subquery(std::make_shared<const Pattern>(std::move(pattern)), kNoNode);
}

Skeleton compile_subquery(const std::shared_ptr<const Pattern>& pattern, uint32_t start) {
    const auto conditions = std::make_shared<Conditions>();
    conditions->pattern = pattern;
    GraphBuilder builder;
    for (const std::string& id : node_ids(*pattern)) {
        const uint32_t node = builder.node_count();
        const Condition& condition = pattern->nodes[node].condition;
        const uint32_t known = conditions->nodes.class_count();
        const uint32_t number = conditions->nodes.add(condition, node == start);
        builder.add_node(id, numbered_label(number));
        if (node == start) {
            conditions->start = number + 1;
        } else if (Texts ids = number == known ? implied_ids(condition) : std::nullopt) {
            conditions->pinned.emplace_back(number + 1, std::move(*ids));
        }
    }
    add_edges(builder, *conditions);
    return {builder.build(has_arrows(*pattern)), conditions};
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

Graph named_labels(const Pattern& pattern) {
    GraphBuilder builder;
    for (const PatternNode& node : pattern.nodes) add_named_labels(node.condition, builder);
    return builder.build(false);
}

}  // namespace gm::pattern
