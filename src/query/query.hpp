// A query graph together with what every search asks of it: which labels match, and if direction counts.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_table.hpp"
#include "graph/graph.hpp"

namespace gm {

namespace pattern {
struct Conditions;
}

// A row of the groups table.
struct GroupMember {
    std::string label;
    std::string group;
    double cost = 0;
};

// A label on the other side that matches, and what the mismatch costs.
struct LabelMatch {
    Label label;
    double cost;
};

// Immutable once made, so threads may share it.
class Query {
public:
    // Raises an error if the graph is empty. Rows of `groups` that do not bear on the query are ignored.
    explicit Query(Graph graph, bool use_direction = true, const std::vector<GroupMember>& groups = {});

    // For the exact matcher alone: a pattern, whose conditions the labels stand for (conditions/compile.hpp).
    static Query of_skeleton(Graph skeleton, std::shared_ptr<const pattern::Conditions> conditions);
    // Null unless it is a skeleton.
    const pattern::Conditions* conditions() const { return conditions_.get(); }

    // For the path filter alone: each label stands for a list of texts (conditions/outline.hpp).
    using Alternatives = std::vector<std::vector<std::string>>;  // by label
    static Query of_outline(Graph outline, Alternatives of_nodes, Alternatives of_edges);
    // The texts of the target's edge labels that a query's edge label matches.
    std::vector<std::string_view> accepted_edge_texts(Label label) const;

    // Whether direction can count at all. It does count against a target that is directed too.
    bool directed() const { return directed_; }

    // The query as the user gave it, and without direction. Their nodes and labels have the same numbers.
    const Graph& graph() const { return graph_; }
    const Graph& undirected() const { return graph_.directed() ? undirected_ : graph_; }

    // Graph::nodes_by_id(), which each row of a result needs.
    std::span<const Node> nodes_by_id() const { return by_id_; }

    // The texts of the target labels that `label` matches, its own first. Empty for kNoLabel, which matches
    // all.
    std::span<const std::string_view> accepted_texts(Label label) const { return accepted_[label]; }

    // The query's labels that match a target label with this text, ascending. kNoLabel is not listed.
    std::span<const LabelMatch> labels_accepting(std::string_view text) const {
        const uint32_t number = texts_.find(text);
        if (number == StringTable::kAbsent) return {};
        return accepting_[number];
    }

    // The greatest cost of a mismatch, of those that are finite.
    double greatest_cost() const;

    // Whether each label matches itself alone.
    bool labels_are_literal() const { return literal_; }

private:
    // Without the tables of labels.
    Query(std::shared_ptr<const pattern::Conditions> conditions, Graph graph, bool use_direction);
    void add_groups(const std::vector<GroupMember>& groups);

    Graph graph_;
    Graph undirected_;
    std::vector<Node> by_id_;
    bool directed_;
    bool literal_ = true;
    StringTable texts_;
    std::vector<std::vector<LabelMatch>> accepting_;
    std::vector<char> text_copies_;
    std::vector<std::vector<std::string_view>> accepted_;
    std::shared_ptr<const pattern::Conditions> conditions_;
    Alternatives node_alternatives_, edge_alternatives_;
};

}  // namespace gm
