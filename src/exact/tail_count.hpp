// Counts the ways to finish a mapping whose free nodes have no free neighbour, such as leaves. All that is
// left is to give them distinct partners, which can be counted without listing them.
#pragma once

#include <optional>
#include <vector>

#include "base/disjoint_sets.hpp"
#include "exact/assignment.hpp"

namespace gm::exact {

class TailCount {
public:
    TailCount(Problem& problem, const Pattern& pattern, const Assignment& assignment);

    // Starts on a new target.
    void load();

    // The count, or any number from `limit` up to it. Nothing if too many nodes compete for the same
    // partners, and then blocker() is one to assign first.
    std::optional<uint64_t> count(uint64_t limit);
    Node blocker() const { return blocker_; }

private:
    // Free twins, which have the same choices.
    struct Kind {
        Node node;
        uint32_t nodes = 0;
        uint32_t choices = 0;
        uint32_t contest = 0;  // kinds in different contests have no choice in common
    };

    template <class Visit>
    void for_each_choice(const Kind& kind, Visit visit) const;
    template <class Visit>
    void for_each_contest(Visit visit) const;
    void find_kinds();
    void find_contests();
    static uint64_t lower_bound(std::span<const Kind> contest);
    std::optional<uint64_t> exact_count(std::span<const Kind> contest);
    void hand_out(std::span<const Kind> contest, uint32_t takers);

    Problem& problem_;
    const Pattern& pattern_;
    const Assignment& assignment_;

    std::vector<Kind> kinds_;
    std::vector<uint32_t> kind_numbers_;  // by twin class, from 1
    DisjointSets contests_;
    std::vector<uint32_t> claims_;  // by target node, and 0 between uses
    std::vector<Node> claimed_;
    std::vector<uint64_t> ways_;
    Node blocker_ = kNoNode;
};

}  // namespace gm::exact
