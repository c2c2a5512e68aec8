// An upper bound on the value of any subset of some pairs: the colouring bound of clique search, made to work
// with finite penalties. It is what lets branch and bound finish its proofs on molecules and directed
// pathways.
//
// Each pair splits its gain into *shares*, which it puts in *classes*. If any two members of a class have a
// penalty of at least the lesser of their shares, the class yields no more than its greatest share, whichever
// members are chosen. What one class has used of a penalty, no other may use. The bound is the sum of the
// classes' greatest shares.
//
// Take two pairs that gain 3 each, with a penalty of 1. The first opens a class with a share of 3. The second
// can put 1 in that class, and opens another with its other 2. The bound is 3 + 2, which is just what both
// are worth together.
//
// If the penalty of two pairs is as great as the gain of one of them, a match does no worse without that
// one. So their penalty counts as infinite. That holds only where a match may leave out any of the pairs.
#pragma once

#include <vector>

#include "saga/match/pair_problem.hpp"

namespace gm::saga {

class ColouringBound {
public:
    void clear();

    double bound() const { return bound_; }

    // Adds the pair, whose gain must be positive, unless the bound would then pass `ceiling`.
    bool add(const Pair& pair, const Comparison& comparison, double ceiling, StepBudget& steps);

private:
    static constexpr uint32_t kNone = UINT32_MAX;

    struct Member {
        Pair pair;
        double unspent = 0;  // of the penalty to the pair being added
        uint32_t as_of = 0;  // the attempt that `unspent` belongs to
    };
    struct Share {
        uint32_t member;
        uint32_t next;  // in the same class
        double amount;
    };
    struct Class {
        uint32_t first;
        double cap;
    };
    struct NewShare {
        uint32_t in_class;
        double amount;
    };

    double room_in(const Class& group, double wanted, const Pair& pair, const Comparison& comparison);

    double bound_ = 0;
    uint32_t attempt_ = 0;
    size_t visits_ = 0;
    std::vector<Member> members_;
    std::vector<Share> shares_;
    std::vector<Class> classes_;
    std::vector<NewShare> new_shares_;
};

}  // namespace gm::saga
