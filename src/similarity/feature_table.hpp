// The features of some graphs, as an index holds them and as a scan works them out. Both give the same
// numbers.
//
// A feature is filed under a short *key*. Two features may share one, which can only make graphs look more
// alike than they are. Every graph is filed in its plain view, so that a query without edge labels or
// direction finds it. One that has either is also filed in its full view, under keys of their own.
#pragma once

#include <span>

#include "similarity/features.hpp"
#include "similarity/multiset.hpp"

namespace gm::similarity {

// Two bits for the kind, one for the view, and 26 of the hash. Each bit costs a bit for every rare feature in
// the index. With these, about one pair of proteins in 400 shares a key by chance.
inline constexpr unsigned kKeyBits = 29;

using Key = uint32_t;
inline constexpr Key kFullViewBit = 4;

// Labels are the same in both views, and are filed once.
inline Key key_of(Feature feature, View view) {
    const bool full = view == View::Full && kind_of(feature) != Kind::Label;
    return (feature & ((Key{1} << kKeyBits) - 1) & ~kFullViewBit) | (full ? kFullViewBit : 0);
}

// What is known of a row beside its features. Index segments hold these bytes.
struct RowFacts {
    uint32_t nodes : 29 = 0;
    uint32_t has_features : 1 = 0;  // not so for a lone large graph, or a row that version 0.1.0 indexed
    uint32_t plain : 1 = 0;
    uint32_t directed : 1 = 0;
    uint32_t edges = 0;

    // Nothing is known of a row that version 0.1.0 indexed.
    bool is_outdated() const { return has_features == 0 && nodes == 0; }

    static RowFacts of(const Graph& graph) {
        return {graph.node_count(), 1, is_plain(graph), graph.directed(), graph.edge_count()};
    }
};
static_assert(sizeof(RowFacts) == 8);

class FeatureTable {
public:
    virtual ~FeatureTable() = default;

    virtual std::span<const RowFacts> rows() const = 0;
    // Adds to each row's sum its count of these keys together, or `most` if that is less.
    virtual void add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) = 0;
};

// A table of one graph at a time.
class GraphFeatures final : public FeatureTable {
public:
    void read(const Graph& graph);
    const Multiset& keys() const { return keys_; }

    std::span<const RowFacts> rows() const override { return {&facts_, 1}; }
    void add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) override;

private:
    ColourRefinement refinement_;
    Multiset keys_;
    RowFacts facts_;
};

}  // namespace gm::similarity
