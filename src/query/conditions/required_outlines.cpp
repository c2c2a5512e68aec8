#include "query/conditions/required_outlines.hpp"

#include <map>

#include "base/cancel.hpp"
#include "graph/builder.hpp"
#include "query/conditions/implied.hpp"

namespace gm::pattern {
namespace {

// Each outline costs a pass over the rows of every segment. Any subset of the lists is a sound filter.
constexpr size_t kMostOutlines = 32;

// Gives each set of labels a label of its own.
class LabelSets {
public:
    OptionalText label_for(const Condition& condition) {
        Texts texts = implied_labels(condition);
        if (!texts) return std::nullopt;
        const auto [entry, is_new] = labels_.try_emplace(*texts);
        if (is_new) {
            entry->second = std::to_string(kFirst + sets_.size());
            sets_.push_back(std::move(*texts));
        }
        return entry->second;
    }

    Outline::Texts take() { return std::move(sets_); }

private:
    static constexpr size_t kFirst = 1000000;  // so that the labels sort as their numbers do

    std::map<std::vector<std::string>, std::string> labels_;
    Outline::Texts sets_ = Outline::Texts(1);
};

Outline outline_of(const Pattern& pattern) {
    GraphBuilder builder;
    LabelSets of_nodes;
    LabelSets of_edges;
    for (const PatternNode& node : pattern.nodes)
        builder.add_node(std::to_string(builder.node_count()), of_nodes.label_for(node.condition));
    for (const PatternEdge& edge : pattern.edges) {
        if (!edge.length) builder.add_edge(edge.from, edge.to, of_edges.label_for(edge.condition));
    }
    return {builder.build(false), of_nodes.take(), of_edges.take()};
}

// Adds patterns of which one must occur wherever the condition is true. False if there are no such.
bool add_needed(const Condition& condition, std::vector<const Pattern*>& patterns) {
    poll_cancel();
    const auto add = [&](const Condition& part) { return add_needed(part, patterns); };
    const size_t before = patterns.size();
    if (condition.kind == Condition::Kind::Exists) patterns.push_back(condition.pattern.get());
    if (condition.kind == Condition::Kind::And) return std::ranges::any_of(condition.parts, add);
    if (condition.kind == Condition::Kind::Or && !std::ranges::all_of(condition.parts, add))
        patterns.resize(before);
    return patterns.size() > before;
}

}  // namespace

std::vector<std::vector<Outline>> required_outlines(const Pattern& pattern) {
    std::vector<std::vector<const Pattern*>> lists{{&pattern}};
    size_t outlines = 1;
    for (size_t next = 0; next < lists.size(); ++next) {
        if (lists[next].size() > 1) continue;
        const auto add_list = [&](const Condition& conjunct) {
            std::vector<const Pattern*> needed;
            if (!add_needed(conjunct, needed) || outlines + needed.size() > kMostOutlines) return;
            outlines += needed.size();
            lists.push_back(std::move(needed));
        };
        const Pattern& occurring = *lists[next][0];
        for (const PatternNode& node : occurring.nodes)
            std::ranges::for_each(node.condition.conjuncts(), add_list);
        std::ranges::for_each(occurring.joint, add_list);
    }
    std::vector<std::vector<Outline>> required;
    for (const std::vector<const Pattern*>& list : lists) {
        required.emplace_back();
        for (const Pattern* each : list) required.back().push_back(outline_of(*each));
    }
    return required;
}

}  // namespace gm::pattern
