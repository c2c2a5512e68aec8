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

// A mapping with the number of edges that it keeps.
struct Counted {
    Mapping mapping;
    uint32_t edges = 0;
};

class Refiner {
public:
    explicit Refiner(Workspace& work) : work_(work), likeness_(work), grower_(work, likeness_) {}

    // Call it after each Workspace::bind().
    void reset();

    // Empty of pairs if no labels match. The target nodes that it uses become taken.
    Mapping match() { return match_from({}); }

    // A connected match at a small part of the cost: stage 1 with fewer seeds and shorter trials.
    Counted sketch();
    // Adds the other nodes to the last sketch with as little work: each grows from its likeliest partner.
    Counted fill_in_sketch();
    // As match(), but with the last sketch in place of stage 1.
    Mapping refine_sketch() { return match_from(sketch_); }

private:
    using Region = std::vector<Node>;  // most important first

    struct Seed {
        float weight;
        Pair pair;
    };

    Mapping match_from(PartialMatch start);
    std::vector<Region> regions_among(std::span<const Node> nodes);
    void find_seeds(std::span<const Node> region, size_t important, size_t count);
    PartialMatch try_seeds(size_t pairs);
    PartialMatch match_region(const Region& region);
    void improve(PartialMatch& partial);
    void grow_open_regions(PartialMatch& whole);
    void match_lone_nodes(PartialMatch& whole);
    void match_lone_node(Node ours, PartialMatch& whole);
    // Stages 2 to 4, from some pairs or from none. It leaves no node taken.
    PartialMatch complete(PartialMatch start);
    void settle(const PartialMatch& partial, bool settled);
    Mapping mapping_of(const PartialMatch& partial) const;
    PartialMatch pairs_of(const Mapping& mapping) const;

    Workspace& work_;
    Likeness likeness_;
    Grower grower_;
    std::vector<Seed> seeds_;
    PartialMatch scratch_, sketch_;
    std::vector<uint8_t> visited_;
};

}  // namespace gm::tale
