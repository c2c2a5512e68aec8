// The rows that may be contained in a graph, the *whole*.
//
// Each node, edge and first colour of such a row must be one that the whole can offer. A node of the whole
// offers its label, and the colour that it would have with any subset of its edges. So the middle of C-C-O
// offers the colours of a lone C, of a C beside a C, of a C beside an O, and of itself. A row's node or edge
// without a label matches any, so the whole also offers its nodes and edges with their labels left out. Such
// rows have too many colours on offer to list, and are judged by nodes and edges alone.
#pragma once

#include "similarity/filter/feature_filter.hpp"

namespace gm::similarity {

class PartFilter final : public FeatureFilter {
public:
    explicit PartFilter(const Graph& whole);

private:
    enum Form : uint8_t { kPlain, kUndirected, kDirected, kForms };

    bool has_colours_on_offer(const SizeClass& rows) const;
    unsigned sort_of(const SizeClass& rows) const override;
    Multiset wanted(unsigned sort) const override;
    uint64_t need(const SizeClass& rows) const override;

    bool is_hub(Node node) const;
    void offer_edges(const Graph& graph, Form form, Multiset& keys) const;
    void offer_colours(const Graph& graph, View view, Multiset& keys) const;

    Graph whole_;
    uint32_t hubs_ = 0;  // nodes with too many subsets of edges to list, which may stand for any colour
};

}  // namespace gm::similarity
