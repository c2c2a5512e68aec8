// The association graph of an alignment: all that is still open at one point of the exact search.
//
// A *candidate* is a pair that may yet be chosen. Two candidates (u, v) and (u', v') have a *link* if u-u'
// and v-v' are edges that gain something as partners. The gain of a link is split into a *share* for each
// end.
//
// A candidate's *value* is its own gain, plus the most that its shares could add. No mapping gains more than
// the values of its pairs, however the gains are split. So an assignment of the greatest value is a bound.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "alignment/objective.hpp"
#include "base/step_budget.hpp"

namespace gm::alignment {

// Gains are counted in parts this small here, so that they can be split finely.
inline constexpr Gain kPartsPerGain = 256;

// The nodes of both graphs in one numbering: those of a, and then those of b.
using Vertex = uint32_t;

struct Candidate {
    Gain value;  // kBarred once it is ruled out
    Gain own;    // with the edges to the pairs that are fixed
    Vertex ours;
    Vertex theirs;
    uint32_t first_link;
    bool touches_fixed = false;  // it has, or had, a link to a fixed pair
    bool is_stale = false;       // its value is still to be worked out

    bool is_open() const { return value != kBarred; }
    Vertex across_from(Vertex vertex) const { return ours ^ theirs ^ vertex; }
};

// One end of a link.
struct Link {
    Gain share;
    uint32_t other;   // the candidate at the far end
    uint32_t mirror;  // the same link as that one holds it
    // Which edge of each node it stands for, as places in their lists of neighbours.
    uint32_t our_edge;
    uint32_t their_edge;
};

class Association {
public:
    static constexpr uint32_t kNone = UINT32_MAX;

    // With the objective's seeds fixed. Each gain is split by the degrees at its ends, and all values are
    // stale. Returns false if it would have more than `most` candidates and links, or take much longer than
    // listing so many.
    bool build(const Objective& objective, size_t most, StepBudget& budget);
    // What is left of `whole` once these of its candidates are fixed. `numbers` gets the new number of each
    // of its candidates, or kNone.
    void restrict(const Association& whole, std::span<const uint32_t> fixed, std::vector<uint32_t>& numbers,
                  StepBudget& budget);

    uint32_t size() const { return candidates_.size() - 1; }
    size_t link_count() const { return links_.size(); }
    // Whether, when it was built, each two nodes without a seed were a candidate that loses nothing.
    bool is_complete() const { return is_complete_; }
    Vertex vertex_count() const { return starts_.size() - 1; }
    Vertex first_of_b() const { return first_of_b_; }
    Pair pair_of(uint32_t candidate) const {
        return {candidates_[candidate].ours, candidates_[candidate].theirs - first_of_b_};
    }

    // The gain of the fixed pairs and of the edges among them.
    Gain fixed_gain() const { return fixed_gain_; }

    Candidate& operator[](uint32_t candidate) { return candidates_[candidate]; }
    const Candidate& operator[](uint32_t candidate) const { return candidates_[candidate]; }
    // Those that are ruled out too.
    std::span<const uint32_t> candidates_at(Vertex vertex) const {
        return {&members_[starts_[vertex]], &members_[starts_[vertex + 1]]};
    }
    // In the order of `our_edge`.
    std::span<Link> links_of(uint32_t candidate) {
        return {links_.data() + candidates_[candidate].first_link,
                links_.data() + candidates_[candidate + 1].first_link};
    }
    std::span<const Link> links_of(uint32_t candidate) const {
        return const_cast<Association*>(this)->links_of(candidate);
    }
    Link& mirror_of(const Link& link) { return links_[link.mirror]; }
    Gain gain_of(const Link& link) const { return link.share + links_[link.mirror].share; }

private:
    bool list_candidates(const Objective& objective, size_t most, StepBudget& budget);
    uint32_t find(Node ours, Node theirs) const;
    void add_link(uint32_t candidate, Link link);
    void finish(Vertex vertices);

    Vertex first_of_b_ = 0;
    Gain fixed_gain_ = 0;
    std::vector<Candidate> candidates_;  // by `ours`, and one more that ends the last one's links
    std::vector<Link> links_;
    std::vector<uint32_t> starts_, members_;  // the candidates at each vertex
    bool is_complete_ = false;
};

}  // namespace gm::alignment
