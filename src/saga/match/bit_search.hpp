// Branch and bound by colouring (branch_and_bound.hpp), on the bit sets of bit_problem.hpp. It knows nothing
// of requirements.
#pragma once

#include <span>
#include <vector>

#include "saga/match/bit_colouring.hpp"
#include "saga/match/hits.hpp"

namespace gm::saga {

class BitSearch {
public:
    BitSearch(PairProblem& problem, Hits& hits)
        : problem_(problem), hits_(hits), bits_(problem), colouring_(bits_) {}

    // Returns false if the pairs do not suit bit sets. Otherwise the searches below are of these pairs.
    bool assign(std::span<const Pair> pairs, StepBudget& steps);

    // Replaces `best` with any more valuable set, until the steps run out. Returns whether it has proved that
    // none is more valuable.
    bool improve(Solution& best, StepBudget& steps);

    // Whether it has proved that no set is worth more than `value`, without its fraction for size.
    bool rules_out(double value, StepBudget& steps);

private:
    struct Worth {
        int64_t points;
        size_t size;

        bool beats(Worth other) const {
            return points > other.points || (points == other.points && size > other.size);
        }
    };
    struct Chosen {
        uint32_t number;
        int32_t gain;  // less the penalties to all the others
    };
    struct Frame {
        int64_t points;
        int64_t classes;  // that its branches were found with
    };

    // A frame's sets: its options' levels of gain from 0 up, and then its branches.
    BitRow level(size_t depth, int32_t gain) { return sets_[depth * (bits_.greatest_gain() + 2) + gain]; }
    BitRow branches(size_t depth) { return level(depth, bits_.greatest_gain() + 1); }

    bool search(Solution* best, StepBudget& steps);
    int64_t ceiling();
    void descend(uint32_t number);
    void ascend();
    void drop(uint32_t number);

    PairProblem& problem_;
    Hits& hits_;
    BitProblem bits_;
    BitColouring colouring_;
    Worth best_{};
    int32_t least_gain_ = 0;  // of an option: 0 if size counts, and otherwise 1
    std::vector<Frame> frames_;
    std::vector<Chosen> chosen_;
    BitMatrix sets_;
};

}  // namespace gm::saga
