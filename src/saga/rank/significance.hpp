// Monte Carlo p-values: the paper's section 2.5. The shuffles of all the graphs searched form one pool.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "saga/match/matcher.hpp"
#include "saga/rank/shuffle.hpp"

namespace gm::saga {

// How well the query matches random graphs.
class NullDistribution {
public:
    void add_graphs(uint64_t count) { graphs_ += count; }
    // The best match in one of those graphs.
    void add_match(const Score& score) { ++matches_[{score.distance, score.matched_nodes}]; }
    void merge(const NullDistribution& other);

    // (1 + random graphs that match as large and as close) / (1 + all random graphs)
    double p_value(const Score& score) const;

private:
    uint64_t graphs_ = 0;
    std::map<std::pair<double, uint32_t>, uint64_t> matches_;  // by distance and size
};

// Searches shuffles of graphs. Each thread needs its own.
class Sampler {
public:
    Sampler(const Model& model, int64_t seed) : matcher_(model), seed_(seed) {}

    // Searches the target's shuffles number `first` to `last` - 1. Each depends only on the seed, the target
    // and its number. The p-values are right for matches as close as `distance`.
    NullDistribution sample(const Graph& target, uint32_t first, uint32_t last, double distance = kInfinity);

private:
    Matcher matcher_;
    uint64_t seed_;
    Shuffler shuffler_;
    std::vector<Arc> arcs_;
};

}  // namespace gm::saga
