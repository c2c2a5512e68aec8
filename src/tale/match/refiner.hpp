// TALE with refinement: tries several anchors, grows the best, and regrows it until nothing improves.
#pragma once

#include <vector>

#include "tale/match/grower.hpp"

namespace gm::tale {

class Refiner {
public:
    explicit Refiner(Workspace& work) : work_(work), overlap_(work), grower_(work, overlap_) {}

    // Call it after each Workspace::bind().
    void reset();

    // Empty of pairs if no important node has a partner. The target nodes that it uses become taken.
    Mapping match();

    // The nodes and edges of the best short growth from a few anchors: a cheap forecast of match().
    uint64_t preview();

private:
    using Region = std::vector<Node>;  // connected open query nodes, most important first

    struct Seed {
        float weight;
        Pair pair;
    };

    bool has_anchor();
    std::vector<Region> regions_among(std::span<const Node> nodes);
    void find_seeds(std::span<const Node> region, size_t important, size_t count);
    void try_seeds(size_t most_pairs);
    Piece match_region(const Region& region);
    void improve(Piece& piece);
    void match_alone(Node ours, Mapping& mapping);
    void settle(const Piece& piece, bool settled);

    Workspace& work_;
    Overlap overlap_;
    Grower grower_;
    std::vector<Seed> seeds_;
    Piece scratch_;
    std::vector<uint8_t> visited_;
};

}  // namespace gm::tale
