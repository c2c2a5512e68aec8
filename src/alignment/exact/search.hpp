// The exact search: branch and bound on the relaxation's bound (relaxation.hpp).
//
// It branches two ways on one candidate. First it fixes the pair and searches below, and then it rules the
// pair out and goes on. What it has ruled out at the top stays so, and a dive that was given up can be begun
// again from a better bound or a better mapping.
#pragma once

#include <deque>
#include <optional>

#include "algorithms/twins.hpp"
#include "alignment/exact/relaxation.hpp"

namespace gm::alignment {

class ExactSearch {
public:
    // It improves both the mapping and the bound of `best`, which others may improve between calls. Mappings
    // that gain less than `least` are of no interest. With `connected`, kept edges must join all the pairs.
    ExactSearch(const Objective& objective, Solution& best, Gain least, bool connected)
        : state_(objective, best, least, connected) {}

    // Returns false if the problem has more than `most` candidates and links. Nothing else may then be
    // called.
    bool start(size_t most, StepBudget& budget);

    // Whether no mapping of interest is left.
    bool is_done() const { return state_.best.bound < state_.wanted(); }

    // Lowers the bound at the top, without branching.
    void tighten(uint32_t iterations, StepBudget& budget);
    // The mapping that the bound suggests. It is a good start for a heuristic.
    Mapping suggestion() const { return levels_.front().relaxation.mapping(); }

    // Branches, with up to so many iterations at each point, until it is done or out of steps. It also gives
    // up if its levels together have more than `most` candidates and links.
    void dive(uint32_t iterations, size_t most, StepBudget& budget);

private:
    struct Level {
        explicit Level(SearchState& state) : relaxation(state) {}

        Relaxation relaxation;
        std::vector<uint32_t> fixed;  // the candidates that lead to the next level
        bool is_forced = false;       // every mapping of interest holds those
    };

    bool choose_branch(Level& level, StepBudget& budget);
    void fix(const Level& level, bool fixed);
    void rule_out_with_twins(Relaxation& relaxation, uint32_t candidate, StepBudget& budget);
    void note_bound(bool is_open);

    SearchState state_;
    std::deque<Level> levels_;
    std::optional<Twins> our_twins_, their_twins_;
};

}  // namespace gm::alignment
