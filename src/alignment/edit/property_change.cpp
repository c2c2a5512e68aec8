#include "alignment/edit/property_change.hpp"

#include <algorithm>

#include "base/hash.hpp"
#include "base/step_budget.hpp"
#include "graph/properties.hpp"

namespace gm::alignment {
namespace {

constexpr int64_t kMostLooks = 20'000'000;

// Hashes of the labels and of the values that the edges between two nodes have, in any order.
struct Between {
    uint64_t labels = 0, values = 0;
};

Between between(const Graph& graph, const Properties& properties, const Column& column, Node from, Node to) {
    Between sums;
    if (graph.strands_between(from, to).empty()) return sums;
    for (const Strand strand : graph.strands_between(from, to))
        sums.labels += hash_combine(hash_text(graph.edge_label_text(strand.label())), 1);
    const auto add = [&](Strand, EdgeNumber edge) {
        poll_cancel();
        const PropertyValue value = column[edge];
        if (value.is_missing()) return;
        sums.values +=
            hash_combine(hash_text(value.text()) + static_cast<uint64_t>(value.kind()), value.word());
    };
    from == to ? properties.for_each_loop(from, add)
               : properties.for_each_edge(from, *graph.find_neighbour(from, to), add);
    return sums;
}

std::vector<std::string_view> names_in(std::span<const Column> ours, std::span<const Column> theirs) {
    std::vector<std::string_view> names;
    for (const Column& column : ours) names.push_back(column.name());
    for (const Column& column : theirs) names.push_back(column.name());
    cancellable_sort(names);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    return names;
}

}  // namespace

std::optional<std::string> changed_property(const Graph& a, const Graph& b, const Mapping& mapping) {
    if (!a.has_properties() && !b.has_properties()) return std::nullopt;
    const Properties ours(a), theirs(b);
    StepBudget budget(kMostLooks);
    for (const std::string_view name : names_in(ours.node_columns(), theirs.node_columns())) {
        const Column &our_column = ours.node_column(name), &their_column = theirs.node_column(name);
        for (Node node = 0; node < mapping.size() && !budget.exhausted(); ++node) {
            budget.spend(1);
            if (mapping[node] != kNoNode && our_column[node] != their_column[mapping[node]] &&
                a.optional_label(node) == b.optional_label(mapping[node]))
                return std::string(name);
        }
    }
    for (const std::string_view name : names_in(ours.edge_columns(), theirs.edge_columns())) {
        const Column &our_column = ours.edge_column(name), &their_column = theirs.edge_column(name);
        const auto differ = [&](Node from, Node to) {
            budget.spend(4);
            if (to < from || mapping[from] == kNoNode || mapping[to] == kNoNode) return false;
            const Between before = between(a, ours, our_column, from, to);
            const Between after = between(b, theirs, their_column, mapping[from], mapping[to]);
            return before.labels == after.labels && before.values != after.values;
        };
        for (Node node = 0; node < mapping.size() && !budget.exhausted(); ++node) {
            if (differ(node, node) ||
                std::ranges::any_of(a.neighbours(node), [&](Node other) { return differ(node, other); }))
                return std::string(name);
        }
    }
    return std::nullopt;
}

}  // namespace gm::alignment
