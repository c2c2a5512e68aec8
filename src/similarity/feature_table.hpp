// The features of some graphs, as an index holds them and as a scan works them out. Both give the same
// numbers.
//
// A feature is filed under a short *key*. Two features may share one, which can only make graphs look more
// alike than they are. A graph that has edge labels or direction is filed in its full view, under keys of
// their own. For TALE it is filed in its plain view too, so that a query without either finds it.
#pragma once

#include <span>
#include <vector>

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

inline Key label_key(OptionalText label) {
    return key_of(feature_of(Kind::Label, label_colour(label)), View::Plain);
}

// The key under which a graph that is not plain has its *tally* of the edges with one label. No feature has
// such a key.
inline Key tally_key(OptionalText edge_label) {
    return label_key(edge_label) | kFullViewBit;
}

// The number of edges with each edge label.
std::vector<uint32_t> edge_tallies(const Graph& graph);

// In which views a graph that is not plain is filed.
enum class Views : uint8_t { Full, Both };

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
    void read(const Graph& graph, Views views = Views::Both);
    const Multiset& keys() const { return keys_; }

    std::span<const RowFacts> rows() const override { return {&facts_, 1}; }
    void add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) override;

private:
    ColourRefinement refinement_;
    Multiset keys_;
    RowFacts facts_;
};

}  // namespace gm::similarity
