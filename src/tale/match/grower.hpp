// Grows a match, always taking next the pair with the most edges to what is matched so far.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "tale/match/likeness.hpp"
#include "tale/match/votes.hpp"

namespace gm::tale {

struct Pair {
    Node ours;
    Node theirs;

    bool operator==(const Pair&) const = default;
};

struct PartialMatch {
    std::vector<Pair> pairs;
    uint64_t edges = 0;  // of the query that it keeps

    uint64_t value() const { return pairs.size() + edges; }
    bool holds(Pair pair) const { return std::ranges::find(pairs, pair) != pairs.end(); }
};

// It uses only the query nodes that are open and the target nodes that are not taken, and changes neither.
class Grower {
public:
    Grower(Workspace& work, Likeness& likeness) : work_(work), likeness_(likeness) {}

    // Call it after each Workspace::bind(). It opens every query node.
    void reset();
    void set_open(Node ours, bool open) { image_[ours] = open ? kNoNode : kClosed; }
    bool is_open(Node ours) const { return image_[ours] == kNoNode; }

    // A partial match that is cut short has an estimate for its edges.
    void grow(Pair seed, size_t most_pairs, PartialMatch& into);

    // Matches the nodes afresh, with each pair also supported by its edges to the previous partial match. So
    // a node that was matched early, on little evidence, gets to see all its neighbours.
    void regrow(const PartialMatch& previous, PartialMatch& into);

    // For pairs of open nodes that were put together from several partial matches.
    void recount_edges(PartialMatch& partial);

private:
    static constexpr Node kClosed = kNoNode - 1;

    struct Offer {
        uint64_t rank;  // support, then likeness
        Pair pair;

        bool operator<(const Offer& other) const { return rank < other.rank; }
    };

    template <class Vote>
    void vote_around(Pair pair, Vote vote);
    bool improve_offer(Node ours, Node theirs, uint32_t support);
    void queue_offer(Node ours);
    Offer pop_offer();
    void renew_offer(Node ours);
    void take(Pair pair, PartialMatch& into);
    void take_best_offers(size_t most_pairs, PartialMatch& into);
    void count_edges(PartialMatch& partial);
    void finish(const PartialMatch& partial);
    void count_matched_neighbours(const PartialMatch& partial, int change);

    Workspace& work_;
    Likeness& likeness_;
    Votes votes_;
    std::vector<Offer> best_;    // for each query node; rank 0 if it has none
    std::vector<Node> offered_;  // the nodes that have had one
    std::vector<Offer> queue_;   // a heap of those, in which the outdated ones are skipped
    Mapping image_;
    Mapping previous_;
    bool plain_ = false;  // any two adjacent pairs keep one edge, and there are no loops
    bool regrowing_ = false;
    size_t most_offers_ = SIZE_MAX;  // to new nodes, after which a pair stops voting
    std::vector<Node> beside_;  // some neighbour of each target node, and last a place for unmatched nodes
    std::vector<uint32_t> matched_neighbours_;  // of each target node, in the previous partial
};

}  // namespace gm::tale
