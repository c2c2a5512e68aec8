// Counts the ways to finish a mapping whose free nodes have no free neighbour, such as leaves. It is for
// counts in networks, where the leaves around a hub have far too many mappings to list.
//
// All that is left is to give the nodes different images. Free twins have the same choices, and form a *twin
// set*. Sets that share choices form a *cluster*. Clusters are independent, so their counts multiply. A
// cluster of one set is a falling product: three leaves with ten choices have 10 * 9 * 8 ways. A larger one
// takes dynamic programming.
#pragma once

#include <optional>
#include <vector>

#include "base/disjoint_sets.hpp"
#include "exact/deep/partial_mapping.hpp"

namespace gm::exact {

class LeafCount {
public:
    LeafCount(Problem& problem, const QueryShape& shape, const PartialMapping& partial);

    // Starts on a new target.
    void load();

    // The count, or any number from `limit` up to it. Nothing if too many nodes compete for the same
    // partners, and then blocker() is one to assign first.
    std::optional<uint64_t> count(uint64_t limit);
    Node blocker() const { return blocker_; }

private:
    // Free twins, which have the same choices.
    struct TwinSet {
        Node node;
        uint32_t nodes = 0;
        uint32_t choices = 0;
        uint32_t cluster = 0;  // sets in different clusters have no choice in common
    };

    template <class Visit>
    void for_each_choice(const TwinSet& twins, Visit visit) const;
    template <class Visit>
    void for_each_cluster(Visit visit) const;
    void find_twin_sets();
    void find_clusters();
    static uint64_t lower_bound(std::span<const TwinSet> cluster);
    std::optional<uint64_t> exact_count(std::span<const TwinSet> cluster);
    void hand_out(std::span<const TwinSet> cluster, uint32_t takers);

    Problem& problem_;
    const QueryShape& shape_;
    const PartialMapping& partial_;

    std::vector<TwinSet> twin_sets_;
    std::vector<uint32_t> set_numbers_;  // by twin class, from 1
    DisjointSets clusters_;
    std::vector<uint32_t> claims_;  // by target node, and 0 between uses
    std::vector<Node> claimed_;
    std::vector<uint64_t> ways_;
    Node blocker_ = kNoNode;
};

}  // namespace gm::exact
