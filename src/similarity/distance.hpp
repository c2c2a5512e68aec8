// How unlike two whole graphs are: 1 less the features that both have, over those that either has.
//
// It is the Jaccard distance of two multisets, and hence a metric. Users store it, so its value can never
// change. docs/reference.md works through an example.
#pragma once

#include "base/hash_table.hpp"
#include "similarity/features.hpp"

namespace gm::similarity {

// From the numbers of features. It never rises with `shared`.
inline double distance_of(uint64_t shared, uint64_t first, uint64_t second) {
    const uint64_t either = first + second - shared;
    return either == 0 ? 0 : 1 - static_cast<double>(shared) / static_cast<double>(either);
}

// The features of one graph, for its distance to many. Each of those takes time in step with the other graph
// alone.
class DistanceFrom {
public:
    // Refilling one object allocates nothing.
    void read(const Graph& graph);

    double to(const Graph& other);
    // It is quicker where the sizes alone rule that out.
    bool is_within(const Graph& other, double max_distance);

private:
    struct Entry {
        uint64_t key;
        uint32_t count = 0;
        uint32_t taken = 0;  // by the graph that is being compared
    };

    uint64_t feature_count_ = 0;
    HashTable<Entry> features_;
    std::vector<Entry*> touched_;
    ColourRefinement refinement_;
};

double distance(const Graph& a, const Graph& b);

}  // namespace gm::similarity
