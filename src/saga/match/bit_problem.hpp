// Some pairs of a problem whose gains are small whole numbers, with their gains and penalties as bit sets.
//
// A *point* is the greatest cost that divides all the gains and penalties. With the default costs it is 1,
// and every pair gains 3 points. A number for each pair is then held in a few bit sets, or *levels*: level k
// has the pairs whose number is at least k. So one operation on a word subtracts or compares for 64 pairs.
#pragma once

#include <span>
#include <vector>

#include "base/bit_set.hpp"
#include "saga/match/pair_problem.hpp"

namespace gm::saga {

class BitProblem {
public:
    explicit BitProblem(PairProblem& problem) : problem_(problem) {}

    // Numbers the pairs whose gain is not negative. Returns false if they do not suit: if they are too few or
    // too many, or a gain has too many points, or a distance does not fit in a byte.
    bool assign(std::span<const Pair> pairs, StepBudget& steps);

    uint32_t size() const { return pairs_.size(); }
    size_t width() const { return penalties_.width(); }  // of each set, in words
    const Pair& pair(uint32_t number) const { return pairs_[number]; }

    double point() const { return point_; }
    int32_t gain(uint32_t number) const { return static_cast<int32_t>(pairs_[number].gain / point_); }
    int32_t greatest_gain() const { return greatest_gain_; }

    // The pairs whose penalty with this one is at least `level`, from 1 to greatest_gain() + 1. One pair's
    // levels follow each other in memory.
    ConstBitRow penalised(uint32_t number, int32_t level) const {
        return penalties_[number * (greatest_gain_ + 1) + level - 1];
    }
    // Any penalty above the greatest gain counts as one more than that.
    int32_t penalty(uint32_t a, uint32_t b) const;

    // The pairs of one query node have consecutive numbers. This is the first after them.
    uint32_t end_of_node(uint32_t number) const { return node_ends_[number]; }
    // Removes the pair, and those that it becomes if either of its nodes is swapped with a twin.
    void remove_with_twins(uint32_t number, BitRow set) const;

private:
    // The distances from each of one graph's nodes to that graph's node of each pair.
    struct Side {
        std::vector<uint32_t> columns;  // the nodes that are in a pair, as columns of their Distances
        std::vector<uint32_t> place;    // by pair: where its node stands in `columns`
        std::vector<uint8_t> to;        // a row for each node, with a byte for each pair
        std::vector<uint8_t> from;      // likewise, if direction counts
        BitMatrix twins;                // by node: the pairs of that node and of its twins
    };

    bool choose_point();
    void order_pairs();
    template <class ColumnOf, class RowOf, class AreTwins>
    bool describe(Side& side, ColumnOf column_of, RowOf row_of, AreTwins are_twins);
    void fill_penalties(uint32_t number);

    PairProblem& problem_;
    std::vector<Pair> pairs_;
    std::vector<uint32_t> node_ends_;
    double point_ = 1;
    int32_t greatest_gain_ = 0;
    std::vector<uint8_t> least_differences_;  // by level: the difference of distances that costs so much
    Side ours_;
    Side theirs_;
    std::vector<uint8_t> differences_;
    BitMatrix penalties_;
};

}  // namespace gm::saga
