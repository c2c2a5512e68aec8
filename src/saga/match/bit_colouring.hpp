// The colouring bound (colouring_bound.hpp) on bit sets, with shares of one point each.
//
// A pair that gains g points must be put in g classes, and two pairs may meet in as many classes as their
// penalty has points. Each class then yields at most one point. The classes are filled one after another, as
// in San Segundo's clique search: each new member narrows the candidates by one intersection.
#pragma once

#include "saga/match/bit_problem.hpp"

namespace gm::saga {

class BitColouring {
public:
    explicit BitColouring(const BitProblem& problem) : problem_(problem) {}

    // Call it when the problem has changed.
    void reset();

    // `gains` has the options' levels from 1 up, one after another. Fills this many classes, and makes `rest`
    // the options that did not fit. All the others together add at most a point for each class.
    void colour(const uint64_t* gains, int64_t classes, BitRow rest, StepBudget& steps);

private:
    size_t fill_class(int64_t classes_left);
    size_t spend_penalties();
    // The levels, from 1 up, of the penalties that the pair's classes have not used yet.
    const uint64_t* unspent(uint32_t number) const;

    const BitProblem& problem_;
    BitMatrix needs_;        // row k: the options that need more than k further classes
    DynamicBitSet members_;  // of the class that is being filled
    DynamicBitSet placed_;   // the members of earlier classes
    BitMatrix unspent_;      // for those
};

}  // namespace gm::saga
