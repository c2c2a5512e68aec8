#include "similarity/filter/edit_filter.hpp"

#include "graph/builder.hpp"

namespace gm::similarity {

EditFilter::EditFilter(const Graph& query, uint32_t max_edits)
    : FeatureFilter(query),
      max_edits_(max_edits),
      nodes_(query.node_count()),
      directed_(query.directed()),
      as_given_(edges_of(query)),
      undirected_(directed_ ? edges_of(without_direction(query)) : as_given_) {
    for (Label label = 0; label < query.label_count(); ++label) {
        poll_cancel();
        const NodeRange nodes = query.nodes_with(label);
        if (nodes.size() > 0) labels_.add(label_key(query.optional_label(nodes.first)), nodes.size());
    }
}

EditFilter::Edges EditFilter::edges_of(const Graph& graph) {
    const std::vector<uint32_t> tallies = edge_tallies(graph);
    Edges edges{graph.edge_count(), tallies[kNoLabel], {}};
    for (Label label = 0; label < tallies.size(); ++label) {
        poll_cancel();
        if (tallies[label] > 0)
            edges.tallies.push_back({tally_key(graph.optional_edge_label(label)), tallies[label]});
    }
    return edges;
}

unsigned EditFilter::sort_of(const SizeClass& rows) const {
    if (rows.facts.plain != 0 || rows.has_tallies == 0) return kWithoutTallies;
    return directed_ && rows.facts.directed != 0 ? kDirected : kUndirected;
}

Multiset EditFilter::wanted(unsigned sort) const {
    Multiset keys = labels_;
    if (sort == kWithoutTallies) return keys;
    for (const auto [key, count] : (sort == kDirected ? as_given_ : undirected_).tallies)
        keys.add(key, count);
    return keys;
}

uint64_t EditFilter::need(const SizeClass& rows) const {
    const RowFacts facts = rows.facts;
    const Edges& ours = facts.directed != 0 ? as_given_ : undirected_;
    // A row that is compared without its direction may lose up to half of its edges.
    const uint32_t least_edges =
        facts.directed != 0 && !directed_ ? facts.edges - facts.edges / 2 : facts.edges;
    const int64_t most_nodes_shared = std::min<uint32_t>(nodes_, facts.nodes);
    const int64_t most_edges_shared = std::min(facts.plain != 0 ? ours.unlabelled : ours.count, facts.edges);
    int64_t least = int64_t{std::max<uint32_t>(nodes_, facts.nodes)} + std::max(ours.count, least_edges) -
                    int64_t{max_edits_};
    if (least > most_nodes_shared + most_edges_shared) return kOutOfReach;
    if (sort_of(rows) == kWithoutTallies) least -= most_edges_shared;
    return std::max<int64_t>(least, 0);
}

}  // namespace gm::similarity
