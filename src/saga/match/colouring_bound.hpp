// An upper bound on the value of any set of some pairs: graph colouring, made to work with finite penalties.
//
// Each pair splits its gain among classes. If any two members of a class pay at least the lesser of their
// shares as a penalty, then the class yields no more than its greatest share, whichever members are chosen.
// No part of a finite penalty serves twice. The bound is the sum of the classes' greatest shares.
//
// Two pairs whose penalty is as great as the gain of one of them are better apart, and so count as in
// conflict. That holds only where a match may leave out any of the pairs.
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
