// An assignment of the greatest value among an association's candidates, kept up as the values change.
//
// This is the Hungarian method. Each vertex has a *price*, and the prices of a candidate's two vertices add
// up to its value or more. The excess is its *slack*. So the sum of all prices is a bound at any time, and a
// mapping that holds some candidate stays below that bound by the candidate's slack.
//
// The assignment is the best once its candidates have no slack and the vertices left out have no price. A
// changed value upsets that at two vertices at most, and one shortest path mends each.
//
// MinCostMatching (algorithms/) solves a fixed problem, and cannot go on from an earlier solution.
#pragma once

#include <vector>

#include "alignment/exact/association.hpp"

namespace gm::alignment {

class Assignment {
public:
    // With `is_total`, every node of the smaller graph that has a candidate now must get a partner. If no
    // pair is barred or has a negative gain, some best mapping does that anyway.
    void start(const Association& association, bool is_total);
    // Goes on from the assignment of the whole, after Association::restrict().
    void restrict(const Assignment& whole, const Association& old, std::span<const uint32_t> fixed,
                  std::span<const uint32_t> numbers);

    Gain bound() const { return price_sum_; }
    // Association::kNone if the vertex has no partner.
    uint32_t choice_at(Vertex vertex) const { return vertices_[vertex].choice; }
    bool needs_partner(Vertex vertex) const { return vertices_[vertex].needs_partner; }
    Gain price(Vertex vertex) const { return vertices_[vertex].price; }
    Gain slack(const Candidate& candidate) const {
        return price(candidate.ours) + price(candidate.theirs) - candidate.value;
    }

    // To be called whenever a candidate has got a new value, or is ruled out.
    void note_change(uint32_t number, const Candidate& candidate) {
        const Gain excess = slack(candidate);
        if (excess < 0) {
            // The price is lowered at the smaller graph's vertex, which is the more likely to find another
            // partner.
            const Vertex vertex = a_is_smaller_ ? candidate.ours : candidate.theirs;
            vertices_[vertex].price -= excess;
            price_sum_ -= excess;
            if (choice_at(vertex) != number) release(vertex);
        } else if (excess > 0 && choice_at(candidate.ours) == number) {
            release(candidate.ours);
        }
    }

    // Makes it the best again. Returns false instead as soon as the bound is known to be below `wanted`.
    bool mend(const Association& association, Gain wanted, StepBudget& budget);

private:
    static constexpr Gain kUnreached = INT64_MAX;

    struct State {
        Gain price = 0;
        // In the search for a path: twice its distance, plus 1 if it has a partner. Of equally near vertices
        // a free one then comes first, which ends the search.
        Gain rank = kUnreached;
        uint32_t reached_by = Association::kNone;  // a candidate
        uint32_t choice = Association::kNone;
        Vertex partner = Association::kNone;
        bool needs_partner = false;
    };

    void release(Vertex vertex) {
        State& state = vertices_[vertex];
        if (state.choice == Association::kNone) return;
        vertices_[state.partner].choice = state.choice = Association::kNone;
    }
    void augment(const Association& association, Vertex start, Vertex end);
    bool settle(const Association& association, Vertex start, Gain wanted, StepBudget& budget);

    std::vector<State> vertices_;
    Gain price_sum_ = 0;
    bool a_is_smaller_ = true;
    std::vector<Vertex> reached_;  // has room for all, and one more
};

}  // namespace gm::alignment
