// TALE with refinement: looks for the mapping that keeps the most nodes and edges of the query.
//
// A *seed* is a pair of an important query node and a target node whose surroundings are alike. A *region* is
// a connected part of the query that has no partners yet. The stages are:
//
//  1. Each of the best seeds grows a short trial, and the best trials grow in full.
//  2. The best of those is regrown, with its own pairs as support, until that gains nothing.
//  3. The regions that are left go through 1 and 2 in turn.
//  4. The nodes that are still left take any free partner.
//  5. Two kinds of pair get a second opinion: like networks with few labels from graduated assignment,
//     and very small graphs from branch and bound.
//
// Take the query A-B-X-C-D and the target A-B-Y-C-D, X. The seed (B, B) grows to A-B, where X stops it. That
// leaves the region X-C-D, in which (C, C) grows to C-D. X then takes the lone X, which makes 5 nodes and 2
// edges.
#pragma once

#include <vector>

#include "tale/match/grower.hpp"

namespace gm::tale {

class Refiner {
public:
    explicit Refiner(Workspace& work) : work_(work), likeness_(work), grower_(work, likeness_) {}

    // Call it after each Workspace::bind().
    void reset();

    // Empty of pairs if no labels match. The target nodes that it uses become taken.
    Mapping match();

private:
    using Region = std::vector<Node>;  // most important first

    struct Seed {
        float weight;
        Pair pair;
    };

    std::vector<Region> regions_among(std::span<const Node> nodes);
    void find_seeds(std::span<const Node> region, size_t important, size_t count);
    PartialMatch try_seeds();
    PartialMatch match_region(const Region& region);
    void improve(PartialMatch& partial);
    void grow_open_regions(PartialMatch& whole);
    void match_lone_node(Node ours, PartialMatch& whole);
    // Stages 2 to 4, from some pairs or from none. It leaves no node taken.
    PartialMatch complete(PartialMatch start);
    void settle(const PartialMatch& partial, bool settled);
    PartialMatch pairs_of(const Mapping& mapping) const;

    Workspace& work_;
    Likeness likeness_;
    Grower grower_;
    std::vector<Seed> seeds_;
    PartialMatch scratch_;
    std::vector<uint8_t> visited_;
};

}  // namespace gm::tale
