// The paper's lower bounds on the multicover problem of filter.hpp, which is too hard to solve for each
// graph.
//
// Give each missing occurrence a *price*. An edge's *score* is the price of all that it can cover. The edges
// of any cover score at least the price of all the shortages, so a cover has at least as many edges as it
// takes of the highest scores to reach that (the paper's Theorem 1). If 5 occurrences are missing at a price
// of 1 each, and no edge covers more than 2, then 3 edges must go.
//
// Any prices give a true bound. The paper's come from a greedy cover, in which each chosen edge spreads a
// price of 1 over what it newly covers. Here they are then adjusted, and the theorem is applied again.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "sigma/filter/features.hpp"

namespace gm::sigma {

// How many occurrences of each feature run through each edge. A feature keeps only the blocks of edges that
// it touches, so a large query stays sparse and a small one takes a few vector instructions.
class Incidence {
public:
    static constexpr uint32_t kLanes = 16;
    using Lanes = std::array<int16_t, kLanes>;
    struct Block {
        Lanes counts{};
        uint32_t number = 0;  // it covers the edges from number * kLanes on
    };

    explicit Incidence(const Features& features);

    std::span<const Block> blocks(uint32_t feature) const {
        return {blocks_.data() + starts_[feature], blocks_.data() + starts_[feature + 1]};
    }
    uint32_t count(uint32_t feature, uint32_t edge) const;
    void add(uint32_t feature, uint32_t edge, int change);

private:
    size_t place_of(uint32_t feature, uint32_t edge) const;

    std::vector<Block> blocks_;
    std::vector<uint32_t> starts_{0};
};

// Each thread needs its own.
class MulticoverBound {
public:
    // With `overlaps`, an occurrence that two chosen edges share is covered once: that is MOM.
    MulticoverBound(const Features& features, bool overlaps);

    // No fewer edges than this cover the shortages, all of which must be of paths with edges. Any result
    // above `limit` is limit + 1.
    uint32_t operator()(std::span<const Shortage> shortages, uint32_t limit);

private:
    struct Open {
        uint32_t feature;
        uint32_t left;
        uint32_t place;  // among the shortages
    };

    void cover_greedily(std::span<const Shortage> shortages);
    std::pair<uint32_t, uint32_t> best_edge();
    void use_up(uint32_t edge);
    void count_occurrence(uint32_t occurrence, int change);
    bool reprice(std::span<const Shortage> shortages);
    uint32_t edges_to_reach_price(std::span<const Shortage> shortages, uint32_t limit);

    const Features& features_;
    const bool overlaps_;
    Incidence incidence_;
    std::vector<Open> open_;
    std::vector<uint16_t> prices_;  // by shortage: the paper's alpha, scaled to an integer
    std::vector<Incidence::Lanes> gains_;
    std::vector<uint32_t> chosen_;  // by the greedy cover, and later the highest-scoring
    std::vector<uint32_t> scores_;
    std::vector<bool> is_used_;  // by occurrence
    std::vector<uint32_t> used_;
};

}  // namespace gm::sigma
