// The exact matcher's second stage: backtracking with propagation, for the targets that the quick search
// leaves.
//
// Query nodes are assigned one at a time, each at a *level* of its own. A node that is not yet assigned is
// *free*, and its *domain* is the target nodes that it could still take. A level's *options* are those that
// it has not tried.
//
// 1. Filter. The domains start as the candidates that survive refinement (candidate_space.hpp).
// 2. Choose. Next is the free node with the smallest domain for the failures that it has had a part in.
// 3. Propagate. Assigning it narrows its neighbours' domains, and fails if the free nodes can no longer all
//    have different images (partial_mapping.hpp).
// 4. Backjump. A failure comes with a *conflict set*, the levels that caused it. A level outside that set is
//    left at once, since its other options would fail in the same way.
// 5. Use symmetry. What holds for a node holds for its *orbit*, the free nodes that a symmetry of the query
//    can take it to (orbits.hpp). So they get a *nogood*, which forbids them the same image, and a count is
//    multiplied. Likewise, target nodes with the same neighbours share one outcome.
// 6. Finish. Once no two free nodes are adjacent, stage 3 has already found them images, and leaf_count.hpp
//    can count the ways without listing them. star_count.hpp ends a count one level sooner still.
//
// Until it has found a mapping, the search restarts now and then, with stronger filters and its options in
// another order (restarts.cpp). A long count is shared among the threads (long_count.cpp).
//
// Take the triangle a, b, c and a square w-x-y-z, all of one label. Every target node has two neighbours, so
// every domain is whole. Assigning a to w narrows b and c to {x, z}. Assigning b to x leaves c nothing, since
// z is not next to x. The orbit of b is {b, c}, so c gets the nogood x too. Then b to z fails as well, and so
// does a to w. The orbit of a is all three, so none is tried at w again. After one more such round, two
// target nodes are left for three query nodes, so the last tries fail at once.
#pragma once

#include <atomic>
#include <functional>
#include <vector>

#include "base/random.hpp"
#include "exact/deep/leaf_count.hpp"
#include "exact/deep/orbits.hpp"
#include "exact/deep/star_count.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

class DeepSearch {
public:
    // Returns whether the mapping counts towards the limit.
    using Visitor = std::function<bool(const Mapping&)>;

    DeepSearch(Problem& problem, const QueryShape& shape, const Schedule& schedule = {});

    // Starts on the problem's target. Both this and the next return false if that shows that there is no
    // mapping.
    bool prepare();
    // Applies the filters that the steps so far have paid for. Each restart does that.
    bool strengthen();

    // One of these may follow each prepare(). It gives what it has so far if the steps run out.
    uint64_t count(uint64_t limit);
    // With `up_to_symmetry`, it may skip a mapping that differs from a visited one by a symmetry of the
    // query.
    uint64_t for_each(uint64_t limit, bool up_to_symmetry, const Visitor& visit);

private:
    enum class Goal { Count, All, UpToSymmetry };
    enum class Style { Sparse, Dense };  // restarts.cpp tells them apart

    struct Level {
        Node node;
        size_t first_option;     // in options_, up to the next level's
        size_t first_symmetric;  // likewise in symmetric_
        PartialMapping::Mark at_entry;
        uint64_t reached_at_entry;
        uint64_t steps_for_orbit;  // what the level must be worth before it tries to find its orbit
        // Of the option that is being tried:
        Node image = kNoNode;
        PartialMapping::Mark before{};
        uint64_t found_before = 0, reached_before = 0, steps_before = 0;
    };

    // What the threads of a long count share.
    struct LongCount {
        std::span<const Node> nodes;
        Node root;
        std::vector<Node> orbit;
        std::vector<Node> options;               // the root's, with the first to try last
        std::vector<std::atomic<bool>> claimed;  // by target node
        std::atomic<bool> done = false;          // no thread needs to start
        std::atomic<bool> enough = false;        // a thread has reached the limit
    };

    uint64_t count_apart(uint64_t limit);

    // In restarts.cpp:
    uint64_t run(std::span<const Node> nodes, Goal goal, uint64_t limit);
    bool attempt(std::span<const Node> nodes, Style style, uint64_t most_failures);
    bool components_fit();
    void order_options(const Level& level);

    // In long_count.cpp:
    uint64_t steps_of_long_count() const;
    uint64_t count_long(std::span<const Node> nodes);
    uint64_t take_part(LongCount& count, uint64_t limit);
    bool claim(Node image);

    bool search(uint64_t most_failures, uint64_t last_step);
    void descend();
    Node choose_node();
    float score(Node node) const;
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
    Schedule schedule_;
    Relations relations_;
    CandidateSpace space_;
    PartialMapping partial_;
    LeafCount leaves_;
    StarCount stars_;
    Orbits orbits_;
    std::vector<Node> nodes_;
    DisjointSets dependent_;

    Goal goal_ = Goal::Count;
    const Visitor* visit_ = nullptr;
    uint64_t limit_ = 0;
    uint64_t found_ = 0;
    uint64_t reached_ = 0;  // ends of branches that hold a mapping, whether or not it counted
    uint64_t failures_ = 0;
    uint64_t steps_to_prepare_ = 0;
    uint64_t step_for_rows_ = 0;  // when the rows of the adjacency will have been earned
    uint64_t last_filter_step_ = 0;
    bool components_checked_ = false;
    bool restarted_ = false;
    Style style_ = Style::Sparse;
    LongCount* long_count_ = nullptr;
    Random random_{0};

    std::vector<Level> levels_;
    std::vector<Node> options_;    // each level's untried partners
    std::vector<Node> symmetric_;  // the free nodes that a symmetry takes each level's node to
    std::vector<Node> orbit_;
    std::vector<std::pair<Node, Node>> refuted_;  // pairs that failed at the first level, so in no mapping
    std::vector<std::pair<float, Node>> ranked_;
};

}  // namespace gm::exact
