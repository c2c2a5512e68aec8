// For a pattern in a large target, the quick search does not try every neighbour of a parent's image. This
// picks those that are worth it, in these ways. None changes the mappings or their order.
//
// - If the node's image must also be in a far shorter list, its shortlist or the neighbours of another
//   image, the entries of that list are looked up. So a hub on the way to a pinned node costs little.
// - An EXISTS comes to one hub from many anchors. Once its candidates are refined, the hub's useful
//   neighbours are listed, and that list is kept.
// - A long search along arrows reads only the arcs that go the right way (arc_lists.hpp).
// - Where a ring is to close, it tries only the nodes that lead back to its start (ring_marks.hpp).
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "exact/filter/candidate_space.hpp"
#include "exact/quick/ring_marks.hpp"

namespace gm::exact {

class Lookahead {
public:
    // A step of the search.
    struct Move {
        Node parent = kNoNode;
        const Node* from_parent = nullptr;  // the step's node in its parent's list, or null
        Route route;
    };

    explicit Lookahead(Problem& problem) : problem_(problem), arcs_(problem) {}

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
        RingMarks marks;
    };

    std::optional<std::span<const uint32_t>> look_up(const Move& move, std::span<const Node> candidates,
                                                     std::span<const Node* const> others,
                                                     const Mapping& images, uint64_t& steps);
    std::span<const uint32_t> useful_neighbours(const Move& move, Node image, uint64_t& steps);

    Problem& problem_;
    ArcLists arcs_;
    std::vector<State> states_;  // by query node
    const CandidateSpace* space_ = nullptr;
    std::unordered_map<uint64_t, std::vector<uint32_t>> useful_;  // by query node and its parent's image
};

}  // namespace gm::exact
