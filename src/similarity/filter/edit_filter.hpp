// The rows that may be within some number of edits of a query, where each edit costs 1.
//
// Of two graphs, take the one with more nodes. Each of its nodes that has no equal label left to pair with
// costs an edit, and the same holds of edges. C-C-O and C-N share one node label and one edge, so they are at
// least (3 - 1) + (2 - 1) edits apart.
#pragma once

#include "similarity/filter/feature_filter.hpp"

namespace gm::similarity {

class EditFilter final : public FeatureFilter {
public:
    EditFilter(const Graph& query, uint32_t max_edits);

private:
    // The query's edges with direction or without. Without it, opposite arcs with one label are one edge.
    struct Edges {
        uint32_t count = 0;
        uint32_t unlabelled = 0;
        std::vector<Multiset::Entry> tallies;
    };
    enum Sort : uint8_t { kWithoutTallies, kUndirected, kDirected };

    static Edges edges_of(const Graph& graph);

    unsigned sort_of(const SizeClass& rows) const override;
    Multiset wanted(unsigned sort) const override;
    uint64_t need(const SizeClass& rows) const override;

    uint32_t max_edits_;
    uint32_t nodes_;
    bool directed_;
    Multiset labels_;
    Edges as_given_, undirected_;
};

}  // namespace gm::similarity
