// For a pattern in a large target, the quick search does not try every neighbour of a parent's image. This
// picks those that are worth it, in one of three ways. None changes the mappings or their order.
//
// - If the node's image must also be in a far shorter list, its shortlist or the neighbours of another
//   image, the entries of that list are looked up. So a hub on the way to a pinned node costs little.
// - Where a ring is to close, the image must be one or two edges from that of an earlier node, the *origin*.
//   The nodes that are so near are marked once for each image of the origin. In the ring a-b-c-d-e, that
//   leaves a d only if it is two edges from a, and an e only if it is next to a.
// - An EXISTS comes to one hub from many anchors. Once its candidates are refined, the hub's useful
//   neighbours are listed, and that list is kept.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "exact/filter/candidate_space.hpp"
#include "exact/problem/problem.hpp"

namespace gm::exact {

class Lookahead {
public:
    // A step of the search. The pointers are into the query's adjacency lists.
    struct Move {
        Node parent = kNoNode;
        const Node* from_parent = nullptr;  // the step's node in its parent's list, or null
        Node origin = kNoNode;
        const Node* by_way_of = nullptr;  // the node between the two in the origin's list, or null
    };

    explicit Lookahead(Problem& problem) : problem_(problem) {}

    // Starts on the problem's target.
    void prepare();
    // The space must last until the next prepare().
    void narrow(const CandidateSpace& space) { space_ = &space; }

    // Those of the `candidates` to try, which are a stretch of the adjacency list of the parent's image. They
    // are given by their places in the whole list, and last until the next call for this node. Nothing stands
    // for all. `others` are the node's other earlier neighbours.
    std::optional<std::span<const uint32_t>> select(const Move& move, std::span<const Node> candidates,
                                                    std::span<const Node* const> others,
                                                    const Mapping& images, uint64_t& steps);

private:
    struct State {
        std::vector<uint32_t> places;
        // A node is marked if it has the present stamp. An old mark passes for a new one when the stamps come
        // round, which only costs a try.
        std::vector<uint8_t> stamps;
        uint8_t stamp = 0;
        Node origin_image = kNoNode;
        bool is_marked = false;
        uint64_t tried = 0;  // the candidates since the origin got that image
        uint64_t cost = 0;   // of marking, or a lower bound
    };

    bool marks_are_ready(State& state, const Move& move, Node origin_image, size_t candidates,
                         uint64_t& steps);
    template <class Visit>
    void for_each_middle(const Move& move, Node origin_image, Visit visit) const;
    std::span<const uint32_t> useful_neighbours(const Move& move, Node image, uint64_t& steps);

    Problem& problem_;
    std::vector<State> states_;  // by query node
    const CandidateSpace* space_ = nullptr;
    std::unordered_map<uint64_t, std::vector<uint32_t>> useful_;  // by query node and its parent's image
};

}  // namespace gm::exact
