// Where a ring of the query is to close, a node's image must be a few edges from that of an earlier node, its
// *origin*. The target's nodes that are so near are marked once for each image of the origin, and only those
// are tried.
//
// In the ring a->b->c->d->e->a, the origin of c, d and e is a. A c is tried only if three arcs lead from it
// to a's image, a d if two do, and an e if one does. So the search meets the ring's end halfway.
#pragma once

#include <array>
#include <vector>

#include "exact/problem/problem.hpp"
#include "exact/quick/arc_lists.hpp"

namespace gm::exact {

// The way from an origin to a node, by nodes that are assigned after both.
struct Route {
    static constexpr size_t kMostEdges = 3;

    // The shortest route from a node that is assigned before `parent`. Marks from a later node would be used
    // for only one list of candidates.
    static Route find(const Graph& query, Node node, Node parent, std::span<const uint32_t> depths);

    Node origin = kNoNode;  // if there is one
    uint32_t edges = 0;
    std::array<const Node*, kMostEdges> entries{};  // each next node, in the adjacency list of the one before
};

class RingMarks {
public:
    // Starts on a new target.
    void reset() {
        stamps_.clear();
        origin_image_ = kNoNode;
        credit_ = 0;
    }

    // Whether there are marks for this image of the origin. They are made only once trying candidates, these
    // included, has cost as much as marking would. So at worst they about double the time.
    bool prepare(const Problem& problem, ArcLists& arcs, const Route& route, Node origin_image,
                 size_t candidates, uint64_t& steps);

    // Writes the places of those of the nodes that are marked, and returns how many are.
    size_t select(std::span<const Node> nodes, uint32_t* places) const {
        const uint8_t* const stamps = stamps_.data();
        const uint8_t stamp = stamp_;
        size_t count = 0;
        for (uint32_t at = 0; at < nodes.size(); ++at) {
            places[count] = at;
            count += stamps[nodes[at]] == stamp ? 1 : 0;
        }
        return count;
    }

private:
    bool mark(const Problem& problem, ArcLists& arcs, const Route& route);

    // A node is marked if it has the present stamp. An old mark passes for a new one when the stamps come
    // round, which only costs a try.
    std::vector<uint8_t> stamps_;
    uint8_t stamp_ = 0;
    Node origin_image_ = kNoNode;
    bool is_marked_ = false;
    uint64_t credit_ = 0;  // in marks
    uint64_t price_ = 0;   // of marking for this image, as far as it is known
    std::vector<Node> frontier_, next_;
};

}  // namespace gm::exact
