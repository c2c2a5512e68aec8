// A pattern is drawn as a graph that stands for it. A node that allows C or N has the label "C|N" there, and
// a group that makes it match both.
#include "base/cancel.hpp"
#include "draw/draw.hpp"
#include "graph/builder.hpp"
#include "query/conditions/implied.hpp"

namespace gm::draw {
namespace {

GraphBuilder nodes_of(const pattern::Pattern& pattern, std::vector<GroupMember>& groups) {
    GraphBuilder builder;
    const std::vector<std::string> ids = pattern::node_ids(pattern);
    for (size_t number = 0; number < ids.size(); ++number) {
        poll_cancel();
        const pattern::Texts labels = pattern::implied_labels(pattern.nodes[number].condition);
        if (!labels || labels->empty()) {
            builder.add_node(ids[number]);
            continue;
        }
        std::string shown = labels->front();
        for (const std::string& label : std::span(*labels).subspan(1)) (shown += '|') += label;
        builder.add_node(ids[number], shown);
        if (labels->size() == 1) continue;
        groups.push_back({shown, shown});
        for (const std::string& label : *labels) groups.push_back({label, shown});
    }
    return builder;
}

// Where a pattern's edge allows several labels or either direction, it is drawn as the edge that it matched.
void add_edge(GraphBuilder& builder, const pattern::PatternEdge& edge, const Graph& target, Node from,
              Node to) {
    const pattern::Texts labels = pattern::implied_labels(edge.condition);
    OptionalText label = labels && !labels->empty() ? OptionalText(labels->front()) : std::nullopt;
    Direction direction = edge.direction;
    const bool is_mapped = from != kNoNode && to != kNoNode;
    for (const Strand strand : is_mapped ? target.strands_between(from, to) : std::span<const Strand>()) {
        poll_cancel();
        const std::string_view text = target.edge_label_text(strand.label());
        const bool turns = edge.direction != Direction::None && strand.direction() != Direction::None &&
                           edge.direction != strand.direction();
        if (labels && !std::ranges::binary_search(*labels, text)) continue;
        if (labels) label = text;
        if (edge.direction == Direction::None) direction = strand.direction();
        if (!turns) break;
    }
    const bool inward = direction == Direction::In;
    builder.add_edge(inward ? edge.to : edge.from, inward ? edge.from : edge.to, label);
}

}  // namespace

std::string draw_pattern_match(const pattern::Pattern& pattern, bool directed, const Graph& target,
                               const std::function<Mapping(const Graph&)>& mapping_for,
                               const Titles& titles) {
    std::vector<GroupMember> groups;
    GraphBuilder builder = nodes_of(pattern, groups);
    // Edges do not change how nodes are numbered, so this mapping serves the whole graph too.
    const Graph nodes = builder.build(false);
    const Mapping mapping = mapping_for(nodes);
    const StringTable numbers = nodes.id_table();
    const auto partner = [&](Node given) { return mapping[numbers.find(builder.id(given))]; };
    bool has_arrows = false;
    for (const pattern::PatternEdge& edge : pattern.edges) {
        if (edge.length) continue;
        add_edge(builder, edge, target, partner(edge.from), partner(edge.to));
        has_arrows |= edge.direction != Direction::None;
    }
    return draw_match(Query(builder.build(has_arrows), directed, groups), target, mapping, titles);
}

}  // namespace gm::draw
