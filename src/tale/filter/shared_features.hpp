// What a graph's features say of its match with a query, before any node is matched.
//
// Labels and edges give a bound, since a match cannot keep more of each kind than the graph has. Colours give
// no bound, but a graph that shares many has the query's nodes in the query's surroundings, and tends to come
// near its bound.
#pragma once

#include <array>
#include <vector>

#include "query/query.hpp"
#include "similarity/feature_table.hpp"

namespace gm::tale {

struct Shared {
    uint32_t most_nodes;  // that any mapping of matching labels can keep
    uint32_t most_edges;
    float colours;  // in common, after one round and after two
};

// Immutable, so threads may share it.
class SharedFeatures {
public:
    explicit SharedFeatures(const Query& query, bool with_colours = true);

    // One for each of the table's rows.
    std::vector<Shared> with(similarity::FeatureTable& table) const;

private:
    enum Sum : uint8_t { kLabels, kJoinedPairs, kLabelledEdges, kColours, kSums };

    // Some of the query's features, and the keys of a target that can stand for them.
    struct Need {
        std::vector<similarity::Key> keys;
        uint32_t count;
        Sum sum;
    };

    void add_need(std::vector<similarity::Key> keys, uint32_t count, Sum sum);
    void add_labels();
    void add_edges();
    void add_edge_need(Label first, Label second, Label edge, uint32_t count);
    void add_colours();

    const Query& query_;
    std::vector<Need> needs_;
    std::array<uint32_t, kSums> totals_{};
    float views_ = 1;  // in which colours are counted
};

}  // namespace gm::tale
