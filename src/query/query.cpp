#include "query/query.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/builder.hpp"

namespace gm {

Query::Query(std::shared_ptr<const pattern::Conditions> conditions, Graph graph, bool use_direction)
    : graph_(std::move(graph)),
      by_id_(graph_.nodes_by_id()),
      directed_(use_direction && graph_.directed()),
      accepted_(graph_.label_count()),
      conditions_(std::move(conditions)) {
    if (graph_.node_count() == 0) {
        throw Error(sqlstate::kInvalidParameter, "the query graph is empty",
                    "Give a query with at least one node.");
    }
    if (graph_.directed()) undirected_ = without_direction(graph_);
}

Query::Query(Graph graph, bool use_direction, const std::vector<GroupMember>& groups)
    : Query(nullptr, std::move(graph), use_direction) {
    for (Label label = 1; label < graph_.label_count(); ++label) {
        poll_cancel();
        texts_.intern(graph_.label_text(label));
        accepting_.push_back({{label, 0}});
        accepted_[label].push_back(graph_.label_text(label));
    }
    add_groups(groups);

    // The views point into a vector of our own, whose buffer stays put when the query is moved.
    size_t text_bytes = 0;
    for (uint32_t number = 0; number < texts_.size(); ++number) text_bytes += texts_[number].size();
    text_copies_.reserve(text_bytes);
    for (uint32_t number = 0; number < texts_.size(); ++number) {
        const std::string_view copy(text_copies_.data() + text_copies_.size(), texts_[number].size());
        text_copies_.insert(text_copies_.end(), texts_[number].begin(), texts_[number].end());
        for (const LabelMatch& match : accepting_[number]) {
            poll_cancel();
            if (match.label == number + 1) continue;
            accepted_[match.label].push_back(copy);
            literal_ = false;
        }
    }
}

Query Query::of_skeleton(Graph skeleton, std::shared_ptr<const pattern::Conditions> conditions) {
    return {std::move(conditions), std::move(skeleton), true};
}

Query Query::of_outline(Graph outline, Alternatives of_nodes, Alternatives of_edges) {
    Query query(nullptr, std::move(outline), false);
    query.node_alternatives_ = std::move(of_nodes);
    query.edge_alternatives_ = std::move(of_edges);
    for (Label label = 1; label < query.graph_.label_count(); ++label) {
        poll_cancel();
        query.accepted_[label].assign(query.node_alternatives_[label].begin(),
                                      query.node_alternatives_[label].end());
    }
    return query;
}

std::vector<std::string_view> Query::accepted_edge_texts(Label label) const {
    if (edge_alternatives_.empty()) return {graph_.edge_label_text(label)};
    return {edge_alternatives_[label].begin(), edge_alternatives_[label].end()};
}

double Query::greatest_cost() const {
    double greatest = 0;
    for (const std::vector<LabelMatch>& matches : accepting_) {
        poll_cancel();
        for (const LabelMatch& match : matches) {
            if (std::isfinite(match.cost)) greatest = std::max(greatest, match.cost);
        }
    }
    return greatest;
}

// A cost belongs to a group. Where the rows of two members disagree on it, the greater holds.
void Query::add_groups(const std::vector<GroupMember>& groups) {
    StringTable group_names;
    std::vector<std::vector<LabelMatch>> query_labels_in;
    for (const GroupMember& member : groups) {
        poll_cancel();
        const uint32_t number = texts_.find(member.label);
        if (number == StringTable::kAbsent) continue;
        const uint32_t group = group_names.intern(member.group);
        query_labels_in.resize(group_names.size());
        query_labels_in[group].push_back({number + 1, member.cost});
    }

    for (const GroupMember& member : groups) {
        const uint32_t group = group_names.find(member.group);
        if (group == StringTable::kAbsent) continue;
        const uint32_t number = texts_.intern(member.label);
        accepting_.resize(texts_.size());
        for (const LabelMatch& ours : query_labels_in[group]) {
            poll_cancel();
            accepting_[number].push_back({ours.label, std::max(ours.cost, member.cost)});
        }
    }

    for (std::vector<LabelMatch>& matches : accepting_) {
        cancellable_sort(matches, [](const LabelMatch& a, const LabelMatch& b) {
            return std::tie(a.label, a.cost) < std::tie(b.label, b.cost);
        });
        const auto same_label = [](const LabelMatch& a, const LabelMatch& b) { return a.label == b.label; };
        matches.erase(std::unique(matches.begin(), matches.end(), same_label), matches.end());
    }
}

}  // namespace gm
