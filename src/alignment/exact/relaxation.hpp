// The bound of the exact search, at one point of it: a Lagrangian relaxation, as Caprara and Lancia used for
// contact maps and Klau for networks.
//
// The assignment's value is above the gain of its mapping because a chosen candidate counts shares of links
// whose far ends are not chosen. Moving some of each such share to the far end lowers the bound, and
// repeating that (subgradient descent) brings it near the true optimum.
//
// Take a = x-y and b = p-q, where only x and p have equal labels, and y may pair with nothing but q at a loss
// of 3. An edge gains 2. (x, p) counts its share of 1 although (y, q) is never chosen. Once that share has
// moved, (y, q) has a value of -3 + 2, which still keeps it out, and the bound is exact.
//
// Meanwhile a candidate whose slack is more than the bound can spare is ruled out, with its links.
#pragma once

#include <span>
#include <vector>

#include "alignment/exact/assignment.hpp"
#include "alignment/exact/star.hpp"

namespace gm::alignment {

// What the relaxations of one search share. Only one of them works at a time.
struct SearchState {
    SearchState(const Objective& objective, Solution& best, Gain least, bool connected)
        : objective(objective), best(best), least(least), connected(connected), fixed(objective.seeds()) {}

    // The least gain that is still of interest.
    Gain wanted() const { return std::max(best.gain + 1, least); }

    const Objective& objective;
    Solution& best;
    const Gain least;
    const bool connected;
    Mapping fixed;  // the pairs on the way to the relaxation at work

    StarMatcher stars;
    std::vector<uint32_t> stale, numbers, chosen, queue;
    std::vector<Link*> moves;
    std::vector<Gain> weights;
    std::vector<uint8_t> marks;
    std::vector<uint32_t> times_chosen;  // by candidate, in the last tighten()
};

class Relaxation {
public:
    struct Schedule {
        uint32_t iterations;
        double first_stride;  // the share of the gap that an iteration tries to close
        double last_stride;
        double least_progress;  // it stops once a few iterations close less than this share of the gap
    };

    explicit Relaxation(SearchState& state) : state_(&state) {}

    bool start(size_t most, StepBudget& budget);  // as Association::build()
    void restrict(const Relaxation& whole, std::span<const uint32_t> fixed, StepBudget& budget);

    // Lowers the bound, and tries each assignment on the way as a mapping. Returns false once it is clear
    // that no mapping of interest is left here.
    bool tighten(const Schedule& schedule, StepBudget& budget);
    void rule_out(uint32_t candidate);

    const Association& association() const { return association_; }
    const Assignment& assignment() const { return assignment_; }
    // By how much, in parts, the bound may fall before nothing of interest is left.
    Gain spare() const { return assignment_.bound() - wanted(); }
    // The lowest bound so far, on the mappings that are not ruled out.
    Gain bound() const { return lowest_ / kPartsPerGain; }
    // The fixed pairs and the chosen ones.
    Mapping mapping() const;

private:
    Gain wanted() const { return state_->wanted() * kPartsPerGain - association_.fixed_gain(); }
    bool is_chosen(uint32_t candidate) const {
        return assignment_.choice_at(association_[candidate].ours) == candidate;
    }
    void make_stale(uint32_t candidate);
    void list_stale();
    bool solve(StepBudget& budget);
    Gain find_moves(StepBudget& budget);
    void try_assignment(Gain gain, StepBudget& budget);
    void sweep(StepBudget& budget);
    void level_slacks(StepBudget& budget);
    void rule_out_unreachable(StepBudget& budget);

    SearchState* state_;
    Association association_;
    Assignment assignment_;
    Gain lowest_ = 0;
    bool has_fixed_ = false;
};

}  // namespace gm::alignment
