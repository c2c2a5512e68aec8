// Backtracking for hard cases. It picks each next node by the size of its domain and its record of failures,
// jumps back over levels that had no part in a failure, restarts while it has found nothing, and does not
// repeat for a symmetric query node or an equivalent target node what it has done for one.
#pragma once

#include <functional>
#include <vector>

#include "base/random.hpp"
#include "exact/deep/leaf_count.hpp"
#include "exact/deep/orbits.hpp"

namespace gm::exact {

class DeepSearch {
public:
    // Returns whether the mapping counts towards the limit.
    using Visitor = std::function<bool(const Mapping&)>;

    DeepSearch(Problem& problem, const QueryShape& shape);

    // Each of these gives what it has so far if the steps run out.
    uint64_t count(uint64_t limit);
    // With `up_to_symmetry`, it may skip a mapping that differs from a visited one by a symmetry of the
    // query.
    uint64_t for_each(uint64_t limit, bool up_to_symmetry, const Visitor& visit);

private:
    enum class Goal { Count, All, UpToSymmetry };

    struct Level {
        Node node;
        size_t first_option;    // in options_, up to the next level's
        size_t first_in_orbit;  // likewise in orbits_of_levels_
        PartialMapping::Mark at_entry;
        uint64_t reached_at_entry;
        uint64_t steps_for_orbit;  // what the level must be worth before it tries to find its orbit
        // Of the option that is being tried:
        Node image = kNoNode;
        PartialMapping::Mark before{};
        uint64_t found_before = 0, reached_before = 0, steps_before = 0;
    };

    bool prepare();
    uint64_t count_apart(uint64_t limit);
    uint64_t run(std::span<const Node> nodes, Goal goal, uint64_t limit);
    bool components_fit();
    bool search(uint64_t most_failures);
    void descend();
    Node choose_node();
    void open_level(Node node);
    void close_level();
    Node next_option(Level& level);
    void try_option(Level& level, Node image);
    void retract(Level& level);
    void learn(Level& level);
    void find_orbit(Level& level, uint64_t worth);
    uint64_t drop_equivalents(const Level& level);
    void add_orbit_nogoods(const Level& level, Node image);

    Problem& problem_;
    const QueryShape& shape_;
    CandidateSpace space_;
    PartialMapping partial_;
    LeafCount leaves_;
    Orbits orbits_;
    std::vector<Node> nodes_;
    DisjointSets dependent_;

    Goal goal_ = Goal::Count;
    const Visitor* visit_ = nullptr;
    uint64_t limit_ = 0;
    uint64_t found_ = 0;
    uint64_t reached_ = 0;  // ends of branches that hold a mapping, whether or not it counted
    uint64_t failures_ = 0;
    bool shuffled_ = false;
    Random random_{0};

    std::vector<Level> levels_;
    std::vector<Node> options_;           // each level's untried partners
    std::vector<Node> orbits_of_levels_;  // the free nodes that a symmetry takes each level's node to
    std::vector<Node> orbit_;
};

}  // namespace gm::exact
